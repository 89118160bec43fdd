import { placesOf, type Scene } from '../service/scene.js';
import { plus, type Vector } from './vectors.js';

/** The curve as lines of points. There are several where it jumps, as at a move in SVG. */
export type Outline = Vector[][];

/** A gap below this share of the length is not worth showing, and may be rounding. */
const LEAST_GAP = 1e-3;

export function outlineOf(scene: Scene): Outline {
  const outline: Outline = [];
  placesOf(scene).forEach(({ position, distance }, row, places) => {
    const before = places[row - 1];
    // No chord is longer than its arc, unless it spans a jump.
    const gap = before && Math.hypot(...plus(position, before.position, -1)) - (distance - before.distance);
    if (!before || gap > LEAST_GAP * scene.length) outline.push([]);
    outline[outline.length - 1].push(position);
  });
  return outline;
}
