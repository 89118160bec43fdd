import { isIP } from 'node:net';
import type { FastifyBaseLogger } from 'fastify';
import { Redis, type RedisOptions } from 'ioredis';
import { packageVersion } from '../../base/package.js';

/** Redis can be read but not written when it is a replica, or out of memory. */
type State = 'up' | 'read-only' | 'down';

const PROBE_MILLISECONDS = 1000;
/** A command has a millisecond more for each so many bytes that are being sent ahead of its answer. */
const BYTES_PER_MILLISECOND = 20_000;

/** A `%` that is no escape stands for itself. */
function escaped(text: string): string {
  try {
    decodeURIComponent(text);
    return text;
  } catch {
    return text.replaceAll('%', '%25');
  }
}

/** ioredis throws on a bare `%`, and does not name the host in a TLS handshake, which shared endpoints need. */
function connectionTo(address: string): [string, Pick<RedisOptions, 'tls'>] {
  const url = new URL(address);
  url.username = escaped(url.username);
  url.password = escaped(url.password);
  const isNamed = url.protocol === 'rediss:' && !isIP(url.hostname.replace(/^\[|\]$/g, ''));
  return [url.href, isNamed ? { tls: { servername: url.hostname } } : {}];
}

/**
 * A connection to a Redis that may fail at any time. Nothing waits long for it, and nothing fails with it: after one
 * failure no command is sent until a write, tried each second, succeeds in time.
 */
export class RedisConnection {
  private readonly client: Redis;
  private state?: State;
  private sendingUntil = 0;
  private prober?: NodeJS.Timeout;

  constructor(
    address: string,
    private readonly waitMilliseconds: number,
    private readonly log: FastifyBaseLogger,
  ) {
    const [url, options] = connectionTo(address);
    this.client = new Redis(url, {
      ...options,
      // Leads every key, so that a release never serves an older one's bytes.
      keyPrefix: `motion-tables:${packageVersion()}:`,
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      connectTimeout: 4 * waitMilliseconds + 1000,
      socketTimeout: 4 * waitMilliseconds + 1000,
      disconnectTimeout: 250,
      retryStrategy: (attempt) => Math.min(100 * attempt, 1000),
      // After a failover the name leads to the new primary, but an open connection stays with the old one.
      reconnectOnError: ({ message }) => message.startsWith('READONLY'),
    });
    this.client.on('error', ({ message, code }: NodeJS.ErrnoException) => this.become('down', message || code));
    // A proxy in front of a dead Redis closes connections without any error. A read-only one we close ourselves.
    this.client.on('reconnecting', () => {
      if (this.state !== 'read-only') this.become('down', 'the connection was closed');
    });
  }

  get isUp(): boolean {
    return this.state === 'up' && this.client.status === 'ready';
  }

  /** Resolves whether or not the first attempt succeeds; later ones follow by themselves. */
  async connect(): Promise<void> {
    await this.client.connect().catch(() => undefined);
    await this.probe();
    this.prober = setInterval(() => this.probe(), PROBE_MILLISECONDS).unref();
  }

  close(): void {
    clearInterval(this.prober);
    this.client.disconnect();
  }

  /** Resolves to nothing if Redis does not answer in time. */
  read<Value>(command: (client: Redis) => Promise<Value>): Promise<Value | undefined> | undefined {
    return this.state === 'down' ? undefined : this.attempt(command);
  }

  /** Likewise. `bytes` is about how much the command sends. */
  write<Value>(command: (client: Redis) => Promise<Value>, bytes = 0): Promise<Value | undefined> | undefined {
    if (!this.isUp) return undefined;
    this.sendingUntil = Math.max(this.sendingUntil, performance.now()) + bytes / BYTES_PER_MILLISECOND;
    return this.attempt(command);
  }

  private async probe(): Promise<void> {
    if (await this.attempt((client) => client.set('probe', '', 'PX', PROBE_MILLISECONDS))) this.become('up');
  }

  private async attempt<Value>(command: (client: Redis) => Promise<Value>): Promise<Value | undefined> {
    if (this.client.status !== 'ready') return undefined;
    const wait = Math.ceil(this.waitMilliseconds + Math.max(0, this.sendingUntil - performance.now()));
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise((resolve, reject) => {
        // If it is this process that was slow, the answer is there, and is read before the immediate runs.
        timer = setTimeout(() => setImmediate(reject, new Error(`no answer in ${wait} ms`)), wait);
        command(this.client).then(resolve, reject);
      });
    } catch (error) {
      const { message } = error as Error;
      this.become(/\b(READONLY|OOM|MISCONF|NOREPLICAS)\b/.test(message) ? 'read-only' : 'down', message);
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  private become(state: State, cause?: string): void {
    if (state === this.state) return;
    this.state = state;
    if (state === 'up') this.log.info('Redis is connected; replicas share their work');
    else this.log.warn(`Redis is ${state === 'down' ? 'unavailable' : state} (${cause}); going on without sharing`);
  }
}
