import { enforce } from '../base/limits.js';
import { brief } from '../base/problem.js';
import { lerp } from '../numerics/scalar.js';
import { firstAtOrAbove } from '../numerics/search.js';
import type { Clock } from './clock.js';
import { Forecast } from './forecast.js';
import type { Gauge } from './gauge.js';
import { type Approximation, END, Meter } from './meter.js';
import { Feasible, Unmet } from './refusal.js';
import { SpanSearch } from './span-search.js';

export interface Demands {
  /** Times that must be keys. */
  required: number[];
  /** Times at which a span is likely to end well. */
  favoured: ArrayLike<number>;
  /** The most keys that the reply can hold. */
  room: number;
  /** Whether it is enough to learn that the bounds can be met. */
  isTrial: boolean;
}

/** The first spans are made as long as can be, since every key counts in a small table. Later ones are found sooner. */
const CAREFUL_SPANS = 24;
const NEAR_ENOUGH = 0.035;
/** After so many keys found by search, the total is estimated, so that a hopeless request ends early. */
const FIRST_OUTLOOK = 4000;
const PROBES = 64;
/** A trial of more keys than this goes by its outlook. */
const LONGEST_TRIAL = 100_000;

/** Covers a timeline with few spans that keep every bound, each about as long as it can be. */
class Partition {
  private readonly keys: number[];
  private readonly required: Float64Array;
  private readonly meter: Meter;
  private readonly search: SpanSearch;

  constructor(
    private readonly clock: Clock,
    private readonly approximation: Approximation,
    private readonly demands: Demands,
  ) {
    this.keys = [clock.first];
    this.required = clock.keysAt(demands.required);
    this.meter = new Meter(clock, approximation);
    this.search = new SpanSearch(this.meter, approximation.gauges, clock.keysAt(demands.favoured));
    enforce(this.required.length, demands.room, 'corners and jumps, which need a row each', '/curve');
  }

  run(): number[] {
    const { keys, required, search, clock } = this;
    const { gauges } = this.approximation;
    const { budget } = clock.timeline;
    // The ends are the likeliest to be lost in rounding, and the last would be found out last.
    this.checkStep(clock.grid.next(clock.last, -1));
    const workAtStart = budget.remaining;
    const forecast = new Forecast();
    for (let from = clock.first, next = 1, searched = 0, outlookAt = FIRST_OUTLOOK; from < clock.last; ) {
      const stop = required[next];
      const to = search.longestSpan(from, stop, forecast.width);
      if (to === from) throw this.tooCoarse(from);
      keys.push(to);
      for (let i = 0; i < gauges.length; i++) gauges[i].record = Math.max(gauges[i].record, search.errors[i]);
      forecast.learn(to - from, to === stop, search);
      from = to;
      if (to === stop) next++;
      else if (++searched === CAREFUL_SPANS) search.nearEnough = NEAR_ENOUGH;
      if (searched === outlookAt || keys.length > this.demands.room) {
        this.checkOutlook(forecast.width, (workAtStart - budget.remaining) / keys.length);
        outlookAt *= 8;
      }
    }
    return keys;
  }

  /** Refuses if the shortest span from a key breaks a bound. */
  private checkStep(from: number): void {
    if (this.search.longestSpan(from, this.clock.grid.next(from, 1), 0) === from) throw this.tooCoarse(from);
  }

  /**
   * Keys spread over the timeline's parts, out of step with anything regular in them. Each stands for some seconds, so
   * that a long pause is one part among many.
   */
  private probes(): { key: number; seconds: number }[] {
    const { timeline, grid, first, last } = this.clock;
    const { cuts } = timeline;
    const parts = cuts.length - 1;
    const probes = Array.from({ length: PROBES }, (_, i) => {
      const position = (parts * (i + ((i * Math.SQRT2 + 0.3) % 1))) / PROBES;
      const [from, to] = cuts.subarray(Math.floor(position));
      return { key: grid.round(lerp(from, to, position % 1)), seconds: ((to - from) * parts) / PROBES };
    });
    return probes.filter(({ key }) => key >= first && key < last);
  }

  /** About the least bound that rounding allows: twice the worst error seen on the shortest spans there are. */
  private floorOf(gauge: Gauge): number {
    let worst = gauge.error;
    for (const { key } of this.probes()) {
      this.meter.measure(key, this.clock.grid.next(key, 1));
      worst = Math.max(worst, gauge.error);
    }
    return 2 * worst;
  }

  /** For a span of one step that has just failed. */
  private tooCoarse(from: number): Unmet {
    const to = this.clock.grid.next(from, 1);
    const gauge = this.search.tightest;
    const excess = gauge.error / gauge.allowed;
    // A plain key that misses by itself does so because its values are rounded, and finer times would not help.
    const isPlain = this.required[firstAtOrAbove(this.required, to)] !== to;
    const isValueLost = isPlain && !(gauge.sizeAt(END) <= gauge.allowed);
    const reachable = Math.max(this.floorOf(gauge), 2 * gauge.allowed);
    return new Unmet(gauge.bound, 'rounding', reachable, { finerTimes: isValueLost ? undefined : excess });
  }

  /** Estimates from the probes how many keys the bounds need, and refuses if the room or the work will not do. */
  private checkOutlook(width: number, workPerKey: number): void {
    const { clock, demands, keys, required, search } = this;
    const { budget } = clock.timeline;
    const gauge = search.tightest;
    const counts = this.probes().map(({ key, seconds }) => {
      const stop = required[firstAtOrAbove(required, clock.grid.next(key, 1))];
      const to = search.longestSpan(key, stop, width);
      if (to === key) throw this.tooCoarse(key);
      return to === stop ? 0 : seconds / (to - key);
    });
    // The densest probe may have hit a cusp, which says nothing about its surroundings.
    const estimate = counts
      .sort((a, b) => b - a)
      .slice(1)
      .reduce((sum, count) => sum + count, required.length);
    const needed = Math.max(estimate, keys.length);
    const room = Math.min(demands.room, keys.length + budget.remaining / workPerKey);
    if (needed <= room) {
      if (demands.isTrial && needed > LONGEST_TRIAL && 1.5 * needed < room) throw new Feasible();
      budget.expect(0.5 * (needed - keys.length) * workPerKey);
      return;
    }
    const reachable = Math.max(gauge.bound.value * ((2 * needed) / room) ** gauge.order, this.floorOf(gauge));
    throw new Unmet(gauge.bound, room === demands.room ? 'rows' : 'work', reachable, { rows: brief(needed, 2) });
  }
}

/** Few keys that keep every bound, found greedily. Each gauge's `record` is then the largest error. */
export const partition = (clock: Clock, approximation: Approximation, demands: Demands): number[] =>
  new Partition(clock, approximation, demands).run();
