import { solveTridiagonal } from '../../numerics/tridiagonal.js';
import { cubicChain, type Leg, type Slopes } from '../cubic-chain.js';
import type { Family } from '../family.js';
import { chordLengths, type PointList, readPoints } from '../points.js';

/**
 * The slopes m, per unit of knot, that keep the second derivative continuous. With the gaps h, the divided differences d
 * and λ = hᵢ / (hᵢ₋₁ + hᵢ), they meet λ·mᵢ₋₁ + 2·mᵢ + (1 − λ)·mᵢ₊₁ = 3·(λ·dᵢ₋₁ + (1 − λ)·dᵢ).
 * A segment with no gap takes no part, and stays a point.
 */
function smoothSlopes(leg: Leg, points: PointList, closed: boolean, alpha: number): Slopes {
  const gaps = chordLengths(points, closed).map((chord) => chord ** alpha);
  const spans = [...gaps.keys()].filter((segment) => gaps[segment] > 0);
  const size = closed ? spans.length : spans.length + 1;
  if (size < 2) return { leaving: leg, arriving: leg };

  // An open end has one span, which stands for both of its sides.
  const before = (knot: number): number => (closed ? spans[(knot + size - 1) % size] : spans[Math.max(knot - 1, 0)]);
  const after = (knot: number): number => spans[Math.min(knot, spans.length - 1)];
  const below = new Float64Array(size).map((_, knot) => 1 / (1 + gaps[before(knot)] / gaps[after(knot)]));
  if (!closed) [below[0], below[size - 1]] = [0, 1];
  const matrix = { below, diagonal: new Float64Array(size).fill(2), above: below.map((share) => 1 - share) };

  const slopes = Array.from({ length: points.dimension }, (_, axis) => {
    const difference = (segment: number): number => leg(segment, axis) / gaps[segment];
    const values = below.map(
      (share, knot) => 3 * (share * difference(before(knot)) + (1 - share) * difference(after(knot))),
    );
    solveTridiagonal(matrix, values);
    return values;
  });
  const firstKnots = new Uint32Array(gaps.length);
  for (const [knot, segment] of spans.entries()) firstKnots[segment] = knot;
  return {
    leaving: (segment, axis) => gaps[segment] * slopes[axis][firstKnots[segment]],
    arriving: (segment, axis) => gaps[segment] * slopes[axis][(firstKnots[segment] + 1) % size],
  };
}

export const naturalSpline: Family<'naturalSpline'> = (curve, reading) => {
  const { alpha = 0, closed = false } = curve;
  const points = readPoints(curve.points, reading);
  return cubicChain(points, closed, [alpha], (leg) => smoothSlopes(leg, points, closed, alpha));
};
