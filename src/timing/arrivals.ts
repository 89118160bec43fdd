// When a motion first comes to a place. Times count from its start, and are NaN if it never does.

import type { Path } from '../arc-length/path.js';
import { clamp, EPSILON } from '../numerics/scalar.js';
import type { Motion } from './motion.js';

/** For an unwrapped distance, which names one lap. */
export function arrivalAt(motion: Motion, path: Path, distance: number): number {
  const [least, most] = motion.range;
  const rounding = 4 * EPSILON * Math.max(-least, most - path.length, 0);
  const slack = path.tolerance * path.length + rounding;
  if (distance < least - slack || distance > most + slack) return Number.NaN;
  return motion.timeAt(clamp(distance, least, most), path.doubt + rounding);
}

/** For a distance from 0 to the length, on whichever lap comes first. */
export function arrivalOnAnyLap(motion: Motion, path: Path, distance: number): number {
  const { closed, length } = path;
  if (!closed || length === 0) return arrivalAt(motion, path, distance);
  // The two ends are one place, but a motion that passes both is at the end only when it has come round.
  if (Math.min(distance, length - distance) <= path.tolerance * length) {
    const own = arrivalAt(motion, path, distance);
    if (!Number.isNaN(own)) return own;
  }
  const lap = Math.ceil((motion.distances[0] - distance) / length);
  const ahead = arrivalAt(motion, path, distance + lap * length);
  const behind = arrivalAt(motion, path, distance + (lap - 1) * length);
  return behind < ahead || Number.isNaN(ahead) ? behind : ahead;
}
