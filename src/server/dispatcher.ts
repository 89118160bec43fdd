import { hash, subtle } from 'node:crypto';
import { enforce } from '../base/limits.js';
import type { FormatName } from '../formats/formats.js';
import { decodeText } from '../formats/request-text.js';
import type { JobName } from '../jobs/jobs.js';
import { validate } from '../schema/validate.js';
import type { CurveCache } from './cache/curves.js';
import type { Reply, ReplyCache } from './cache/replies.js';
import { type Identity, identify } from './identify.js';
import { Flights, type Interest } from './interest.js';
import type { Pool } from './pool/pool.js';
import type { RunOrder, Submission } from './pool/tasks.js';
import type { Settings } from './settings.js';

export interface Answer {
  reply: Reply;
  /** Whether this request was spared the computing. */
  isHit: boolean;
}

/** Up to this size a body is read on the event loop, in a few milliseconds at worst. A worker reads larger ones. */
const SMALL_BODY = 65_536;
/** The curves that one request names may be as large as this many bodies. */
const REFERENCED_BODIES = 4;

/** Answers a job from the nearest place that can: memory, the same request in flight, Redis, or a worker. */
export class Dispatcher {
  private readonly identifying = new Flights<Identity>();
  private readonly computing = new Flights<Answer>();

  constructor(
    private readonly settings: Settings,
    private readonly pool: Pool,
    private readonly replies: ReplyCache,
    private readonly curves: CurveCache,
  ) {}

  async answer(job: JobName, bytes: Uint8Array, format: FormatName, interest: Interest): Promise<Answer> {
    const isSmall = bytes.length <= SMALL_BODY;
    const sum = isSmall
      ? hash('sha256', bytes, 'base64')
      : Buffer.from(await subtle.digest('SHA-256', bytes as Uint8Array<ArrayBuffer>)).toString('base64');
    const digest = job + format + sum;
    const repeat = this.remembered(this.replies.keyOf(digest));
    if (repeat) return repeat;

    const submission = { job, format, body: isSmall ? decodeText(bytes) : bytes };
    const identity =
      typeof submission.body === 'string'
        ? identify(job, submission.body, format, this.settings.limits, validate)
        : await this.identifying.join(digest, interest, (shared) => this.pool.submit('identify', submission, shared));
    const { key } = identity;
    this.replies.alias(digest, key);
    const known = this.remembered(key);
    if (known) return known;

    const isFollower = this.computing.has(key);
    const answer = await this.computing.join(key, interest, (shared) => this.obtain(submission, identity, shared));
    return isFollower ? { reply: answer.reply, isHit: true } : answer;
  }

  private remembered(key: string | undefined): Answer | undefined {
    const reply = key === undefined ? undefined : this.replies.local(key);
    return reply?.curves.every((curve) => this.curves.local(curve) !== undefined) ? { reply, isHit: true } : undefined;
  }

  private async fromReplica(key: string): Promise<Reply | undefined> {
    const reply = await this.replies.fetch(key);
    const texts = await Promise.all(reply?.curves.map((curve) => this.curves.get(curve)) ?? []);
    return texts.includes(undefined) ? undefined : reply;
  }

  /** The curves that are to be had. The worker reports a missing one, since it knows which field names it. */
  private async gather(hashes: string[]): Promise<RunOrder['references']> {
    enforce(hashes.length, Math.max(this.settings.limits.batchJobs, 1000), 'different refs');
    const references: RunOrder['references'] = [];
    let size = 0;
    for (const curve of hashes) {
      const text = await this.curves.get(curve);
      if (text === undefined) continue;
      size += text.length;
      enforce(size, REFERENCED_BODIES * this.settings.bodyBytes, 'bytes in the curves that the refs name');
      references.push([curve, text]);
    }
    return references;
  }

  private async obtain(
    { job, body, format }: Submission,
    { key, curve, references }: Identity,
    interest: Interest,
  ): Promise<Answer> {
    const shared = this.settings.redisUrl ? await this.fromReplica(key) : undefined;
    if (shared) return { reply: shared, isHit: true };

    const familiarText = curve === undefined ? undefined : this.curves.local(curve);
    const order: RunOrder = {
      job,
      body,
      format,
      references: references.length > 0 ? await this.gather(references) : [],
      familiar: familiarText === undefined ? undefined : curve,
    };
    const { mediaType, bytes, hasFailures, curves } = await this.pool.submit('run', order, interest);

    const reply = {
      mediaType,
      bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
      curves: curves.map(([used]) => used),
    };
    const writes: unknown[] = curves.map(([used, fresh]) => {
      // A familiar curve may have been evicted while the job ran.
      const text = fresh ?? (used === curve && this.curves.local(used) === undefined ? familiarText : undefined);
      return text && this.curves.set(used, text);
    });
    // A job of a batch may have failed for want of a curve that is there next time.
    if (!hasFailures) writes.push(this.replies.set(key, reply));
    if (this.settings.redisUrl) await Promise.all(writes);
    return { reply, isHit: false };
  }
}
