import { Heading, type Side } from '../arc-length/heading.js';
import { newSpot } from '../arc-length/path.js';
import { alignSigns, angleApart, type Quaternion } from '../numerics/quaternion.js';
import { shareOf } from '../numerics/scalar.js';
import { separation } from '../numerics/vector.js';
import type { Frames } from '../orientation/frames.js';
import { blendCubic, blendLinear, slerp } from '../player/blend.js';
import { newState } from '../timing/motion.js';
import type { Moment, Timeline } from './timeline.js';
import { type Focus, worstError } from './worst-error.js';

/** The share of the duration within which distances, and so tangents, can no longer be told apart. */
const INSTANT = 1e-10;

/** Makes keyframes, rounded as they will be delivered, and measures the spans between them as the player blends them. */
export class Baker {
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
    const errorOf = (share: number, time: number): number => {
      timeline.budget.spend(frames.cost);
      slerp(rotations, 0, share, blended);
      return angleApart([blended[0], blended[1], blended[2], blended[3]], this.rotationAt(time, frames));
    };
    const errorAt = (time: number): number => errorOf(shareOf(time, from, to), time);
    // A turn too quick for the table, or the grid, to follow is a corner too.
    const isCorner =
      to - from <= INSTANT * timeline.motion.duration || to <= (this.turnings.get(from) ?? timeline.grid.next(from, 1));
    if (isCorner) return Math.max(errorOf(0, timeline.timeOfKey(from)), errorOf(1, timeline.timeOfKey(to)));
    return worstError(timeline, from, to, { errorAt, focus, samples: 8 });
  }
}
