import { PANEL_SAMPLES, SAMPLE_SHARES } from '../../numerics/gauss.js';
import { lerp } from '../../numerics/scalar.js';
import { MAX_DIMENSION, norm } from '../../numerics/vector.js';

const firstDerivative = new Float64Array(MAX_DIMENSION);

/**
 * A stretch of curve Y(x) with no join or knot inside, over a local variable x in [0, 1] of its own.
 * A new kind of piece needs only `position` and `taylor`; the rest is there to be overridden for speed.
 */
export abstract class Piece {
  abstract readonly dimension: number;

  /** Work units for one evaluation. */
  get cost(): number {
    return 1;
  }

  /** About how much memory the piece holds. */
  get bytes(): number {
    return 200 + 40 * this.dimension;
  }

  /** The step in x that rounding can hide, around x. Beside an infinite speed, the curve moves visibly within it. */
  grainAt(_x: number): number {
    return 0;
  }

  abstract position(x: number, out: Float64Array, offset: number): void;

  /**
   * Writes the Taylor coefficients Y⁽ᵏ⁾(x) / k! for k = 1 to `order`, one vector after another.
   * Returns how many it wrote, which is never less than two if that many were asked for.
   */
  abstract taylor(x: number, order: number, out: Float64Array): number;

  /** |Y′(x)| */
  speed(x: number): number {
    this.taylor(x, 1, firstDerivative);
    return norm(firstDerivative, this.dimension);
  }

  /** The speeds at the samples of a Gauss panel over [from, to]. */
  speeds(from: number, to: number, out: Float64Array): void {
    for (let i = 0; i < PANEL_SAMPLES; i++) out[i] = this.speed(lerp(from, to, SAMPLE_SHARES[i]));
  }

  /** The positions at locals[first] to locals[end − 1], into the same rows of `out`. */
  positions(locals: Float64Array, first: number, end: number, out: Float64Array): void {
    for (let row = first; row < end; row++) this.position(locals[row], out, row * this.dimension);
  }
}

/** The position in an array of its own, for code outside the hot loops. */
export function pointOn(piece: Piece, x: number): Float64Array {
  const point = new Float64Array(piece.dimension);
  piece.position(x, point, 0);
  return point;
}
