import { Problem } from '../base/problem.js';
import { clamp, EPSILON } from '../numerics/scalar.js';
import type { Place } from '../schema/places.js';
import type { Path } from './path.js';

const KEYS = ['distance', 'fraction', 'parameter'] as const;

/** The pointer to the key by which the place at `pointer` is given. */
export function pointerToKey(place: Place, pointer: string): string {
  return `${pointer}/${KEYS.find((key) => place[key] !== undefined)}`;
}

/** The distance of a place that a request names. It may lie past an end by the tolerance, and no more. */
export function distanceOfPlace(place: Place, path: Path, pointer: string): number {
  const given = KEYS.filter((key) => place[key] !== undefined);
  if (given.length !== 1) {
    const detail = `A place needs exactly one of ${KEYS.join(', ')}, but this has ${given.join(' and ') || 'none'}.`;
    throw new Problem('invalid_request', detail, pointer);
  }
  const [key] = given;
  const value = place[key] as number;
  const [low, high] = key === 'parameter' ? path.domain : [0, key === 'fraction' ? 1 : path.length];
  const slack = key === 'distance' ? path.tolerance * high : 8 * EPSILON * Math.max(Math.abs(low), Math.abs(high));
  if (value < low - slack || value > high + slack) {
    throw new Problem(
      'invalid_place',
      `${key} ${value} is off the curve, which runs from ${low} to ${high}.`,
      `${pointer}/${key}`,
    );
  }
  if (key === 'parameter') return path.distanceAtParameter(value);
  return clamp(key === 'fraction' ? value * path.length : value, 0, path.length);
}

/** `distance`, or `previous` if the two are the same place to within the accuracy of the table. */
export function snapTo(previous: number, distance: number, path: Path): number {
  return Math.abs(distance - previous) <= path.doubt ? previous : distance;
}
