/** Rows of samples that measuring a span may use. */
export const ROWS = 168;

// A part of a span is sampled at z = −1, −NODE, 0, NODE and 1: the Lobatto points, which no even wave can hide from.
export const NODE = Math.sqrt(3 / 7);
const PER_BULGE = 1 / (1 - NODE * NODE);

/** The bound that a request sets on one kind of error. */
export interface Bound {
  value: number;
  /** The request's field that sets it. */
  pointer: string;
}

/** One kind of error of a table, such as that of the position: its samples in a span, and what they imply between them. */
export class Gauge {
  /** The error at each row's time, as a vector. */
  readonly errors: Float64Array;
  readonly perUnit: number;
  /** Whether the error is bounded between the keys of the span in hand, or only at them. */
  isBoundInside = true;
  /** In the span in hand: the largest sample, and a bound on the error in the parts that are settled. */
  highest = 0.5;
  error = 0.5;
  /** The largest error of the spans that were kept. */
  record = 0;

  constructor(
    readonly bound: Bound,
    /** What the size of an error vector may be. */
    readonly allowed: number,
    /** The error grows with this power of a span's width. */
    readonly order: number,
    /** Errors below this are rounding in the truth itself. */
    readonly noise: number,
    private readonly width: number,
    /** Errors are kept in this unit, so that their squares neither overflow nor underflow. */
    readonly unit = 1,
  ) {
    this.errors = new Float64Array(ROWS * width);
    this.perUnit = 1 / unit;
  }

  copyRow(from: number, to: number): void {
    const { errors, width } = this;
    for (let axis = 0; axis < width; axis++) errors[to * width + axis] = errors[from * width + axis];
  }

  sizeAt(row: number): number {
    const { errors, width } = this;
    let sum = 0;
    for (let at = row * width; at < (row + 1) * width; at++) sum += errors[at] * errors[at];
    return this.unit * Math.sqrt(sum);
  }

  /**
   * Bounds the error on a part, from the rows of its ends and its three inner rows, and raises `highest`. The quartic
   * through the samples is the parabola through the ends and the middle, plus (1 − z²)(b·z + c·z²). A term d·z³ that it
   * lacks there would add at most 0.09·|d|, and |d| is taken to be up to 2.2·|c| + 0.44·|b|: several times what it is
   * where the error is smooth.
   */
  boundOn(left: number, inner: number, right: number): number {
    const { errors, width } = this;
    let left2 = 0;
    let right2 = 0;
    let early2 = 0;
    let middle2 = 0;
    let late2 = 0;
    let rise2 = 0;
    let b2 = 0;
    let c2 = 0;
    for (let axis = 0; axis < width; axis++) {
      const atLeft = errors[left * width + axis];
      const atRight = errors[right * width + axis];
      const early = errors[inner * width + axis];
      const middle = errors[(inner + 1) * width + axis];
      const late = errors[(inner + 2) * width + axis];
      const mean = (atLeft + atRight) / 2;
      const rise = (atRight - atLeft) / 2;
      const b = ((late - early) * (0.5 / NODE) - rise) * PER_BULGE;
      const c = (((late + early) / 2 - mean) * PER_BULGE - (middle - mean)) * (1 / (NODE * NODE));
      left2 += atLeft * atLeft;
      right2 += atRight * atRight;
      early2 += early * early;
      middle2 += middle * middle;
      late2 += late * late;
      rise2 += rise * rise;
      b2 += b * b;
      c2 += c * c;
    }
    const end2 = Math.max(left2, right2);
    const highest = this.unit * Math.sqrt(Math.max(end2, early2, middle2, late2));
    if (!(highest <= this.highest)) this.highest = highest;
    // By the triangle inequality, the parabola's size is at most (1 − z²)·middle + z²·end + |z|(1 − |z|)·rise.
    const middle = Math.sqrt(middle2);
    const rise = Math.sqrt(rise2);
    const fall = middle + rise - Math.sqrt(end2);
    const b = Math.sqrt(b2);
    const c = Math.sqrt(c2);
    const gain = Math.min(peakOf(rise, fall) + 0.385 * b + 0.25 * c, peakOf(rise + b, fall - c));
    return this.unit * (middle + gain + 0.2 * c + 0.04 * b);
  }
}

/** The largest value of slope·z − fall·z² for z in [0, 1], where the slope is not negative. */
function peakOf(slope: number, fall: number): number {
  return slope < 2 * fall ? (slope * slope) / (4 * fall) : slope - fall;
}
