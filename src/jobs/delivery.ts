import type { Path } from '../arc-length/path.js';
import { brief, Problem } from '../base/problem.js';
import type { Column } from '../formats/report.js';
import { FLOAT32, type Grid } from '../numerics/grid.js';
import { largestMagnitude, norm } from '../numerics/vector.js';

/** x · 0 is 0 for a finite x, and otherwise NaN. Four sums run side by side, which makes this cheap enough for every reply. */
function areFinite(values: Float64Array): boolean {
  let [a, b, c, d] = [0, 0, 0, 0];
  let i = values.length - 1;
  for (; i >= 3; i -= 4) {
    a += values[i] * 0;
    b += values[i - 1] * 0;
    c += values[i - 2] * 0;
    d += values[i - 3] * 0;
  }
  for (; i >= 0; i--) a += values[i] * 0;
  return a + b + c + d === 0;
}

/** The last guard before a reply: every number is finite, also once rounded. Only a curvature may be unbounded. */
export function checkFinite(columns: readonly Column[], grid: Grid): void {
  for (const { name, values } of columns) {
    if (name === 'curvature' ? values.some(Number.isNaN) : !areFinite(values)) {
      const detail = `The ${name} leaves the range of floating point. Scale the curve or its timing.`;
      throw new Problem('invalid_curve', detail, '/curve');
    }
    if (grid === FLOAT32 && name !== 'curvature' && !Number.isFinite(grid.round(largestMagnitude(values)))) {
      throw new Problem('bound_unreachable', `The ${name} is too large for float32. Use float64.`, '/precision');
    }
  }
}

/** How far rounding moves the places in a column, along the curve or through space. */
function roundingError({ name, values, width = 1 }: Column, grid: Grid, path: Path): number {
  const measure = (value: number): number => (name.endsWith('parameter') ? path.distanceAtParameter(value) : value);
  const moves = values.map((value) => measure(grid.round(value)) - measure(value));
  let worst = 0;
  for (let at = 0; at < moves.length; at += width) worst = Math.max(worst, norm(moves, width, at));
  return worst;
}

/** Refuses rounding that would break a tolerance which the request states. A quarter of a tolerance is left for it. */
export function checkRounding(columns: readonly Column[], grid: Grid, path: Path, tolerance: number): void {
  const places = columns.filter(({ name }) => /(distance|parameter|position|separation)$/.test(name));
  const share = Math.max(...places.map((column) => roundingError(column, grid, path))) / path.length;
  if (path.length === 0 || share <= tolerance / 4) return;
  const detail = `Rounding to ${grid.name} would break the tolerance of ${brief(tolerance)}. Give a tolerance of ${brief(4.2 * share, 2)} or more, or leave it out to accept the rounding.`;
  throw new Problem('bound_unreachable', detail, grid === FLOAT32 ? '/precision' : '/decimals');
}
