// Whether two ends meet, to within rounding.

import { brief, Problem } from '../base/problem.js';
import { EPSILON } from '../numerics/scalar.js';
import { largestMagnitude, separation } from '../numerics/vector.js';
import { type Piece, pointOn } from './pieces/piece.js';

/** A few float32 roundings of a coordinate. */
const FLOAT32_SLACK = 2 ** -21;

/**
 * Whether two points of a curve of this size are one, up to float32 rounding. Far from the origin that rounding
 * can rival the curve itself, so it counts only up to `mostShare` of the size.
 */
export function coincide(a: Float64Array, b: Float64Array, size: number, mostShare: number): boolean {
  const magnitude = Math.max(largestMagnitude(a), size);
  return separation(a, b, a.length) <= Math.min(FLOAT32_SLACK * magnitude, mostShare * size) + 16 * EPSILON * magnitude;
}

/** Refuses a gap beyond rounding between two runs of pieces. `name` starts the message. */
export function checkJoin(before: readonly Piece[], after: readonly Piece[], name: string, pointer: string): void {
  const end = pointOn(before[before.length - 1], 1);
  const start = pointOn(after[0], 0);
  // Overflow is no gap. The table reports it.
  if (coincide(end, start, 0, 0) || [...end, ...start].some(Number.isNaN)) return;

  const reach = (pieces: readonly Piece[], from: Float64Array): number =>
    pieces.reduce(
      (most, piece) => Math.max(most, ...[0, 0.3, 0.7, 1].map((x) => separation(pointOn(piece, x), from, from.length))),
      0,
    );
  if (coincide(end, start, Math.max(reach(before, end), reach(after, start)), 1e-2)) return;

  const spelt = (point: Float64Array): string => `[${Array.from(point, (value) => brief(value, 12)).join(', ')}]`;
  const gap = brief(separation(end, start, end.length));
  throw new Problem(
    'invalid_curve',
    `${name} leaves a gap of ${gap}, from ${spelt(end)} to ${spelt(start)}. The two must meet.`,
    pointer,
  );
}
