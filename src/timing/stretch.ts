// Stretches, laps and reversal, for every timing: it plans forwards from 0, and its plan is laid along the stretch.

import { breaksBetween } from '../arc-length/junctions.js';
import { distanceOnLap } from '../arc-length/laps.js';
import { snapTo, unwrappedDistanceOf } from '../arc-length/named-place.js';
import { brief } from '../base/problem.js';
import { EPSILON } from '../numerics/scalar.js';
import type { Place } from '../schema/places.js';
import { Motion } from './motion.js';
import type { Planning } from './planning.js';

/** The way between two unwrapped distances. *Progress* along it runs from 0 to `length`, whichever way it goes. */
export class Stretch {
  readonly direction: 1 | -1;
  readonly length: number;

  constructor(
    readonly from: number,
    readonly to: number,
  ) {
    this.direction = to < from ? -1 : 1;
    this.length = Math.abs(to - from);
  }

  /** Outside [0, length] for a distance that the stretch does not pass. */
  progressAt(distance: number): number {
    return this.direction * (distance - this.from) + 0;
  }

  /** Exact at both ends. */
  distanceAt(progress: number): number {
    if (progress === this.length) return this.to;
    const distance = this.from + this.direction * progress;
    // Rounding must not carry a place on the stretch past its end.
    return progress < this.length && this.direction * (distance - this.to) > 0 ? this.to : distance;
  }

  /** The real motion of a plan whose distances are progress. */
  lay(plan: Motion): Motion {
    if (this.from === 0 && this.direction > 0) return plan;
    const motion = new Motion(this.distanceAt(plan.distances[0]));
    motion.cost = plan.cost;
    plan.phases.forEach((phase, i) => {
      motion.add(phase, this.distanceAt(plan.distances[i + 1]), plan.times[i + 1], this.direction * plan.scales[i]);
    });
    return motion;
  }
}

/** The unwrapped distance of the place in a timing's `field`, such as `stops/2`. */
export function readPlace(place: Place, field: string, { path, pointer }: Planning): number {
  return unwrappedDistanceOf(place, path, `${pointer}/${field}`);
}

/**
 * The end of a way that runs `towards` another distance. Where that end is a corner or a jump, it is moved in by a
 * rounding, so that the motion does not show for an instant the side that it never travels.
 */
function keepToSide(end: number, towards: number, { path, budget }: Planning): number {
  const step = 4 * EPSILON * Math.max(Math.abs(end), path.length);
  if (Math.abs(towards - end) <= 4 * step) return end;
  budget.spend(20 * path.cost);
  const inside = towards > end ? end + step : end - step;
  return breaksBetween(path, distanceOnLap(path, end), distanceOnLap(path, inside)) ? inside : end;
}

/**
 * Moves in, likewise, those of a run of distances at which the motion turns back, or sets out or ends going backwards, with
 * any pauses there. Going forwards, the ends are moved only with `bothEnds`: otherwise they show the side that leaves a
 * corner, as any row there does.
 */
export function keepToSides(distances: number[], bothEnds: boolean, planning: Planning): void {
  let [arrival, direction] = [0, 0];
  for (let i = 1; i < distances.length; i++) {
    const next = Math.sign(distances[i] - distances[i - 1]);
    if (next === 0) continue;
    if (direction === 0 ? bothEnds || next < 0 : next !== direction)
      distances.fill(keepToSide(distances[i - 1], distances[i], planning), arrival, i);
    [arrival, direction] = [i, next];
  }
  if (arrival > 0 && (bothEnds || direction < 0))
    distances.fill(keepToSide(distances[arrival], distances[arrival - 1], planning), arrival);
}

/** The stretch between a timing's `from` and `to`, which default to the curve's ends. */
export function readStretch(ends: { from?: Place; to?: Place }, planning: Planning): Stretch {
  const { path, pointer, warnings } = planning;
  const from = ends.from ? readPlace(ends.from, 'from', planning) : 0;
  const to = snapTo(from, ends.to ? readPlace(ends.to, 'to', planning) : path.length, path);
  if (to === from && path.length > 0) {
    const remedy = path.closed ? 'For a lap, put "to" one length further.' : 'To go backwards, put "to" before "from".';
    const detail = `The stretch starts and ends at distance ${brief(from)}, so nothing moves. ${remedy}`;
    warnings.push({ code: 'empty_stretch', detail, pointer: `${pointer}/${ends.to ? 'to' : 'from'}` });
  }
  if (!ends.from && !ends.to) return new Stretch(from, to);
  return new Stretch(keepToSide(from, to, planning), keepToSide(to, from, planning));
}
