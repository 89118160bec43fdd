import { cubicChain } from '../cubic-chain.js';
import type { Family } from '../family.js';
import { readPoints } from '../points.js';

export const kochanekBartels: Family<'kochanekBartels'> = (curve, reading) => {
  const { tension = 0, continuity = 0, bias = 0, closed = false } = curve;
  return cubicChain(readPoints(curve.points, reading), closed, [tension, continuity, bias], (leg) => {
    const slopeAt = (point: number, axis: number, c: number): number =>
      ((1 - tension) / 2) * ((1 + bias) * (1 + c) * leg(point - 1, axis) + (1 - bias) * (1 - c) * leg(point, axis));
    return {
      leaving: (segment, axis) => slopeAt(segment, axis, continuity),
      arriving: (segment, axis) => slopeAt(segment + 1, axis, -continuity),
    };
  });
};
