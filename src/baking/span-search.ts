import { clamp, lerp } from '../numerics/scalar.js';
import { Cursor } from './cursor.js';
import type { Gauge } from './gauge.js';
import type { Meter } from './meter.js';

/** After this many tries, only halving narrows a bracket, which bounds the count whatever the error does. */
const MOST_GUESSES = 5;

/** Finds, from a given key, about the longest span that keeps every bound. */
export class SpanSearch {
  /** A span within this share of the longest possible is long enough; at the first try, within twice that. */
  nearEnough = 0.01;
  /** Of the span found: the factor by which it could be widened, going by its errors, and those errors. */
  leeway = 0.5;
  readonly errors: Float64Array;
  /** Whether it was found at the first try. */
  wasGuessed = false;
  /** The gauge that was nearest its bound, or past it, in the last span tried. */
  tightest: Gauge;
  private readonly cursor: Cursor;

  /** `favoured` are sorted keys at which a span is likely to end well, such as joins. */
  constructor(
    private readonly meter: Meter,
    private readonly gauges: readonly Gauge[],
    private readonly favoured: Float64Array,
  ) {
    this.errors = new Float64Array(gauges.length);
    this.cursor = new Cursor(favoured);
    [this.tightest] = gauges;
  }

  /** The span's end, no later than `stop`; `from` if even one step of the grid is too long. */
  longestSpan(from: number, stop: number, guess: number): number {
    const { grid } = this.meter.clock;
    const { nearEnough } = this;
    // The longest span that keeps the bounds so far, and the shortest that does not.
    let good = from;
    let bad = Number.POSITIVE_INFINITY;
    let badLeeway = 0;
    let wanted = from + guess * (1 + nearEnough / 2) >= stop ? stop : from + guess;
    for (let attempt = 1; ; attempt++) {
      let to = wanted < stop ? grid.round(wanted) : stop;
      if (to >= bad) to = grid.next(bad, -1);
      if (to <= good) to = grid.next(good, 1);
      if (to >= bad) return good;
      const leeway = this.leewayOf(from, to);
      if (leeway < 1) {
        bad = to;
        badLeeway = leeway;
      } else {
        good = to;
        this.keep(leeway, attempt === 1);
        if (to === stop) return stop;
        if (stop < bad && from + (to - from) * Math.min(leeway, 4) >= stop) {
          wanted = stop;
          continue;
        }
        if (leeway < 1 + (attempt === 1 ? 2 : 1) * nearEnough) return good;
      }

      const reach = good + nearEnough * (good - from);
      if (good > from && bad < Number.POSITIVE_INFINITY) {
        // The power law fails at kinks and in rounding noise. Interpolation mostly does not, and halving never.
        const room = Math.log(Math.min(this.leeway, 4));
        const share = clamp((0.8 * room) / (room - Math.log(badLeeway)), 0.1, 0.9);
        wanted = lerp(good, bad, attempt > MOST_GUESSES ? 0.5 : share);
      } else {
        // Where the error falls more slowly than its order says, each failure shortens the span by more.
        const margin = (nearEnough / 4) * (good > from ? 1 : attempt * attempt);
        wanted = from + (to - from) * clamp(leeway * (1 - margin), 1 / 16, 4);
        if (good > from) continue;
      }
      const favourite = this.favouriteNear(wanted, good, bad, from);
      if (favourite > good) wanted = favourite;
      else if (bad <= reach || (good > from && wanted <= reach && attempt <= MOST_GUESSES)) return good;
      else if (to === good && this.isFavoured(good)) wanted = lerp(good, reach, 0.9);
    }
  }

  private keep(leeway: number, wasGuessed: boolean): void {
    const { gauges, errors } = this;
    this.leeway = leeway;
    this.wasGuessed = wasGuessed;
    for (let i = 0; i < gauges.length; i++) errors[i] = gauges[i].error;
  }

  /** Below 1 if the span breaks a bound. */
  private leewayOf(from: number, to: number): number {
    const { gauges } = this;
    const isAllowed = this.meter.measure(from, to);
    let least = Number.POSITIVE_INFINITY;
    for (let i = 0; i < gauges.length; i++) {
      const { allowed, error, order } = gauges[i];
      const room = error === 0 ? Number.POSITIVE_INFINITY : allowed / error || 0;
      const factor = order === 2 ? Math.sqrt(room) : order === 4 ? Math.sqrt(Math.sqrt(room)) : room ** (1 / order);
      if (factor < least) {
        least = factor;
        this.tightest = gauges[i];
      }
    }
    return isAllowed ? least : Math.min(least, 0.995);
  }

  private isFavoured(key: number): boolean {
    return this.favoured[this.cursor.firstAbove(key) - 1] === key;
  }

  /** The favoured key strictly between `low` and `high` that is nearest to `wanted`, if it is near; otherwise `low`. */
  private favouriteNear(wanted: number, low: number, high: number, from: number): number {
    const { favoured } = this;
    const above = this.cursor.firstAbove(wanted);
    const early =
      above > 0 && favoured[above - 1] > Math.max(low, lerp(from, wanted, 0.85)) ? favoured[above - 1] : low;
    if (!(above < favoured.length && favoured[above] < high)) return early;
    return early > low && wanted - early < favoured[above] - wanted ? early : favoured[above];
  }
}
