import { SMOOTH_TURN } from '../arc-length/junctions.js';
import { brief } from '../base/problem.js';
import { FLOAT64, roundTowards } from '../numerics/grid.js';
import { alignSigns } from '../numerics/quaternion.js';
import type { Frames } from '../orientation/frames.js';
import { Baker } from './baker.js';
import { chooseKeys, type KeyChoice, maxErrorOf } from './keys.js';
import { type Bound, unreachable } from './partition.js';
import type { Timeline } from './timeline.js';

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
    if (jumps && gap > choice.maxError && grid !== FLOAT64) {
      const reason = `in ${grid.name}, whose times are too coarse for the jump at distance ${brief(junction.distance)}; bake each part of the path apart, or ask for unrounded JSON or binary`;
      throw unreachable({ value: choice.maxError, pointer: '/maxError' }, reason, gap);
    }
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
  const value = maxErrorOf(choice);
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
