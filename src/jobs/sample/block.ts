import { Spots } from '../../arc-length/spots.js';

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
  /** Whether `parameters` holds the values asked for. */
  hasParameters = false;
  /** The first row so far whose speed or acceleration is unbounded, or −1. */
  firstUnbounded = -1;

  noteUnbounded(row: number): void {
    if (this.firstUnbounded < 0) this.firstUnbounded = this.first + row;
  }
}
