import { brief, Problem } from '../base/problem.js';
import { clamp, lerp } from '../numerics/scalar.js';
import { firstAtOrAbove } from '../numerics/search.js';
import type { Timeline } from './timeline.js';
import type { Focus } from './worst-error.js';

/** An error bound that every span of a table must keep. */
export interface Bound {
  value: number;
  /** The request's field that sets it. */
  pointer: string;
  /** The error grows with this power of a span's width. */
  order: number;
  /** The largest error of the span. */
  errorOver(from: number, to: number, focus: Focus): number;
}

export interface Spans {
  bounds: Bound[];
  /** Sorted keys that must be there, the ends included. */
  required: number[];
  /** Sorted keys at which a span is likely to end well, such as joins. */
  favoured: number[];
  /** The most keys that the reply can hold. */
  room: number;
}

/** Errors stay this far inside their bound, which covers the table's own error and that of the search. */
const SAFETY = 0.99;
/** A span within this share of the longest possible is long enough. */
const NEAR_ENOUGH = 0.01;
/** After so many keys found by search, the total is estimated, so that a hopeless request ends early. */
const ESTIMATE_AFTER = 2000;
const PROBES = 96;

/** Covers a timeline with spans, each as long as its bounds allow. */
class Partition {
  readonly keys: number[];
  /** For each bound, the largest error of the spans taken. */
  readonly worst: number[];
  private errors: number[] = [];
  /** The bound that was nearest its value, or past it, in the last span tried. */
  private tightest: Bound;

  constructor(
    private readonly timeline: Timeline,
    private readonly spans: Spans,
  ) {
    this.keys = [spans.required[0]];
    this.worst = spans.bounds.map(() => 0);
    [this.tightest] = spans.bounds;
  }

  run(): void {
    const { keys, spans, timeline } = this;
    const workAtStart = timeline.budget.remaining;
    let [width, searched] = [Number.POSITIVE_INFINITY, 0];
    for (const stop of spans.required.slice(1)) {
      for (let from = keys[keys.length - 1]; from < stop; from = keys[keys.length - 1]) {
        const to = this.longestSpan(from, stop, width);
        if (to === from) throw this.tooFine(from);
        keys.push(to);
        for (const [i, error] of this.errors.entries()) this.worst[i] = Math.max(this.worst[i], error);
        width = to < stop ? to - from : Number.POSITIVE_INFINITY;
        if ((to < stop && ++searched === ESTIMATE_AFTER) || keys.length > spans.room) {
          this.checkOutlook(width, (workAtStart - timeline.budget.remaining) / keys.length);
        }
      }
    }
  }

  /** The factor by which a span could be widened, going by its errors; below 1 if it breaks a bound. */
  private leeway(from: number, to: number): number {
    let least = Number.POSITIVE_INFINITY;
    this.errors = [];
    for (const bound of this.spans.bounds) {
      const allowed = SAFETY * bound.value;
      const error = bound.errorOver(from, to, [0, allowed]);
      const factor = error === 0 ? Number.POSITIVE_INFINITY : (allowed / error) ** (1 / bound.order) || 0;
      this.errors.push(error);
      if (factor < least) [least, this.tightest] = [factor, bound];
      if (!(error <= allowed)) return Math.min(least, 1 - NEAR_ENOUGH / 2);
    }
    return least;
  }

  /** The end of the longest span from `from` that keeps the bounds, with its errors left in `errors`; `from` if none does. */
  private longestSpan(from: number, stop: number, guess: number): number {
    const { grid } = this.timeline;
    let [good, bad, goodErrors] = [from, Number.POSITIVE_INFINITY, this.errors];
    let wanted = from + guess;
    for (let attempt = 1; good < stop; attempt++) {
      const to = Math.min(stop, Math.max(grid.round(Math.min(wanted, stop)), grid.next(good, 1)));
      if (to >= bad) break;
      const leeway = this.leeway(from, to);
      if (leeway >= 1) [good, goodErrors] = [to, this.errors];
      else bad = to;

      const reach = good + NEAR_ENOUGH * (good - from);
      wanted = from + (to - from) * clamp(leeway * (1 - NEAR_ENOUGH / 3), 1 / 16, 4);
      const isBracketed = bad < Number.POSITIVE_INFINITY;
      // The power law fails at kinks and in rounding noise; halving does not.
      if (isBracketed && (wanted <= good || wanted >= bad || (attempt > 4 && good > from)))
        wanted = lerp(good, bad, 0.5);
      const favourite = isBracketed ? this.favouriteNear(wanted, good, bad) : undefined;
      if (favourite !== undefined) wanted = favourite;
      else if (bad <= reach || (leeway >= 1 && leeway < 1 + NEAR_ENOUGH)) break;
      else if (isBracketed && to === good && leeway > 1.2 && this.isFavoured(good)) wanted = lerp(good, reach, 0.9);
      if (grid.round(wanted) >= bad) wanted = grid.next(bad, -1);
    }
    this.errors = goodErrors;
    return good;
  }

  private isFavoured(key: number): boolean {
    return this.spans.favoured[firstAtOrAbove(this.spans.favoured, key)] === key;
  }

  /** The favoured key strictly between `low` and `high` that is nearest to `wanted`. */
  private favouriteNear(wanted: number, low: number, high: number): number | undefined {
    const { favoured } = this.spans;
    const above = firstAtOrAbove(favoured, wanted);
    const [a, b] = [favoured[above - 1], favoured[above]].filter((key) => key > low && key < high);
    return b === undefined || wanted - a < b - wanted ? a : b;
  }

  /** Places spread over the timeline, out of step with anything regular in it. */
  private probes(): number[] {
    const { first, last, grid } = this.timeline;
    const places = Array.from({ length: PROBES }, (_, i) =>
      grid.round(lerp(first, last, (i + ((i * Math.SQRT2 + 0.3) % 1)) / PROBES)),
    );
    return places.filter((place) => place < last);
  }

  /** The least value of a bound that rounding allows: twice the worst error seen on the shortest spans there are. */
  private floorOf(bound: Bound, places: number[]): number {
    const { grid } = this.timeline;
    return (
      2 * Math.max(...places.map((from) => bound.errorOver(from, grid.next(from, 1), [0, Number.POSITIVE_INFINITY])))
    );
  }

  private tooFine(from: number): Problem {
    const bound = this.tightest;
    return unreachable(bound, `in ${this.timeline.grid.name}`, this.floorOf(bound, [from, ...this.probes()]));
  }

  /** Estimates from the probes how many keys the bounds need, and refuses if the room or the work will not do. */
  private checkOutlook(width: number, workPerKey: number): void {
    const { timeline, spans, keys } = this;
    const { first, last, budget } = timeline;
    const bound = this.tightest;
    const densities = this.probes().map((from) => {
      const stop = spans.required[firstAtOrAbove(spans.required, timeline.grid.next(from, 1))];
      const to = this.longestSpan(from, stop, width);
      if (to === from) throw this.tooFine(from);
      return to === stop ? 0 : 1 / (to - from);
    });
    // The densest probe may have hit a cusp, which says nothing about its surroundings.
    const mean = densities
      .sort((a, b) => b - a)
      .slice(1)
      .reduce((sum, density) => sum + density / PROBES, 0);
    const needed = Math.max(mean * (last - first) + spans.required.length, keys.length);
    const room = Math.min(spans.room, keys.length + budget.remaining / workPerKey);
    if (needed <= room) return;
    const reachable = Math.max(bound.value * ((2 * needed) / room) ** bound.order, this.floorOf(bound, this.probes()));
    const need = `it needs about ${brief(needed, 2)} rows`;
    if (room === spans.room) throw unreachable(bound, `within the row limit; ${need}`, reachable);
    // Much of the work goes with the curve's size and not with the keys, so a looser bound may not be enough.
    throw unreachable(
      bound,
      `within the work budget (MAX_WORK); ${need}`,
      reachable,
      'may be met; if not, send the curve in parts',
    );
  }
}

export function unreachable(
  { value, pointer }: Pick<Bound, 'value' | 'pointer'>,
  reason: string,
  reachable: number,
  outlook = 'can be met',
): Problem {
  const advice = Number.isFinite(reachable)
    ? `About ${brief(1.05 * reachable, 2)} ${outlook}.`
    : 'The numbers do not fit it at all.';
  return new Problem(
    'bound_unreachable',
    `${pointer.slice(pointer.lastIndexOf('/') + 1)} ${brief(value)} cannot be met ${reason}. ${advice}`,
    pointer,
  );
}

/** Few keys that keep every bound, found greedily, and the largest error for each bound. */
export function partition(timeline: Timeline, spans: Spans): { keys: number[]; worst: number[] } {
  const search = new Partition(timeline, spans);
  search.run();
  return { keys: search.keys, worst: search.worst };
}

/** The largest error for each bound, over keys that are already chosen. */
export function measureSpans(keys: readonly number[], bounds: Bound[]): number[] {
  return bounds.map((bound) => {
    let worst = 0;
    for (let i = 1; i < keys.length; i++)
      worst = Math.max(worst, bound.errorOver(keys[i - 1], keys[i], [worst, Number.POSITIVE_INFINITY]));
    return worst;
  });
}
