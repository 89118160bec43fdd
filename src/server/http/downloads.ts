import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { StallWatch, type Transfer } from './stalls.js';

/** A longer reply goes out in slices, so that a slow reader can be told from one that has stopped. */
const SLICE = 262_144;

function* slicesOf(bytes: Uint8Array, transfer: Transfer): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += SLICE) {
    transfer.movedAt = performance.now();
    yield bytes.subarray(start, start + SLICE);
  }
}

/** Counts the replies that clients have yet to read, and drops a client that has stopped reading. */
export class Downloads {
  /** A reply counts once, however many read it. */
  bytes = 0;
  private readonly readers = new Map<Uint8Array, number>();
  private readonly stalls: StallWatch;

  /** A reader is hurried only while its reply keeps a job waiting: one reply alone may take all the room. */
  constructor(
    private readonly capacity: number,
    stallSeconds: number,
    areJobsWaiting: () => boolean,
  ) {
    this.stalls = new StallWatch(stallSeconds, () => !this.hasRoom && areJobsWaiting());
  }

  get hasRoom(): boolean {
    return this.bytes < this.capacity;
  }

  /** Sends the bytes, and counts them until the response is over. */
  send(reply: FastifyReply, bytes: Uint8Array): void {
    const response = reply.raw;
    if (response.destroyed) return;
    // A response has no socket while it waits behind another of its connection.
    const transfer = { movedAt: performance.now(), abort: () => response.socket?.resetAndDestroy() };
    // Fastify would take bytes in shared memory for an object, and send them as JSON.
    if (bytes.length <= SLICE && bytes.buffer instanceof ArrayBuffer) reply.send(bytes);
    else
      reply.header('content-length', bytes.length).send(Readable.from(slicesOf(bytes, transfer), { highWaterMark: 1 }));
    // Most replies are taken whole by the operating system.
    if (response.writableFinished) return;

    this.count(bytes, 1);
    this.stalls.add(transfer);
    response.on('close', () => {
      this.count(bytes, -1);
      this.stalls.delete(transfer);
    });
  }

  close(): void {
    this.stalls.close();
  }

  private count(bytes: Uint8Array, change: 1 | -1): void {
    const before = this.readers.get(bytes) ?? 0;
    const after = before + change;
    if (before === 0 || after === 0) this.bytes += change * bytes.length;
    if (after === 0) this.readers.delete(bytes);
    else this.readers.set(bytes, after);
  }
}
