// The directions that a request gives as up.

import { distanceOfPlace, pointerToKey, snapTo } from '../arc-length/named-place.js';
import { newSpot } from '../arc-length/path.js';
import type { Budget } from '../base/budget.js';
import { enforce } from '../base/limits.js';
import { brief, Problem } from '../base/problem.js';
import { coordinatesOf } from '../curves/points.js';
import { unit3, type Vector3 } from '../numerics/quaternion.js';
import type { Point } from '../schema/curves.js';
import type { Orientation } from '../schema/orientation.js';
import { leanOf, unwound, VERTICAL } from './frame.js';
import { Profile } from './profile.js';
import type { Transport } from './transport.js';

export function readUp(up: Point, pointer: string): Vector3 {
  const given = coordinatesOf(up, pointer);
  if (given.length >= 2 && given.length <= 3 && given.some((value) => value !== 0))
    return unit3([given[0], given[1], given[2] ?? 0]);
  const detail = `up is [${given}]; it must be a direction in 2 or 3 dimensions, and not zero.`;
  throw new Problem('invalid_option', detail, pointer);
}

/**
 * The twist, by distance, that brings transported frames nearest to each of a request's `ups`. A key whose up lies
 * along the tangent asks for nothing; if all do, there is no profile.
 */
export function bankingOf({ ups = [] }: Orientation, transport: Transport, budget: Budget): Profile | undefined {
  const { path } = transport;
  enforce(ups.length, budget.limits.controlPoints, 'ups', '/orientation/ups');
  budget.spend(10 * ups.length * path.cost);
  const profile = new Profile([], []);
  const spot = newSpot();
  let previous = 0;
  for (const [i, key] of ups.entries()) {
    const pointer = `/orientation/ups/${i}`;
    const distance = snapTo(previous, distanceOfPlace(key, path, pointer), path);
    if (distance < previous) {
      const detail = `ups must go forwards, but distance ${brief(distance)} follows ${brief(previous)}.`;
      throw new Problem('invalid_option', detail, pointerToKey(key, pointer));
    }
    previous = distance;
    path.spotAtDistance(distance, spot);
    const frame = transport.frameAt(transport.cellAt(spot.piece, spot.x), spot.x);
    const { twist, tilt } = leanOf(frame, readUp(key.up, `${pointer}/up`));
    if (tilt <= VERTICAL) continue;
    profile.keys.push(distance);
    profile.angles.push(unwound(twist, profile.angles.at(-1) ?? 0));
  }
  return profile.keys.length > 0 ? profile : undefined;
}
