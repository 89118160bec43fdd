import { DEFAULT_LIMITS, enforce, type Limits } from './limits.js';
import { Problem } from './problem.js';

const CHECKPOINT_EVERY = 20_000;

/**
 * What one request may still spend. Work is counted, not timed, so that a request is refused or answered
 * alike on every machine. One unit is about one row of samples on a cubic.
 */
export class Budget {
  private work = 0;
  private rows = 0;
  private values = 0;
  private nextCheckpoint = 0;

  /**
   * `checkpoint` is called every few milliseconds of work, and may throw to end the job. It is told the work so far,
   * with what is about to be spent or is expected.
   */
  constructor(
    readonly limits: Readonly<Limits> = DEFAULT_LIMITS,
    private readonly checkpoint?: (work: number) => void,
  ) {}

  get remaining(): number {
    return this.limits.work - this.work;
  }

  /** Refuses work that will not fit, without spending any. */
  expect(units: number): void {
    if (units <= this.remaining) {
      this.checkpoint?.(this.work + units);
      return;
    }
    throw new Problem(
      'limit_exceeded',
      `The request needs more than its budget of ${this.limits.work.toLocaleString('en-US')} work units (MAX_WORK). ` +
        'Ask for fewer rows or a looser bound, or send the curve in parts.',
    );
  }

  /** Call before doing the work. */
  spend(units: number): void {
    if (!(this.work + units < this.nextCheckpoint)) {
      this.expect(units);
      this.nextCheckpoint = Math.min(this.work + units + CHECKPOINT_EVERY, this.limits.work);
    }
    this.work += units;
  }

  /** The most rows of this width that the reply can still hold. */
  roomFor(width: number): number {
    return Math.min(this.limits.rows - this.rows, Math.floor((this.limits.values - this.values) / width));
  }

  /** Refuses rows that will not fit, without reserving any. */
  checkRoom(rows: number, width: number, pointer?: string): void {
    enforce(this.rows + rows, this.limits.rows, 'rows', pointer);
    enforce(this.values + rows * width, this.limits.values, 'numbers in the reply (rows × columns)', pointer);
  }

  /** Call before allocating a reply's rows, or after `checkRoom` or `roomFor`. */
  reserve(rows: number, width: number, pointer?: string): void {
    this.checkRoom(rows, width, pointer);
    this.rows += rows;
    this.values += rows * width;
  }

  /** Runs one job of several on a share of the work that is left, so that a greedy job cannot starve the rest. */
  lend<Result>(share: number, job: (budget: Budget) => Result): Result {
    const { limits, rows, values, remaining, checkpoint } = this;
    const work = Math.floor(share * remaining);
    const part = new Budget(
      { ...limits, work, rows: limits.rows - rows, values: limits.values - values },
      checkpoint && ((spent) => checkpoint(this.work + spent)),
    );
    try {
      const result = job(part);
      this.rows += part.rows;
      this.values += part.values;
      return result;
    } finally {
      this.work += part.work;
    }
  }
}
