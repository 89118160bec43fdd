import { MAX_DIMENSION, norm } from '../../numerics/vector.js';
import { cubicChain, type Leg, type Slopes } from '../cubic-chain.js';
import { type Family, invalidCurve } from '../family.js';
import { type PointList, readPoints } from '../points.js';

const DEFAULT_TENSION = 0.5;
const chord = new Float64Array(MAX_DIMENSION);

function uniformSlopes(leg: Leg, tension: number): Slopes {
  const leaving: Leg = (segment, axis) => tension * (leg(segment - 1, axis) + leg(segment, axis));
  return { leaving, arriving: (segment, axis) => leaving(segment + 1, axis) };
}

/** The slope of the parabola through three points whose knots lie chord^alpha apart (Barry and Goldman 1988). */
function spacedSlopes(leg: Leg, { count, dimension }: PointList, alpha: number): Slopes {
  const gaps: number[] = [];
  for (let segment = -1; segment <= count; segment++) {
    for (let axis = 0; axis < dimension; axis++) chord[axis] = leg(segment, axis);
    const size = norm(chord, dimension);
    gaps.push(alpha === 0.5 ? Math.sqrt(size) : size ** alpha);
  }
  const slopeBeside = (neighbour: number, segment: number, axis: number): number => {
    const middle = gaps[segment + 1] || 1;
    const ratio = middle / (gaps[neighbour + 1] || middle);
    return leg(neighbour, axis) * ratio * (ratio / (1 + ratio)) + leg(segment, axis) / (1 + ratio);
  };
  return {
    leaving: (segment, axis) => slopeBeside(segment - 1, segment, axis),
    arriving: (segment, axis) => slopeBeside(segment + 1, segment, axis),
  };
}

export const catmullRom: Family<'catmullRom'> = (curve, reading) => {
  const { alpha = 0.5, tension = DEFAULT_TENSION, closed = false } = curve;
  if (alpha !== 0 && tension !== DEFAULT_TENSION) {
    throw invalidCurve(reading, 'tension', `tension goes only with alpha 0, but alpha is ${alpha}.`);
  }
  const points = readPoints(curve.points, reading);
  return cubicChain(points, closed, [alpha, tension], (leg) =>
    alpha === 0 ? uniformSlopes(leg, tension) : spacedSlopes(leg, points, alpha),
  );
};
