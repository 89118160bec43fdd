import type { Piece } from '../curves/pieces/piece.js';
import { type GaussPanel, PANEL_SAMPLES, SAMPLE_SHARES } from '../numerics/gauss.js';
import { derivative, evaluate, signChanges } from '../numerics/polynomial.js';
import { rootBetween } from '../numerics/roots.js';
import { lerp } from '../numerics/scalar.js';
import { MAX_DIMENSION } from '../numerics/vector.js';

// The speed |Y′| is smooth except where it comes near zero, so only dips can fool quadrature.

/** A panel whose slowest sample is below this share of its mean may hide a cusp. */
const DIP = 0.15;
/** A dip this deep is a stop, or as good as one, and always ends an interval. */
const STOP = 1e-3;

const series = new Float64Array(2 * MAX_DIMENSION);

/** The index of the slowest sample if it is a dip, else −1. */
export function dipIn({ samples, mean }: GaussPanel): number {
  let slowest = -1;
  let least = DIP * mean;
  for (let i = 0; i < PANEL_SAMPLES; i++) {
    if (samples[i] < least) {
      least = samples[i];
      slowest = i;
    }
  }
  return slowest;
}

/** The minimum of the speed beside a panel's slowest sample, where Y′ · Y″ = 0; undefined if it is at an end. */
export function bottomOfDip(
  piece: Piece,
  from: number,
  to: number,
  { mean }: GaussPanel,
  sample: number,
): number | undefined {
  const { dimension } = piece;
  const slope = (x: number): number => {
    piece.taylor(x, 2, series);
    let sum = 0;
    for (let axis = 0; axis < dimension; axis++) sum += (series[axis] / mean) * (series[dimension + axis] / mean);
    return sum;
  };
  const left = lerp(from, to, SAMPLE_SHARES[Math.max(sample - 1, 0)]);
  const right = lerp(from, to, SAMPLE_SHARES[Math.min(sample + 1, PANEL_SAMPLES - 1)]);
  const atLeft = slope(left);
  if (!(atLeft < 0)) return undefined;
  const atRight = slope(right);
  if (!(atRight > 0)) return undefined;
  const bottom = rootBetween(slope, left, right, atLeft, atRight);
  return Math.min(bottom - from, to - bottom) > 1e-12 * (to - from) ? bottom : undefined;
}

/**
 * Looks between the samples of a panel that seems converged, at the minima of its polynomial. Two cusps between
 * neighbouring samples leave those on one smooth polynomial, which dips below zero where the true speed cannot.
 * Raises the panel's error by what it finds, and returns the place of a stop if there is one.
 */
export function probeMinima(piece: Piece, from: number, to: number, panel: GaussPanel): number | undefined {
  const model = panel.polynomial().map((term) => term / panel.mean);
  for (const z of signChanges(derivative(model), -1, 1)) {
    const expected = evaluate(model, z);
    if (expected > 2 * DIP) continue;
    const x = lerp(from, to, (z + 1) / 2);
    const speed = piece.speed(x);
    if (speed < STOP * Math.min(panel.samples[0], panel.samples[PANEL_SAMPLES - 1], panel.mean) && Math.abs(z) < 0.999)
      return x;
    panel.error = Math.max(panel.error, 0.2 * Math.abs(speed - expected * panel.mean));
  }
  return undefined;
}
