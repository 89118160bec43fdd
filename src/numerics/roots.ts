// Roots and peaks of a function of one variable, within a bracket.

import { EPSILON } from './scalar.js';

type Scalar = (x: number) => number;

/**
 * A root of f in [a, b], where fa and fb differ in sign, to the last digits of the larger end.
 * False position with the Illinois rule; every fourth step bisects, which bounds the cost on any f.
 */
export function rootBetween(f: Scalar, a: number, b: number, fa = f(a), fb = f(b)): number {
  if (fa === 0) return a;
  if (fb === 0) return b;
  const resolution = EPSILON * Math.max(Math.abs(a), Math.abs(b));
  const risesAtRoot = fa < 0;
  let lastMoved = 0;
  for (let step = 1; b - a > 2 * resolution; step++) {
    const secant = a + (b - a) * (fa / (fa - fb));
    // Keeping off the ends closes the bracket from its far side once the near one has converged.
    const x =
      step % 4 === 0 || Number.isNaN(secant)
        ? a + (b - a) / 2
        : Math.min(Math.max(secant, a + resolution), b - resolution);
    if (!(x > a && x < b)) break;
    const fx = f(x);
    if (fx === 0) return x;
    if (fx < 0 === risesAtRoot) {
      if (lastMoved < 0) fb /= 2;
      a = x;
      fa = fx;
      lastMoved = -1;
    } else {
      if (lastMoved > 0) fa /= 2;
      b = x;
      fb = fx;
      lastMoved = 1;
    }
  }
  return Math.abs(fa) < Math.abs(fb) ? a : b;
}

const GOLDEN_CUT = (3 - Math.sqrt(5)) / 2;

/** The height of a peak of f in [a, b], given a point `x` there with the highest value `fx` so far. */
export function peakHeight(f: Scalar, a: number, b: number, x: number, fx: number, steps: number): number {
  for (let step = 0; step < steps; step++) {
    const probe = b - x > x - a ? x + GOLDEN_CUT * (b - x) : x - GOLDEN_CUT * (x - a);
    const height = f(probe);
    if (height > fx) {
      if (probe > x) a = x;
      else b = x;
      x = probe;
      fx = height;
    } else if (probe > x) b = probe;
    else a = probe;
  }
  return fx;
}
