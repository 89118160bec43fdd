import { Heading, type Side } from '../arc-length/heading.js';
import { SMOOTH_TURN } from '../arc-length/junctions.js';
import { newSpot } from '../arc-length/path.js';
import { roundTowards } from '../numerics/grid.js';
import { alignSigns, angleApart, type Quaternion } from '../numerics/quaternion.js';
import { shareOf } from '../numerics/scalar.js';
import { separation } from '../numerics/vector.js';
import { blendCubic, blendLinear, slerp } from '../player/blend.js';
import { newState } from '../timing/motion.js';
import type { Frames } from './frames/frames.js';
import { chooseKeys, type KeyChoice } from './keys.js';
import type { Bound } from './partition.js';
import type { Moment, Timeline } from './timeline.js';
import { type Focus, worstError } from './worst-error.js';

export interface BakeOptions {
  isCubic: boolean;
  choice: KeyChoice;
  frames?: Frames;
  maxAngleError: number;
}

export interface Bake {
  time: Float64Array;
  position: Float64Array;
  inVelocity?: Float64Array;
  outVelocity?: Float64Array;
  rotation?: Float64Array;
  measuredError: number;
  measuredAngleError?: number;
}

/** A corner of this many radians gets a key even if the bound needs none. Lesser ones make up dense polylines. */
const KEYED_TURN = 0.02;
/** A corner is turned within this share of the duration: too brief to see, yet several steps of float32. */
const TURNING_TIME = 2 ** -20;

/** Makes keyframes, rounded as they will be delivered, and measures the spans between them as the player blends them. */
class Baker {
  /** For a key at which the velocity may jump: the times just before and just after. */
  private readonly sides = new Map<number, Pick<Moment, 'before' | 'time'>>();
  /** The first key of each span in which a corner is turned, with the last. */
  readonly turnings = new Map<number, number>();
  private readonly heading: Heading;
  private readonly spot = newSpot();
  private readonly state = newState();
  private readonly dimension: number;
  // The two keys of the span being measured, and the true and the blended value at one time.
  private readonly positions: Float64Array;
  private readonly velocities: Float64Array;
  private readonly rotations = new Float64Array(8);
  private readonly truth: Float64Array;
  private readonly blended: Float64Array;

  constructor(
    private readonly timeline: Timeline,
    private readonly isCubic: boolean,
  ) {
    const { path, moments, grid } = timeline;
    this.dimension = path.dimension;
    this.heading = new Heading(path);
    [this.positions, this.velocities] = [0, 1].map(() => new Float64Array(2 * path.dimension));
    [this.truth, this.blended] = [0, 1].map(() => new Float64Array(Math.max(4, path.dimension)));
    for (const { before, time } of moments) {
      const other = this.sides.get(grid.round(time)) ?? { before, time };
      this.sides.set(grid.round(time), { before: Math.min(before, other.before), time: Math.max(time, other.time) });
    }
  }

  private moveTo(time: number): void {
    const { motion, path } = this.timeline;
    motion.evaluate(motion.elapsedAt(time), this.state);
    path.spotAtDistance(this.state.distance, this.spot);
  }

  private writeRounded(values: ArrayLike<number>, width: number, factor: number, out: Float64Array, row: number): void {
    for (let i = 0; i < width; i++) out[row * width + i] = this.timeline.grid.round(factor * values[i]) + 0;
  }

  private positionAt(time: number): Float64Array {
    this.moveTo(time);
    this.timeline.path.pieces[this.spot.piece].position(this.spot.x, this.truth, 0);
    return this.truth;
  }

  private rotationAt(time: number, frames: Frames): Quaternion {
    this.moveTo(time);
    return frames.rotationAt(this.spot.piece, this.spot.x);
  }

  writePosition(key: number, out: Float64Array, row: number): void {
    this.writeRounded(this.positionAt(this.timeline.timeOfKey(key)), this.dimension, 1, out, row);
  }

  writeRotation(key: number, frames: Frames, out: Float64Array, row: number): void {
    this.writeRounded(this.rotationAt(this.timeline.timeOfKey(key), frames), 4, 1, out, row);
  }

  /** The velocity on leaving a key (1) or on arriving (−1). The first and the last key have only one. */
  writeVelocity(key: number, side: Side, out: Float64Array, row: number): void {
    const { timeline, state, spot } = this;
    const inward = key <= timeline.first ? 1 : key >= timeline.last ? -1 : side;
    this.moveTo(this.sides.get(key)?.[inward > 0 ? 'time' : 'before'] ?? timeline.timeOfKey(key));
    this.heading.evaluate(spot.piece, spot.x, 1, inward * state.speed < 0 ? -1 : 1);
    this.writeRounded(this.heading.tangent, this.dimension, state.speed, out, row);
  }

  positionError(from: number, to: number, focus: Focus): number {
    const { positions, velocities, blended, dimension, isCubic } = this;
    this.writePosition(from, positions, 0);
    this.writePosition(to, positions, 1);
    if (isCubic) {
      this.writeVelocity(from, 1, velocities, 0);
      this.writeVelocity(to, -1, velocities, 1);
    }
    const errorAt = (time: number): number => {
      const share = shareOf(time, from, to);
      if (isCubic) blendCubic(positions, velocities, velocities, dimension, 0, share, to - from, blended);
      else blendLinear(positions, dimension, 0, share, blended);
      return separation(blended, this.positionAt(time), dimension);
    };
    return worstError(this.timeline, from, to, { errorAt, focus, samples: isCubic ? 14 : 8 });
  }

  angleError(frames: Frames, from: number, to: number, focus: Focus): number {
    const { rotations, blended, timeline } = this;
    this.writeRotation(from, frames, rotations, 0);
    this.writeRotation(to, frames, rotations, 1);
    alignSigns(rotations);
    const errorAt = (time: number): number => {
      timeline.budget.spend(frames.cost);
      slerp(rotations, 0, shareOf(time, from, to), blended);
      return angleApart([blended[0], blended[1], blended[2], blended[3]], this.rotationAt(time, frames));
    };
    // A turn too quick for the grid to hold a key inside it is a corner too.
    const isCorner = to <= (this.turnings.get(from) ?? timeline.grid.next(from, 1));
    if (isCorner) return Math.max(errorAt(from), errorAt(to));
    return worstError(timeline, from, to, { errorAt, focus, samples: 8 });
  }
}

/** The times that get keys of their own. Records in `turnings` the spans in which corners are turned. */
function requiredKeys(
  timeline: Timeline,
  { choice, frames, maxAngleError }: BakeOptions,
  turnings: Map<number, number>,
): number[] {
  if (!('maxError' in choice)) return [];
  const { grid, motion, first, last } = timeline;
  const keys: number[] = [];
  for (const moment of timeline.moments) {
    const { junction, speedJumps, time, before } = moment;
    const { turn = 0, gap = 0 } = junction ?? {};
    const jumps = junction && gap > choice.maxError / 4 && gap > timeline.path.slack;
    if (jumps || (frames && turn > Math.min(Math.max(maxAngleError / 4, SMOOTH_TURN), maxAngleError / 2))) {
      const [early, late] = jumps
        ? timeline.sharpen(moment, junction)
        : [before - TURNING_TIME * motion.duration, time];
      const [from, to] = [Math.max(first, roundTowards(grid, early, -1)), Math.min(last, roundTowards(grid, late, 1))];
      keys.push(from, to);
      turnings.set(from, to);
    } else if (speedJumps || turn > KEYED_TURN) keys.push(time);
  }
  return keys;
}

/** Keyframes whose interpolation stays near the true position, and rotation, at the same time. */
export function bakeKeys(timeline: Timeline, options: BakeOptions): Bake {
  const { isCubic, choice, frames, maxAngleError } = options;
  const { dimension } = timeline.path;
  const baker = new Baker(timeline, isCubic);
  const value = 'maxError' in choice ? choice.maxError : Number.POSITIVE_INFINITY;
  const bounds: Bound[] = [
    { value, pointer: '/maxError', order: isCubic ? 4 : 2, errorOver: baker.positionError.bind(baker) },
  ];
  if (frames) {
    bounds.push({
      value: maxAngleError,
      pointer: '/orientation/maxAngleError',
      order: 2,
      errorOver: baker.angleError.bind(baker, frames),
    });
  }
  const required = requiredKeys(timeline, options, baker.turnings);
  const width = 1 + dimension * (isCubic ? 3 : 1) + (frames ? 4 : 0);
  const { keys, worst } = chooseKeys(timeline, choice, { bounds, required, width, extraKeys: 0 });

  const column = (size: number, write: (key: number, out: Float64Array, row: number) => void): Float64Array => {
    timeline.budget.spend(2 * keys.length * timeline.cost);
    const out = new Float64Array(keys.length * size);
    for (const [row, key] of keys.entries()) write(key, out, row);
    return out;
  };
  const bake: Bake = {
    time: Float64Array.from(keys),
    position: column(dimension, baker.writePosition.bind(baker)),
    measuredError: worst[0],
  };
  if (isCubic) {
    bake.inVelocity = column(dimension, (key, out, row) => baker.writeVelocity(key, -1, out, row));
    bake.outVelocity = column(dimension, (key, out, row) => baker.writeVelocity(key, 1, out, row));
  }
  if (frames) {
    bake.rotation = column(4, (key, out, row) => baker.writeRotation(key, frames, out, row));
    bake.measuredAngleError = worst[1];
    alignSigns(bake.rotation);
  }
  return bake;
}
