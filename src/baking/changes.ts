// The ways in which a motion along a path can be rough.

import { turnAtSeam } from '../arc-length/junctions.js';
import type { Path } from '../arc-length/path.js';
import { pointOn } from '../curves/pieces/piece.js';
import { separation } from '../numerics/vector.js';

/** What changes abruptly at one instant of a motion along a path. */
export interface Change {
  /** The angle between the path's tangents on the two sides. */
  turn: number;
  /** How far the position jumps. */
  gap: number;
  /** The parameter jumps, across a stretch of zero length. */
  skipsParameters: boolean;
  /** The parameter jumps from one end of a closed curve to the other. */
  passesSeam: boolean;
  /** The motion overshoots an end of an open curve, or comes back. */
  passesEnd: boolean;
  speedJumps: boolean;
  turnsBack: boolean;
  /** A pause begins, or ends. */
  halts: boolean;
  setsOff: boolean;
}

export const NO_CHANGE: Readonly<Change> = {
  turn: 0,
  gap: 0,
  skipsParameters: false,
  passesSeam: false,
  passesEnd: false,
  speedJumps: false,
  turnsBack: false,
  halts: false,
  setsOff: false,
};

export function seamOf(path: Path): Change {
  const { pieces, dimension } = path;
  return {
    ...NO_CHANGE,
    turn: turnAtSeam(path),
    gap: separation(pointOn(pieces[pieces.length - 1], 1), pointOn(pieces[0], 0), dimension),
    passesSeam: true,
  };
}
