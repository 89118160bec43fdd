// Points, directions and turns in the curve's own space.

import { type Draft, isDraft, listOf } from './request/pointer.js';

/** Any number of coordinates. Those that a vector lacks count as zero. */
export type Vector = readonly number[];

export const AXES: Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
export const AXIS_NAMES = 'xyz';

/** a + times · b, with as many coordinates as a. */
export const plus = (a: Vector, b: Vector, times = 1): number[] => a.map((value, i) => value + times * (b[i] ?? 0));

export const scaled = (vector: Vector, factor: number): number[] => vector.map((value) => value * factor);

export const dot = (a: Vector, b: Vector): number => a.reduce((sum, value, i) => sum + value * (b[i] ?? 0), 0);

export const inSpace = ([x, y = 0, z = 0]: Vector): Vector => [x, y, z];

export const cross = ([a, b, c]: Vector, [x, y, z]: Vector): Vector => [b * z - c * y, c * x - a * z, a * y - b * x];

/** Turns by a quaternion (x, y, z, w) of any size. All zeros is no turn. */
export function turned(vector: Vector, quaternion: Vector): number[] {
  const rotation = scaled(quaternion, 1 / (Math.hypot(...quaternion) || 1));
  const across = cross(rotation, inSpace(vector));
  return plus(plus(vector, across, 2 * rotation[3]), cross(rotation, across), 2);
}

export const reversed = ([x, y, z, w]: Vector): Vector => [-x, -y, -z, w];

/** The keys of a point that is spelt as an object, in the order of its axes. */
export const coordinateKeysOf = (point: Draft): string[] =>
  [...'xyzw'].map((name) => (name in point ? name : name.toUpperCase())).filter((key) => key in point);

/** The numbers of a point or a quaternion in any spelling; `undefined` if it is malformed. */
export function coordinatesOf(point: unknown): Vector | undefined {
  const values = isDraft(point) ? coordinateKeysOf(point).map((key) => point[key]) : listOf(point);
  return values.length > 0 && values.every(Number.isFinite) ? (values as number[]) : undefined;
}
