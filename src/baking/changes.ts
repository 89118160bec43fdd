// The ways in which a motion along a path can be rough.

import { Heading } from '../arc-length/heading.js';
import type { Path } from '../arc-length/path.js';
import { pointOn } from '../curves/pieces/piece.js';
import { angleBetween, separation } from '../numerics/vector.js';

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
  const [arriving, leaving] = [new Heading(path), new Heading(path)];
  arriving.evaluate(pieces.length - 1, 1, 1);
  leaving.evaluate(0, 0, 1);
  return {
    ...NO_CHANGE,
    turn: angleBetween(arriving.tangent, leaving.tangent, dimension),
    gap: separation(pointOn(pieces[pieces.length - 1], 1), pointOn(pieces[0], 0), dimension),
    passesSeam: true,
  };
}
