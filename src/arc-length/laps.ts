// A motion counts distance on past the curve's ends: round a closed curve in laps, and straight on from an open one.

import type { Path } from './path.js';

/** The whole laps that lie before a motion's distance. 0 on an open curve, and from 0 to the length inclusive. */
export function lapAt({ closed, length }: Path, distance: number): number {
  if ((distance >= 0 && distance <= length) || !closed || length === 0) return 0;
  return distance < 0 ? Math.floor(distance / length) : Math.ceil(distance / length) - 1;
}
