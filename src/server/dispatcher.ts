import { hash } from 'node:crypto';
import { enforce } from '../base/limits.js';
import type { CurveText } from './cache/curve-text.js';
import type { CurveCache } from './cache/curves.js';
import type { Reply, ReplyCache } from './cache/replies.js';
import type { Cancellation } from './cancellation.js';
import type { Pool } from './pool/pool.js';
import { type Caller, startBy } from './queue.js';
import { type CacheKeys, cacheKeysOf } from './request/cache-key.js';
import type { RawRequest } from './request/raw-request.js';
import type { Settings } from './settings.js';
import { SingleFlight } from './single-flight.js';

export interface Answer {
  reply: Reply;
  /** Whether this request was spared the computing. */
  isHit: boolean;
}

/** Plain JSON of up to this size is checked on the event loop, in a few milliseconds at worst, which saves it a trip. */
const SMALL_BODY = 65_536;

/** Equal for the very same bytes, sent in the same way. */
function digestOf({ job, format, compression, formType, body }: RawRequest): string {
  const form = formType ? hash('sha256', formType, 'base64') : '';
  return job + format + (compression ?? '') + form + hash('sha256', body, 'base64');
}

/**
 * The way of every job: check it and name its reply, look for that reply in memory, in flight and in Redis, and else
 * have a worker compute it. Bytes that have been answered before are not checked again.
 */
export class Dispatcher {
  private readonly checking = new SingleFlight<CacheKeys>();
  private readonly computing = new SingleFlight<Answer>();

  constructor(
    private readonly settings: Settings,
    private readonly pool: Pool,
    private readonly replies: ReplyCache,
    private readonly curves: CurveCache,
  ) {}

  async answer(raw: RawRequest, cancellation: Cancellation): Promise<Answer> {
    const digest = digestOf(raw);
    const repeat = this.remembered(this.replies.keyOf(digest));
    if (repeat) return repeat;

    const deadline = startBy(this.settings);
    const keys = await this.checking.run(digest, cancellation, (all) =>
      this.check(raw, { cancellation: all, startBy: deadline }),
    );
    this.replies.alias(digest, keys.reply);
    const known = this.remembered(keys.reply);
    if (known) return known;

    const isFollower = this.computing.has(keys.reply);
    const answer = await this.computing.run(keys.reply, cancellation, (all) =>
      this.obtain(raw, keys, { cancellation: all, startBy: deadline }),
    );
    return isFollower ? { reply: answer.reply, isHit: true } : answer;
  }

  private check(raw: RawRequest, caller: Caller): Promise<CacheKeys> {
    const { body, compression, formType } = raw;
    return body.length <= SMALL_BODY && !compression && !formType
      ? cacheKeysOf(raw, body, this.settings.limits)
      : this.pool.submit({ kind: 'check', raw }, caller);
  }

  private remembered(key: string | undefined): Answer | undefined {
    const reply = key === undefined ? undefined : this.replies.local(key);
    return reply?.curves.every((curve) => this.curves.local(curve) !== undefined) ? { reply, isHit: true } : undefined;
  }

  private async obtain(raw: RawRequest, keys: CacheKeys, caller: Caller): Promise<Answer> {
    const shared = await this.replies.fetch(keys.reply);
    if (shared && (await this.curves.get(shared.curves)).size === shared.curves.length)
      return { reply: shared, isHit: true };

    const known = await this.knownCurves(keys);
    const { mediaType, bytes, hasFailures, curves } = await this.pool.submit(
      { kind: 'run', raw, curves: known },
      caller,
    );
    const reply = { mediaType, bytes, curves: curves.map(([curve]) => curve) };
    // A known curve may have been evicted while the job ran.
    const toKeep = curves.filter(([curve, text]) => text !== undefined || this.curves.local(curve) === undefined);
    await Promise.all([
      this.curves.set(toKeep.map(([curve, text]) => [curve, text ?? (known.get(curve) as CurveText)])),
      // A job of a batch may have failed for want of a curve that is there next time.
      hasFailures || this.replies.set(keys.reply, reply),
    ]);
    return { reply, isHit: false };
  }

  /** The worker reports a missing one, since it knows which field names it. */
  private async knownCurves({ curve, references }: CacheKeys): Promise<Map<string, CurveText>> {
    enforce(references.length, Math.max(this.settings.limits.batchJobs, 1000), 'different refs');
    const known = await this.curves.get(references);
    const own = curve && this.curves.local(curve);
    return own ? known.set(curve, own) : known;
  }
}
