import { sample } from '../dist/index.js';

/**
 * How far evenly spaced points lie from their true places, at worst, as a share of the length. The truth is the
 * library at its tightest tolerance, which the tests hold to independent reference values.
 */
export function spacingError(curve, flatPoints, dimension) {
  const count = flatPoints.length / dimension;
  const { position, length } = sample({ curve, tolerance: 1e-13, at: { count }, fields: ['position'] });
  const misses = position.map((value, i) => value - flatPoints[i]);
  let worst = 0;
  for (let at = 0; at < misses.length; at += dimension)
    worst = Math.max(worst, Math.hypot(...misses.subarray(at, at + dimension)));
  return worst / length;
}

export const evenPositions = (curve, count = 1000) => sample({ curve, at: { count }, fields: ['position'] }).position;
