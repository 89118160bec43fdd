import { clamp } from '../numerics/scalar.js';
import type { SpanSearch } from './span-search.js';

/** Guesses how wide the next span can be, from those before it. */
export class Forecast {
  width = Number.POSITIVE_INFINITY;
  /** The width that the last span could have had, if its errors told. */
  private ideal = Number.NaN;
  /** The share by which a guess is held short. It grows while guesses fail. */
  private caution = 0.01;

  learn(width: number, wasStopped: boolean, { leeway, wasGuessed, nearEnough }: SpanSearch): void {
    // Much leeway in a span that could not be longer means that a kink ended it, and tells nothing.
    const ideal = wasStopped || leeway < 1.2 ? width * leeway : Number.NaN;
    // The bending, which goes with 1 / width², is taken to go on changing as it did.
    const growth = wasStopped ? Number.NaN : ideal / this.ideal;
    const trend = growth > 0 ? clamp(1 / Math.sqrt(Math.max(2 - growth * growth, 0)), 0.7, 1.5) : 1;
    this.caution = clamp((wasGuessed ? 0.85 : 2) * this.caution, 0.002, 0.4 * nearEnough);
    this.ideal = wasStopped ? Number.NaN : ideal;
    if (ideal > 0) this.width = ideal * trend * (1 - this.caution);
    else this.width = Math.min(this.width, 4 * width * leeway);
  }
}
