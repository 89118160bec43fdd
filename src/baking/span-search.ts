import { clamp, lerp } from '../numerics/scalar.js';
import { Cursor } from './cursor.js';
import type { Gauge } from './gauge.js';
import type { Meter } from './meter.js';

export const P = { first: 2, aim: 0.25, share: 0.8, quit: 1, probe: 1, near: 0.85, keep: 1, lo: 0.7, hi: 1.5, pow: 1, caution: 0.4, sharp: 0.005, interest: 0.8 };
/** Finds, from a given key, about the longest span that keeps every bound. */
export class SpanSearch {
  /** A span within this share of the longest possible is long enough. */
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
    meter.sharpness = P.sharp; meter.interest = P.interest;
    this.cursor = new Cursor(favoured);
    [this.tightest] = gauges;
  }

  /** The span's end, no later than `stop`; `from` if even one step of the grid is too long. */
  longestSpan(from: number, stop: number, guess: number): number {
    const { grid } = this.meter.clock;
    const { nearEnough, gauges } = this;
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
      const width = to - from;
      if (leeway >= 1) {
        good = to;
        this.leeway = leeway;
        this.wasGuessed = attempt === 1;
        for (let i = 0; i < gauges.length; i++) this.errors[i] = gauges[i].error;
        if (to === stop) return stop;
        if (stop < bad && from + width * Math.min(leeway, 4) >= stop) {
          wanted = stop;
          continue;
        }
        if (leeway < 1 + nearEnough * (attempt === 1 ? P.first : 1)) return good;
        wanted = from + width * Math.min(leeway * (1 - nearEnough * P.aim), 4);
        if (bad === Number.POSITIVE_INFINITY) continue;
      } else {
        // Where the error falls more slowly than its order says, each failure shortens the span by more.
        wanted = from + width * clamp(leeway * (1 - nearEnough * P.aim * (good > from ? 1 : attempt * attempt)), 1 / 16, 1);
        bad = to;
        badLeeway = leeway;
      }

      const reach = good + nearEnough * (good - from);
      if (good > from) {
        // The power law fails at kinks and in rounding noise. Interpolation mostly does not, and halving never.
        const share = Math.log(Math.min(this.leeway, 4)) / Math.log(Math.min(this.leeway, 4) / badLeeway);
        wanted = lerp(good, bad, attempt > 5 ? 0.5 : clamp(share * P.share, 0.1, 0.9));
      }
      const favourite = this.favouriteNear(wanted, good, bad, from);
      if (favourite > good) wanted = favourite;
      else if (bad <= reach || (wanted <= reach && attempt <= 5 && P.quit)) return good;
      else if (to === good && P.probe && this.isFavoured(good)) wanted = lerp(good, reach, 0.9);
    }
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
    const early = above > 0 && favoured[above - 1] > Math.max(low, lerp(from, wanted, P.near)) ? favoured[above - 1] : low;
    if (!(above < favoured.length && favoured[above] < high)) return early;
    return early > low && wanted - early < favoured[above] - wanted ? early : favoured[above];
  }
}
