// Sends requests, and compares how fast servers answer them.
import autocannon from 'autocannon';
import { figure, median, printTable, quantile, ratios, spread, verdict } from '../harness.mjs';

/** @typedef {string | (() => string)} Body */
/** @typedef {{count: number, rate: number, p50: number, p99: number}} Run */
/** @typedef {{name: string, server: import('./servers.mjs').Server, path: string, body: Body, against?: string, floor?: number}} Case */

/** Counted in requests, not seconds, since that is what each thread's compiler goes by. */
const WARM_UP = 3000;

/**
 * autocannon decodes every reply as UTF-8, which on binary costs it more than the reply cost the server.
 * @type {(client: import('autocannon').Client) => void}
 */
function skipDecoding(client) {
  client.pipelinedRequests.addBody = () => {};
}

/**
 * Posts `body`, or what it makes, for some seconds. Any reply other than 2xx fails the run.
 * @type {(url: string, body: Body, options: {seconds: number, connections?: number}) => Promise<Run>}
 */
export async function drive(url, body, { seconds, connections = 16 }) {
  const bodies =
    typeof body === 'string' ? { body } : { requests: [{ setupRequest: (base) => ({ ...base, body: body() }) }] };
  const times = [];
  const run = autocannon({
    url,
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    connections,
    duration: seconds,
    setupClient: skipDecoding,
    ...bodies,
  });
  run.on('response', (_client, _status, _bytes, milliseconds) => times.push(milliseconds));
  const { non2xx, errors, duration } = await run;
  if (non2xx > 0 || errors > 0 || times.length === 0)
    throw new Error(`${url}: ${non2xx} replies other than 2xx, and ${errors} errors.`);
  return { count: times.length, rate: times.length / duration, p50: quantile(times, 0.5), p99: quantile(times, 0.99) };
}

/** @type {(url: string, body: string, method?: string) => Promise<string>} */
export async function post(url, body, method = 'POST') {
  const reply = await fetch(url, { method, headers: { 'content-type': 'application/json' }, body });
  if (!reply.ok) throw new Error(`${url}: ${reply.status} ${await reply.text()}`);
  return reply.text();
}

/** @type {(runs: Run[]) => string[]} */
export const latencies = (runs) => ['p50', 'p99'].map((key) => `${figure(median(runs.map((run) => run[key])))} ms`);

/**
 * Runs the cases in turns, once they are warm, and prints each one's rate over that of the case it is `against`.
 * @type {(title: string, cases: Case[], options: {rounds: number, seconds: number}) => Promise<void>}
 */
export async function compare(title, cases, { rounds, seconds }) {
  const runs = Object.fromEntries(cases.map(({ name }) => [name, []]));
  for (const { server, path, body } of cases) {
    for (let count = 0; count < WARM_UP; ) count += (await drive(server.url + path, body, { seconds })).count;
  }
  for (let round = 0; round < rounds; round++) {
    for (const { name, server, path, body } of round % 2 === 0 ? cases : cases.toReversed()) {
      const before = await server.metric('process_cpu_seconds_total');
      const run = await drive(server.url + path, body, { seconds });
      const cpu = (1000 * ((await server.metric('process_cpu_seconds_total')) - before)) / run.count;
      runs[name].push({ ...run, cpu });
    }
  }
  const ratesOf = (name) => runs[name].map(({ rate }) => rate);
  printTable(
    title,
    ['Work', 'Requests a second', 'p50', 'p99', 'CPU for each', 'Over the plain route', 'Floor'],
    cases.map(({ name, against, floor }) => {
      const gain = against && ratios(ratesOf(name), ratesOf(against));
      const cpu = `${figure(median(runs[name].map((run) => run.cpu)))} ms`;
      return [
        name,
        spread(ratesOf(name)),
        ...latencies(runs[name]),
        cpu,
        gain ? spread(gain, '×') : '',
        floor ? verdict(gain, floor) : '',
      ];
    }),
  );
}
