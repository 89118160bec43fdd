import { Spots } from '../../arc-length/spots.js';
import { clamp } from '../../numerics/scalar.js';

/** Rows are worked through in blocks of this many, so that working memory stays the same, and in the cache. */
export const BLOCK_ROWS = 1024;

const column = (): Float64Array => new Float64Array(BLOCK_ROWS);

/** What is known about the rows of one block. */
export class Block {
  /** The index in the reply of the block's first row. */
  first = 0;
  size = 0;
  readonly spots = new Spots(BLOCK_ROWS);
  readonly distances = column();
  readonly parameters = column();
  /** Times by the clock, and since the motion's start. */
  readonly times = column();
  readonly elapsed = column();
  readonly speeds = column();
  readonly accelerations = column();
  /** −1 where a ping-pong runs the motion backwards, 0 where the clock stands past its end, otherwise 1. */
  readonly directions = column();
  /** 1 where the model is turned round, to face the way that it travels. Set only if `hasTurns`. */
  readonly turns = new Uint8Array(BLOCK_ROWS);
  hasTurns = false;
  /** Whether `distances` may lie past the ends of an open curve. The spot is then at that end. */
  mayOvershoot = false;
  /** Whether `parameters` holds the values asked for. */
  hasParameters = false;
  /** The first row so far whose speed or acceleration is unbounded, or −1. */
  firstUnbounded = -1;

  isTurned(row: number): boolean {
    return this.hasTurns && this.turns[row] === 1;
  }

  /** How far past the curve's end a row lies; negative before its start. */
  overshootAt(row: number, length: number): number {
    return this.mayOvershoot ? this.distances[row] - clamp(this.distances[row], 0, length) : 0;
  }

  noteUnbounded(row: number): void {
    if (this.firstUnbounded < 0) this.firstUnbounded = this.first + row;
  }
}
