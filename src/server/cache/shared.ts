import type { FastifyBaseLogger } from 'fastify';
import { Redis } from 'ioredis';
import { packageVersion } from '../../base/package.js';

/** Unused entries leave Redis after this long, even if it has no memory limit. */
const LIFETIME_SECONDS = 24 * 3600;
const COMMAND_MILLISECONDS = 250;

/** Redis, as a store that may always fail to answer: a request never waits long for it, and never fails with it. */
export class SharedStore {
  readonly client: Redis;
  /** Leads every key, so that a release never serves an older one's bytes. */
  readonly prefix = `motion-tables:${packageVersion()}:`;

  constructor(url: string, log: FastifyBaseLogger) {
    this.client = new Redis(url, {
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      commandTimeout: COMMAND_MILLISECONDS,
      connectTimeout: 1000,
      // A stalled connection is dropped; until a new one answers, commands then fail at once.
      socketTimeout: 2 * COMMAND_MILLISECONDS,
      disconnectTimeout: COMMAND_MILLISECONDS,
      retryStrategy: (attempt) => Math.min(100 * attempt, 1000),
    });
    let isReported = false;
    this.client.on('ready', () => {
      isReported = false;
      log.info('Redis is connected; replicas share their work');
    });
    this.client.on('error', ({ message }: Error) => {
      if (!isReported) log.warn(`Redis is unavailable (${message}); going on without sharing`);
      isReported = true;
    });
  }

  get isUp(): boolean {
    return this.client.status === 'ready';
  }

  /** Resolves whether or not the first attempt succeeds; later ones follow by themselves. */
  async connect(): Promise<void> {
    await this.client.connect().catch(() => undefined);
  }

  close(): void {
    this.client.disconnect();
  }

  async get(key: string): Promise<Buffer | undefined> {
    return (await this.attempt(() => this.client.getBuffer(this.prefix + key))) ?? undefined;
  }

  /** Resolves to whether Redis took it. */
  async set(key: string, value: string | Buffer): Promise<boolean> {
    return (await this.attempt(() => this.client.set(this.prefix + key, value, 'EX', LIFETIME_SECONDS))) === 'OK';
  }

  /** Renews an entry's lifetime, and resolves to whether there is one. */
  async renew(key: string): Promise<boolean> {
    return (await this.attempt(() => this.client.expire(this.prefix + key, LIFETIME_SECONDS))) === 1;
  }

  private async attempt<Value>(command: () => Promise<Value>): Promise<Value | undefined> {
    return this.isUp ? command().catch(() => undefined) : undefined;
  }
}
