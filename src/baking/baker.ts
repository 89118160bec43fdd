import { slerp } from '../player/blend.js';
import type { Breaks } from './breaks.js';
import type { Gauge } from './gauge.js';
import type { KeyColumns, Keyframes } from './keyframes.js';
import { type Approximation, END, START } from './meter.js';
import type { Truth } from './truth.js';

/** Up to this 1 − cos(θ), three terms of a series give slerp's weights to 2e-10 (Eberly 2011). */
const SMALL_VERSINE = 0.01;

const blended = new Float64Array(4);

/** sin(xθ) / sin(θ), given 1 − cos(θ). */
function slerpWeight(x: number, versine: number): number {
  const square = x * x;
  const inner = 1 + (9 - square) * (versine / 21);
  return x * (1 + (1 - square) * (versine / 3) * (1 + (4 - square) * (versine / 10) * inner));
}

/** One span of a bake at a time, blended as the player does it, and compared with the truth. */
export class Baker implements Approximation {
  readonly gauges: readonly Gauge[];
  /** The span's keys are rows 0 and 1. */
  private readonly keys: KeyColumns;
  /** The velocity on leaving row 0, before `keepDirection`. */
  private readonly leaving: Float64Array;
  private from = Number.NaN;
  private to = Number.NaN;
  private versine = 0.5;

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
    if (rotation) {
      rotation.isBoundInside = leap === undefined;
      this.prepareSlerp();
    }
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

  private prepareSlerp(): void {
    const { rotation } = this.keys;
    let apart = 0;
    let together = 0;
    for (let i = 0; i < 4; i++) {
      apart += (rotation[i + 4] - rotation[i]) * (rotation[i + 4] - rotation[i]);
      together += (rotation[i + 4] + rotation[i]) * (rotation[i + 4] + rotation[i]);
    }
    this.versine = (2 * apart) / (apart + together);
  }

  private writeErrors(times: Float64Array, first: number, count: number): void {
    if (this.keyframes.style.isCubic) this.writeCubicErrors(times, first, count);
    else this.writeLinearErrors(times, first, count);
    if (this.rotation) this.writeRotationErrors(this.rotation.errors, times, first, count);
  }

  private writeLinearErrors(times: Float64Array, first: number, count: number): void {
    const { from, to } = this;
    const { position } = this.keys;
    const { positions } = this.truth;
    const { errors } = this.position;
    const dimension = position.length >> 1;
    const perUnit = 1 / this.position.unit;
    for (let row = 0; row < count; row++) {
      const share = to > from ? (times[first + row] - from) / (to - from) : 0;
      for (let axis = 0; axis < dimension; axis++) {
        const moved = share * (position[dimension + axis] - position[axis]);
        errors[(first + row) * dimension + axis] =
          perUnit * (position[axis] - positions[row * dimension + axis] + moved);
      }
    }
  }

  private writeCubicErrors(times: Float64Array, first: number, count: number): void {
    const { from, to } = this;
    const { position, inVelocity, outVelocity } = this.keys;
    const { positions } = this.truth;
    const { errors } = this.position;
    const dimension = position.length >> 1;
    const perUnit = 1 / this.position.unit;
    for (let row = 0; row < count; row++) {
      const elapsed = times[first + row] - from;
      const share = to > from ? elapsed / (to - from) : 0;
      const ofChord = share * share * (3 - 2 * share);
      const ofOut = elapsed * (1 - share) * (1 - share);
      const ofIn = elapsed * share * (share - 1);
      for (let axis = 0; axis < dimension; axis++) {
        const chord = position[dimension + axis] - position[axis];
        const moved = ofChord * chord + ofOut * outVelocity[axis] + ofIn * inVelocity[dimension + axis];
        errors[(first + row) * dimension + axis] =
          perUnit * (position[axis] - positions[row * dimension + axis] + moved);
      }
    }
  }

  private writeRotationErrors(errors: Float64Array, times: Float64Array, first: number, count: number): void {
    const { from, to, versine } = this;
    const { rotation } = this.keys;
    const { rotations } = this.truth;
    for (let row = 0; row < count; row++) {
      const share = to > from ? (times[first + row] - from) / (to - from) : 0;
      if (versine < SMALL_VERSINE) {
        const ofFirst = slerpWeight(1 - share, versine);
        const ofSecond = slerpWeight(share, versine);
        for (let i = 0; i < 4; i++) blended[i] = ofFirst * rotation[i] + ofSecond * rotation[i + 4];
      } else slerp(rotation, 0, share, blended);
      const x = blended[0];
      const y = blended[1];
      const z = blended[2];
      const w = blended[3];
      const at = 4 * row;
      const ofBlend = 2 / Math.sqrt(x * x + y * y + z * z + w * w);
      const ofTruth =
        x * rotations[at] + y * rotations[at + 1] + z * rotations[at + 2] + w * rotations[at + 3] < 0 ? -2 : 2;
      errors[4 * first + at] = ofBlend * x - ofTruth * rotations[at];
      errors[4 * first + at + 1] = ofBlend * y - ofTruth * rotations[at + 1];
      errors[4 * first + at + 2] = ofBlend * z - ofTruth * rotations[at + 2];
      errors[4 * first + at + 3] = ofBlend * w - ofTruth * rotations[at + 3];
    }
  }
}

/** Copies the second row of a column of two over the first. */
function moveUp(column: Float64Array): void {
  const width = column.length >> 1;
  for (let i = 0; i < width; i++) column[i] = column[width + i];
}
