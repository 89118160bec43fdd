import { sample } from '../../src/index.js';

/** Samples a `limits` timing. */
export const drive = (curve, limits, at = { count: 2 }) =>
  sample({
    curve,
    timing: { type: 'limits', ...limits },
    at,
    fields: ['time', 'distance', 'speed', 'tangent', 'curvature', 'acceleration'],
  });

export const polyline = (points, closed = false) => ({ type: 'polyline', points, closed });

/** Straights of 100, and half circles of radius 20. It starts where a straight does. */
export const oval = { type: 'svg', d: 'M0 0h100a20 20 0 0 1 0 40h-100a20 20 0 0 1 0-40z' };
export const OVAL_LENGTH = 200 + 40 * Math.PI;

/** The differences of evenly spaced samples, as a rate. */
export const ratesOf = (values, step) => [...values].slice(1).map((value, i) => (value - values[i]) / step);
