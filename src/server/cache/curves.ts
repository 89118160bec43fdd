import { LRUCache } from 'lru-cache';
import { type CurveText, curveTextOf } from '../pool/tasks.js';
import type { SharedStore } from './shared.js';

interface Entry {
  text: CurveText;
  /** When Redis was last known to have it. */
  sharedAt: number;
}

/** What an entry costs besides its text: its key, and the cache's own records. */
const OVERHEAD = 300;
/** A curve in use is confirmed in Redis this often, so that it is back soon after Redis has lost it. */
const RESHARE_MILLISECONDS = 1000;

/** The curves that `ref` can name, by hash. */
export class CurveCache {
  private readonly entries: LRUCache<string, Entry>;

  constructor(
    bytes: number,
    private readonly shared?: SharedStore,
  ) {
    this.entries = new LRUCache({
      maxSize: Math.max(1, Math.floor(bytes)),
      sizeCalculation: ({ text }) => text.length + OVERHEAD,
    });
  }

  get bytes(): number {
    return this.entries.calculatedSize;
  }

  /** The text, if this replica has it. That counts as a use. */
  local(hash: string): CurveText | undefined {
    const entry = this.entries.get(hash);
    if (entry && this.shared?.isUp && Date.now() - entry.sharedAt > RESHARE_MILLISECONDS)
      void this.share(hash, entry, true);
    return entry?.text;
  }

  async get(hash: string): Promise<CurveText | undefined> {
    const local = this.local(hash);
    if (local !== undefined) return local;
    const bytes = await this.shared?.get(`curve:${hash}`);
    if (!bytes) return undefined;
    const text = curveTextOf(bytes.toString());
    this.entries.set(hash, { text, sharedAt: 0 });
    return text;
  }

  /** Resolves once other replicas can find the curve, or Redis has failed. */
  set(hash: string, text: CurveText): Promise<void> | undefined {
    const entry = { text, sharedAt: 0 };
    this.entries.set(hash, entry);
    return this.shared?.isUp ? this.share(hash, entry, false) : undefined;
  }

  private async share(hash: string, entry: Entry, mayBeThere: boolean): Promise<void> {
    const { text } = entry;
    entry.sharedAt = Date.now();
    if (mayBeThere && (await this.shared?.renew(`curve:${hash}`))) return;
    await this.shared?.set(`curve:${hash}`, typeof text === 'string' ? text : Buffer.from(text.buffer));
  }
}
