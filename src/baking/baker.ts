import type { Breaks } from './breaks.js';
import type { Gauge } from './gauge.js';
import type { KeyColumns, Keyframes } from './keyframes.js';
import { type Approximation, END, START } from './meter.js';
import type { Sketch } from './sketch/sketch.js';
import type { Truth } from './truth.js';

/** Up to this 1 − cos(θ), three terms of a series give slerp's weights to 2e-10 (Eberly 2011). */
const SMALL_VERSINE = 0.01;

/** For each row of a look, the share of the span that has gone by. */
const shares = new Float64Array(6);

/** sin(xθ) / sin(θ), given a small 1 − cos(θ). */
function slerpWeight(x: number, versine: number): number {
  const square = x * x;
  const inner = 1 + (9 - square) * (versine * (1 / 21));
  return x * (1 + (1 - square) * (versine * (1 / 3)) * (1 + (4 - square) * (versine * 0.1) * inner));
}

/** One span of a bake at a time, blended as the player does it, and compared with the truth. */
export class Baker implements Approximation {
  readonly gauges: readonly Gauge[];
  shortcut?: Sketch;
  /** The span's keys are rows 0 and 1. */
  private readonly keys: KeyColumns;
  /** The velocity on leaving row 0, before `keepDirection`. */
  private readonly leaving: Float64Array;
  private from = Number.NaN;
  private to = Number.NaN;

  /** An error of `rotation` is twice the difference of two unit quaternions: about the angle between them. */
  constructor(
    private readonly keyframes: Keyframes,
    private readonly breaks: Breaks,
    private readonly truth: Truth,
    readonly cost: number,
    private readonly position: Gauge,
    private readonly rotation?: Gauge,
  ) {
    this.gauges = rotation ? [position, rotation] : [position];
    this.keys = keyframes.allocate(2);
    this.leaving = this.keys.outVelocity.slice(this.keys.outVelocity.length / 2);
  }

  open(times: Float64Array): void {
    const { keyframes, truth, keys, leaving, breaks, position, rotation } = this;
    const from = times[START];
    const to = times[END];
    // Most spans start where the last one started or ended, and that key is known.
    const first = from === this.from || from === this.to ? START + 1 : START;
    truth.look(times, first, END + 1 - first);
    if (from !== this.from) {
      if (first === START) keyframes.write(times, START, truth, 0, keys, 0);
      else this.moveOn();
      for (let axis = 0; axis < leaving.length; axis++) leaving[axis] = keys.outVelocity[axis];
    }
    this.from = from;
    this.to = to;
    keyframes.write(times, END, truth, END - first, keys, 1);
    if (keyframes.style.isCubic) {
      for (let axis = 0; axis < leaving.length; axis++) keys.outVelocity[axis] = leaving[axis];
      keyframes.keepDirection(keys, 0, to - from);
    }
    const leap = to - from <= breaks.longestLeap ? breaks.leapOver(from, to) : undefined;
    position.isBoundInside = leap !== 'all';
    if (rotation) rotation.isBoundInside = leap === undefined;
    this.writeErrors(times, first, END + 1 - first);
  }

  compare(times: Float64Array, first: number, count: number): void {
    this.truth.look(times, first, count);
    this.writeErrors(times, first, count);
  }

  /** Makes the last span's end the start. */
  private moveOn(): void {
    const { position, outVelocity, rotation } = this.keys;
    moveUp(position);
    moveUp(outVelocity);
    moveUp(rotation);
    this.position.copyRow(END, START);
    this.rotation?.copyRow(END, START);
  }

  private writeErrors(times: Float64Array, first: number, count: number): void {
    const { from, to } = this;
    for (let row = 0; row < count; row++) shares[row] = to > from ? (times[first + row] - from) / (to - from) : 0;
    if (this.keyframes.style.isCubic) this.writeCubicErrors(first, count);
    else this.writeLinearErrors(first, count);
    if (this.rotation) this.writeRotationErrors(this.rotation.errors, first, count);
  }

  private writeLinearErrors(first: number, count: number): void {
    const { position } = this.keys;
    const { positions } = this.truth;
    const { errors, perUnit } = this.position;
    const dimension = position.length >> 1;
    for (let axis = 0; axis < dimension; axis++) {
      const start = position[axis];
      const chord = position[dimension + axis] - start;
      for (let row = 0, at = axis; row < count; row++, at += dimension)
        errors[first * dimension + at] = perUnit * (start - positions[at] + shares[row] * chord);
    }
  }

  private writeCubicErrors(first: number, count: number): void {
    const { position, inVelocity, outVelocity } = this.keys;
    const { positions } = this.truth;
    const { errors, perUnit } = this.position;
    const dimension = position.length >> 1;
    const seconds = this.to - this.from;
    for (let axis = 0; axis < dimension; axis++) {
      const start = position[axis];
      const chord = position[dimension + axis] - start;
      const lead = seconds * outVelocity[axis] - chord;
      const lag = chord - seconds * inVelocity[dimension + axis];
      for (let row = 0, at = axis; row < count; row++, at += dimension) {
        const x = shares[row];
        errors[first * dimension + at] =
          perUnit * (start - positions[at] + x * (chord + (1 - x) * (lead + x * (lag - lead))));
      }
    }
  }

  private writeRotationErrors(errors: Float64Array, first: number, count: number): void {
    const { rotation } = this.keys;
    const { rotations } = this.truth;
    const x0 = rotation[0];
    const y0 = rotation[1];
    const z0 = rotation[2];
    const w0 = rotation[3];
    const x1 = rotation[4];
    const y1 = rotation[5];
    const z1 = rotation[6];
    const w1 = rotation[7];
    const apart = (x1 - x0) ** 2 + (y1 - y0) ** 2 + (z1 - z0) ** 2 + (w1 - w0) ** 2;
    const together = (x1 + x0) ** 2 + (y1 + y0) ** 2 + (z1 + z0) ** 2 + (w1 + w0) ** 2;
    const versine = (2 * apart) / (apart + together);
    const angle = versine > SMALL_VERSINE ? Math.acos(1 - versine) : 0;
    for (let row = 0, at = 0; row < count; row++, at += 4) {
      const share = shares[row];
      const ofFirst = angle === 0 ? slerpWeight(1 - share, versine) : Math.sin((1 - share) * angle);
      const ofSecond = angle === 0 ? slerpWeight(share, versine) : Math.sin(share * angle);
      const x = ofFirst * x0 + ofSecond * x1;
      const y = ofFirst * y0 + ofSecond * y1;
      const z = ofFirst * z0 + ofSecond * z1;
      const w = ofFirst * w0 + ofSecond * w1;
      const trueX = rotations[at];
      const trueY = rotations[at + 1];
      const trueZ = rotations[at + 2];
      const trueW = rotations[at + 3];
      const ofBlend = 2 / Math.sqrt(x * x + y * y + z * z + w * w);
      const ofTruth = x * trueX + y * trueY + z * trueZ + w * trueW < 0 ? -2 : 2;
      errors[4 * first + at] = ofBlend * x - ofTruth * trueX;
      errors[4 * first + at + 1] = ofBlend * y - ofTruth * trueY;
      errors[4 * first + at + 2] = ofBlend * z - ofTruth * trueZ;
      errors[4 * first + at + 3] = ofBlend * w - ofTruth * trueW;
    }
  }
}

/** Copies the second row of a column of two over the first. */
function moveUp(column: Float64Array): void {
  const width = column.length >> 1;
  for (let i = 0; i < width; i++) column[i] = column[width + i];
}
