import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';

const PREFIX = 'motion_tables_';

/** One service's Prometheus metrics. */
export class Metrics {
  readonly registry = new Registry();
  private readonly latency = new Histogram({
    name: `${PREFIX}request_duration_seconds`,
    help: 'Time from a request to its reply. The count is that of the requests.',
    labelNames: ['route', 'status'],
    buckets: [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10],
    registers: [this.registry],
  });
  private readonly lookups = new Counter({
    name: `${PREFIX}cache_requests_total`,
    help: 'Jobs answered, by whether they were spared the computing.',
    labelNames: ['result'],
    registers: [this.registry],
  });

  constructor() {
    collectDefaultMetrics({ register: this.registry });
    for (const result of ['hit', 'miss']) this.lookups.inc({ result }, 0);
  }

  /** A gauge that is read when it is scraped. */
  watch(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({
      name: PREFIX + name,
      help,
      registers: [this.registry],
      collect: () => gauge.set(read()),
    });
  }

  countRequest(route: string, status: number, seconds: number): void {
    this.latency.observe({ route, status }, seconds);
  }

  countLookup(result: 'hit' | 'miss'): void {
    this.lookups.inc({ result });
  }
}
