// A motion counts distance on past the curve's ends: round a closed curve in laps, and straight on from an open one.

import { clamp } from '../numerics/scalar.js';
import type { Path } from './path.js';

/** The whole laps that lie before a motion's distance. 0 on an open curve, and from 0 to the length inclusive. */
export function lapAt({ closed, length }: Path, distance: number): number {
  if ((distance >= 0 && distance <= length) || !closed || length === 0) return 0;
  // The seam is told by its product, as the quotient may round to either side.
  const seam = Math.round(distance / length);
  return (distance < 0 ? distance < seam * length : distance <= seam * length) ? seam - 1 : seam + 0;
}

/** A motion's distance without its whole laps. Only past an open end does it lie outside [0, length]. */
export function distanceOnLap(path: Path, distance: number): number {
  const { length } = path;
  const lap = lapAt(path, distance);
  if (lap === 0) return distance;
  return distance === (lap + 1) * length ? length : clamp(distance - lap * length, 0, length);
}

/** The unwrapped distance at a parameter of a closed curve, whose domain repeats. */
export function unwrapParameter(path: Path, parameter: number): number {
  const [start, end] = path.domain;
  const lap = Math.floor((parameter - start) / (end - start));
  return lap * path.length + path.distanceAtParameter(parameter - lap * (end - start));
}
