import type { IncomingMessage } from 'node:http';
import { Problem } from '../../base/problem.js';
import { tooLarge } from '../../formats/request-text.js';
import { type Cancellation, cancelled } from '../cancellation.js';
import { Queue, startBy, type Waiter } from '../queue.js';
import type { Settings } from '../settings.js';
import { StallWatch } from './stalls.js';

/** A body gets room for the rest of itself only once it has sent this much, so that an empty promise holds little. */
const FIRST_PART = 65_536;
const NO_BYTES: Uint8Array = new Uint8Array(0);

interface Claim extends Waiter {
  bytes: number;
  resolve(): void;
}

/** Reads request bodies within a bound on their bytes together. A body that has no room waits, unread. */
export class Uploads {
  /** What the bodies hold, from their first byte until their request has its answer. */
  bytes = 0;
  private readonly capacity: number;
  private readonly claims: Queue<Claim>;
  private readonly stalls: StallWatch;

  constructor(
    private readonly settings: Settings,
    capacity: number,
  ) {
    this.capacity = Math.max(capacity, 3 * settings.bodyBytes);
    this.claims = new Queue(settings, 'room for the body');
    this.stalls = new StallWatch(settings.stallSeconds, () => this.claims.length > 0);
  }

  /** Reads the body and hands it to `use`. Its room is given back when that has settled. */
  async read<Value>(
    request: IncomingMessage,
    cancellation: Cancellation,
    use: (body: Uint8Array) => Promise<Value>,
  ): Promise<Value> {
    const { bodyBytes } = this.settings;
    const most = Number(request.headers['content-length'] ?? bodyBytes);
    if (most > bodyBytes) throw tooLarge(bodyBytes);
    let held = 0;
    let body = NO_BYTES;
    try {
      while (!request.readableEnded) {
        if (held >= most && most > 0) throw tooLarge(bodyBytes);
        const size = held > 0 ? most : Math.min(most, FIRST_PART);
        // Bodies that held their first parts while they waited could keep each other out for good.
        this.release(held);
        held = 0;
        if (!this.reserve(size)) await this.waitForRoom(size, cancellation);
        held = size;
        const room = Buffer.allocUnsafe(size);
        room.set(body);
        body = room.subarray(0, await this.fill(request, room, body.length, cancellation));
      }
      if (body.length < held) {
        // The length was not declared. A worker would be sent the whole buffer, so the body moves to one that fits.
        body = new Uint8Array(body);
        this.release(held - body.length);
        held = body.length;
      }
      return await use(body);
    } finally {
      // Closing while the client still writes would reset the connection, and it would never read why it was refused.
      if (!request.readableEnded) request.resume();
      this.release(held);
    }
  }

  /** Refuses the bodies that wait for room. */
  drain(): void {
    this.claims.close();
  }

  close(): void {
    this.stalls.close();
  }

  /** A claim must leave as much free as it takes, so that there is always room for a smaller one. */
  private reserve(bytes: number): boolean {
    const fits = this.bytes + 2 * bytes <= this.capacity;
    if (fits) this.bytes += bytes;
    return fits;
  }

  private waitForRoom(bytes: number, cancellation: Cancellation): Promise<void> {
    return new Promise((resolve, reject) => {
      this.claims.add({ bytes, cancellation, startBy: startBy(this.settings), resolve, reject });
      this.claims.refuseSurplus();
    });
  }

  private release(bytes: number): void {
    this.bytes -= bytes;
    for (const granted of this.claims.take(this.claims.length, (claim) => this.reserve(claim.bytes))) granted.resolve();
  }

  /** Reads on from `length`, until the body ends or the next chunk would not fit, and resolves to the new length. */
  private fill(
    request: IncomingMessage,
    room: Uint8Array,
    length: number,
    cancellation: Cancellation,
  ): Promise<number> {
    return new Promise((resolve, reject) => {
      const stop = (problem?: Problem): void => {
        if (!request.readableEnded) request.off('data', onData).off('end', stop).pause();
        this.stalls.delete(transfer);
        cancellation.listen(undefined);
        if (problem) reject(problem);
        else resolve(length);
      };
      const onData = (chunk: Buffer): void => {
        if (length + chunk.length > room.length) {
          stop();
          request.unshift(chunk);
          return;
        }
        room.set(chunk, length);
        length += chunk.length;
        transfer.movedAt = performance.now();
      };
      const abort = (): void =>
        stop(new Problem('request_timeout', `The body stopped coming after ${length} bytes. Send the request again.`));
      const transfer = { movedAt: performance.now(), abort };
      this.stalls.add(transfer);
      request.on('data', onData).on('end', stop).resume();
      cancellation.listen(() => stop(cancelled()));
    });
  }
}
