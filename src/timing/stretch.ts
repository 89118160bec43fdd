// Stretches, laps and reversal, for every timing: it plans forwards from 0, and its plan is laid along the stretch.

import { snapTo, unwrappedDistanceOf } from '../arc-length/named-place.js';
import { brief } from '../base/problem.js';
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
    return progress === this.length ? this.to : this.from + this.direction * progress;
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
  return new Stretch(from, to);
}
