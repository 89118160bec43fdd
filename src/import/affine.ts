// Affine maps of space. A map of the plane is one that leaves z alone.

import { cross, dot3, normalise, type Quaternion, rotate, type Vector3 } from '../numerics/quaternion.js';

/** Where the three axes and the origin go. */
export type Affine = readonly [Vector3, Vector3, Vector3, Vector3];

export const X: Vector3 = [1, 0, 0];
export const Y: Vector3 = [0, 1, 0];
export const Z: Vector3 = [0, 0, 1];
export const IDENTITY: Affine = [X, Y, Z, [0, 0, 0]];

/** In the order of SVG's `matrix()`: the x axis, the y axis, the origin. */
export const planar = (a: number, b: number, c: number, d: number, e = 0, f = 0): Affine => [
  [a, b, 0],
  [c, d, 0],
  Z,
  [e, f, 0],
];

export const translation = ([x, y, z = 0]: readonly number[]): Affine => [X, Y, Z, [x, y, z]];

export const scaling = ([x, y, z = 1]: readonly number[]): Affine => [[x, 0, 0], [0, y, 0], [0, 0, z], IDENTITY[3]];

/** From the x axis towards the y axis. Whole quarter turns are exact. */
export function turnByDegrees(degrees: number): Affine {
  const angle = ((degrees % 360) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)].map((value) =>
    degrees % 90 === 0 ? Math.round(value) : value,
  );
  return planar(cos, sin, -sin, cos);
}

/** A quaternion of all zeros is no turn. */
export function rotation(turn: Quaternion): Affine {
  if (turn.every((value) => value === 0)) return IDENTITY;
  const unit = normalise(turn);
  return [rotate(unit, X), rotate(unit, Y), rotate(unit, Z), IDENTITY[3]];
}

/** An offset or a direction, in as many dimensions as it was given. No coordinate is −0. */
export function mapVector(map: Affine, vector: readonly number[]): number[] {
  const [x, y, z = 0] = vector;
  return vector.map((_, axis) => map[0][axis] * x + map[1][axis] * y + map[2][axis] * z + 0);
}

export function mapPoint(map: Affine, point: readonly number[]): number[] {
  return mapVector(map, point).map((value, axis) => value + map[3][axis]);
}

/** The last map acts first. */
export function compose(...maps: Affine[]): Affine {
  return maps.reduce(
    (outer, [x, y, z, origin]) =>
      [mapVector(outer, x), mapVector(outer, y), mapVector(outer, z), mapPoint(outer, origin)] as unknown as Affine,
  );
}

/** `map`, with `pivot` in place of the origin as the point that it turns and scales about. */
export const about = (pivot: readonly number[], map: Affine): Affine =>
  compose(translation(pivot), map, translation(pivot.map((value) => -value)));

/** Negative for a mirror image. */
export const determinant = ([x, y, z]: Affine): number => dot3(cross(x, y), z);

export const isIdentity = (map: Affine): boolean =>
  map.every((column, i) => column.every((value, axis) => value === IDENTITY[i][axis]));

/** The unit vector that a direction turns into, unless the map flattens it. */
export function mapDirection(map: Affine, direction: Vector3): number[] | undefined {
  const mapped = mapVector(map, direction);
  const size = Math.hypot(...mapped);
  return size > 0 && Number.isFinite(size) ? mapped.map((value) => value / size) : undefined;
}

/** A point with handles, which are offsets from it. */
export type HandleNode = Record<'position' | 'in' | 'out', number[]>;

export function mapNode(map: Affine, node: Record<keyof HandleNode, readonly number[]>): HandleNode {
  return { position: mapPoint(map, node.position), in: mapVector(map, node.in), out: mapVector(map, node.out) };
}
