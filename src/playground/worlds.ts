// The ways in which engines lay their axes on the screen. A request does not say: its numbers are the same in all.

import { type Draft, read } from './request/pointer.js';
import { coordinatesOf, type Vector } from './vectors.js';

interface Layout {
  title: string;
  dimension: number;
  /** The world's coordinates of a vector that goes so far to the right, upwards and towards the viewer. */
  fromScreen(right: number, up: number, near: number): Vector;
}

export const WORLDS = {
  line: { title: 'x', dimension: 1, fromScreen: (x, y) => [x, y, 0] },
  plane: { title: 'y up', dimension: 2, fromScreen: (x, y) => [x, y, 0] },
  page: { title: 'y down: SVG, Godot, Tiled', dimension: 2, fromScreen: (x, y) => [x, -y, 0] },
  yUp: { title: 'y up: Godot, three.js', dimension: 3, fromScreen: (x, y, z) => [x, y, z] },
  yUpLeft: { title: 'y up, left-handed: Unity', dimension: 3, fromScreen: (x, y, z) => [x, y, -z] },
  zUp: { title: 'z up: Blender', dimension: 3, fromScreen: (x, y, z) => [x, -z, y] },
  zUpLeft: { title: 'z up, left-handed: Unreal', dimension: 3, fromScreen: (x, y, z) => [x, z, y] },
} satisfies Record<string, Layout>;

export type World = keyof typeof WORLDS;

export const isWorld = (name: unknown): name is World => typeof name === 'string' && Object.hasOwn(WORLDS, name);

/** Beyond three dimensions, the first three are shown. */
export function worldsFor(dimension: number): World[] {
  return (Object.keys(WORLDS) as World[]).filter((world) => WORLDS[world].dimension === Math.min(dimension, 3));
}

export function hasZUp(request: Draft): boolean {
  const up = coordinatesOf(read(request, '/orientation/up')) ?? [0, 1];
  return Math.abs(up[2] ?? 0) > Math.SQRT1_2 * Math.hypot(...up);
}

/** The chosen world if it has room for the curve, else the one that the request hints at. */
export function worldFor(dimension: number, request: Draft, chosen?: World): World {
  if (chosen && worldsFor(dimension).includes(chosen)) return chosen;
  if (dimension === 1) return 'line';
  if (dimension === 2) return read(request, '/curve/type') === 'svg' ? 'page' : 'plane';
  return hasZUp(request) ? 'zUp' : 'yUp';
}
