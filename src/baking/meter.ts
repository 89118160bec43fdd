import type { Clock } from './clock.js';
import { Cursor } from './cursor.js';
import { type Gauge, NODE, ROWS } from './gauge.js';

/** The rows of a span's own ends. The three between them hold its inner samples. */
export const START = 0;
export const END = 4;
/** Two blocks of four rows take turns for the parts of a span. The rows after them serve for halving, six a level. */
const BLOCKS = 5;
const HALVES = 13;

const EARLY = (1 - NODE) / 2;

/** A kind of table: makes one span at a time, rounded as it will be delivered, and compares it with the truth. */
export interface Approximation {
  readonly gauges: readonly Gauge[];
  /** Work units for comparing at one time. */
  readonly cost: number;
  /** Sets each gauge's `error` to a bound that is known without making the span, if there is one. */
  shortcut?: { bound(from: number, to: number): boolean };
  /** Makes the span from times[START] to times[END], and compares it at those rows and the ones between. */
  open(times: Float64Array): void;
  /** Writes the open span's errors at `count` rows of `times` into the same rows of each gauge. */
  compare(times: Float64Array, first: number, count: number): void;
  /** Sorted times inside the open span at which its error needs a cut, beside those of the timeline. */
  ownCuts?(): number[];
}

/**
 * Bounds the error of a span at every instant. The span is cut wherever the path or the motion is not smooth and
 * simple. Each part is bounded from five samples, and halved while that bound is too loose to tell what matters.
 */
export class Meter {
  private readonly times = new Float64Array(ROWS);
  private readonly cursor: Cursor;
  private readonly gauges: readonly Gauge[];
  private readonly bounds: Float64Array;
  /** How far a bound may lie above the largest sample, as a share of it, for each power of the gauge's order. */
  sharpness = 0.01;
  /** An error below this share of the gauge's record need not be known any better. */
  interest = 0.9;

  constructor(
    readonly clock: Clock,
    private readonly approximation: Approximation,
  ) {
    this.cursor = new Cursor(clock.timeline.cuts);
    this.gauges = approximation.gauges;
    this.bounds = new Float64Array(this.gauges.length);
  }

  /** Sets each gauge's `error`, and tells whether all are allowed. One that is not may be larger still. */
  measure(from: number, to: number): boolean {
    const { times, gauges, approximation } = this;
    const { cuts, budget } = this.clock.timeline;
    if (approximation.shortcut?.bound(from, to)) {
      budget.spend(1);
      let isAllowed = true;
      for (let i = 0; i < gauges.length; i++) if (gauges[i].error > gauges[i].allowed) isAllowed = false;
      return isAllowed;
    }
    times[START] = from;
    times[END] = to;
    this.placeSamples(START, START + 1, END);
    budget.spend(2 + 4 * approximation.cost);
    approximation.open(times);
    for (let i = 0; i < gauges.length; i++) {
      gauges[i].highest = 0;
      gauges[i].error = 0;
    }
    const first = this.cursor.firstAbove(from);
    // Samples of the whole span show most failures at once, even where it has to be cut.
    const isAllowed =
      (first < cuts.length && cuts[first] < to) || approximation.ownCuts
        ? this.assess(START, START + 1, END) && this.settleParts(first, approximation.ownCuts?.())
        : this.settle(START, START + 1, END, HALVES);
    for (let i = 0; i < gauges.length; i++) gauges[i].error = Math.max(gauges[i].error, gauges[i].highest);
    return isAllowed;
  }

  /** Counts the errors of the span last measured towards the records. */
  keep(): void {
    for (const gauge of this.gauges) gauge.record = Math.max(gauge.record, gauge.error);
  }

  private placeSamples(left: number, inner: number, right: number): void {
    const { times } = this;
    const width = times[right] - times[left];
    times[inner] = times[left] + EARLY * width;
    times[inner + 1] = times[left] + width / 2;
    times[inner + 2] = times[right] - EARLY * width;
  }

  /** Walks through the span's parts. `next` is the first of the timeline's cuts inside it. */
  private settleParts(next: number, ownCuts: readonly number[] = []): boolean {
    const { times, approximation } = this;
    const { cuts, budget } = this.clock.timeline;
    for (let left = START, inner = BLOCKS, own = 0; left !== END; inner = inner === BLOCKS ? BLOCKS + 4 : BLOCKS) {
      let end = next < cuts.length ? cuts[next] : times[END];
      if (own < ownCuts.length && ownCuts[own] < end) end = ownCuts[own++];
      else next++;
      const right = end < times[END] ? inner + 3 : END;
      times[inner + 3] = end;
      this.placeSamples(left, inner, right);
      budget.spend(1 + 4 * approximation.cost);
      approximation.compare(times, inner, right === END ? 3 : 4);
      if (!this.settle(left, inner, right, HALVES)) return false;
      left = right;
    }
    return true;
  }

  /** Sets `bounds` for a part, and tells whether its samples are allowed. */
  private assess(left: number, inner: number, right: number): boolean {
    const { gauges, bounds } = this;
    let isAllowed = true;
    for (let i = 0; i < gauges.length; i++) {
      const gauge = gauges[i];
      if (gauge.isBoundInside) bounds[i] = gauge.boundOn(left, inner, right);
      else bounds[i] = gauge.highest = Math.max(gauge.sizeAt(START), gauge.sizeAt(END));
      if (!(gauge.highest <= gauge.allowed)) isAllowed = false;
    }
    return isAllowed;
  }

  /** Takes a part's bounds into the span's errors, after halving it as need be, in the rows from `free` on. */
  private settle(left: number, inner: number, right: number, free: number): boolean {
    const { times, gauges, bounds } = this;
    if (!this.assess(left, inner, right)) return false;
    // Between floats that the samples have used up there is no time at which to err.
    if (!(times[left] < times[inner] && times[inner + 2] < times[right])) return true;
    let isSharp = true;
    for (let i = 0; i < gauges.length; i++) {
      const { highest, order, error, record, noise } = gauges[i];
      if (bounds[i] > Math.max(highest * (1 + order * this.sharpness), error, this.interest * record, noise))
        isSharp = false;
    }
    if (isSharp || free + 6 > ROWS) {
      let isAllowed = true;
      for (let i = 0; i < gauges.length; i++) {
        if (!(bounds[i] <= gauges[i].error)) gauges[i].error = bounds[i];
        if (!(bounds[i] <= gauges[i].allowed)) isAllowed = false;
      }
      return isAllowed;
    }
    this.placeSamples(left, free, inner + 1);
    this.placeSamples(inner + 1, free + 3, right);
    this.clock.timeline.budget.spend(2 + 6 * this.approximation.cost);
    this.approximation.compare(times, free, 6);
    return this.settle(left, free, inner + 1, free + 6) && this.settle(inner + 1, free + 3, right, free + 6);
  }
}
