import { panelIntegral } from '../numerics/gauss.js';
import { GUESS, HAS_STOP, TERMS } from './table.js';

// Newton's first guess inverts an interval's distance. With σ the share of its length and y that of its width,
// y = σ + σ(1 − σ)·Q(σ). A cubic Q is near enough that one step nearly always meets the tolerance.

/** Inner nodes of the Chebyshev rule of six points, stretched to reach the ends. */
const [OUTER, INNER] = [3, 5].map((i) => Math.cos((i * Math.PI) / 12) / Math.cos(Math.PI / 12));

/** An end this many times slower than the mean may be a stop, where the inverse has no polynomial form. */
const STEEPEST = 3;

/** Writes Q into the record at `at`, whose terms are in place. The ends' speeds are given over the mean speed. */
export function writeFirstGuess(
  records: Float64Array,
  at: number,
  length: number,
  startSpeed: number,
  endSpeed: number,
): void {
  const hasStop = !(STEEPEST * Math.min(startSpeed, endSpeed) > 1);
  records[at + HAS_STOP] = hasStop ? 1 : 0;
  if (hasStop) {
    // The cubic Hermite inverse, with its slopes limited so that it stays inside the interval.
    const startLead = Math.min(1 / startSpeed, STEEPEST) - 1;
    records[at + GUESS] = startLead;
    records[at + GUESS + 1] = 1 - Math.min(1 / endSpeed, STEEPEST) - startLead;
    records[at + GUESS + 2] = 0;
    records[at + GUESS + 3] = 0;
    return;
  }
  const perLength = 1 / length;
  const s0 = panelIntegral(records, at + TERMS, -OUTER) * perLength;
  const s1 = panelIntegral(records, at + TERMS, -INNER) * perLength;
  const s2 = panelIntegral(records, at + TERMS, INNER) * perLength;
  const s3 = panelIntegral(records, at + TERMS, OUTER) * perLength;
  const q0 = ((1 - OUTER) / 2 - s0) / (s0 * (1 - s0));
  const q1 = ((1 - INNER) / 2 - s1) / (s1 * (1 - s1));
  const q2 = ((1 + INNER) / 2 - s2) / (s2 * (1 - s2));
  const q3 = ((1 + OUTER) / 2 - s3) / (s3 * (1 - s3));
  // Divided differences, then multiplied out.
  const d01 = (q1 - q0) / (s1 - s0);
  const d12 = (q2 - q1) / (s2 - s1);
  const d012 = (d12 - d01) / (s2 - s0);
  const d0123 = (((q3 - q2) / (s3 - s2) - d12) / (s3 - s1) - d012) / (s3 - s0);
  const quadratic = d012 - s2 * d0123;
  const linear = d01 - s1 * quadratic;
  records[at + GUESS] = q0 - s0 * linear;
  records[at + GUESS + 1] = linear - s0 * (quadratic - s1 * d0123);
  records[at + GUESS + 2] = quadratic - (s0 + s1) * d0123;
  records[at + GUESS + 3] = d0123;
}
