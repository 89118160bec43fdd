import type { Path } from '../arc-length/path.js';
import { brief, Problem } from '../base/problem.js';
import type { Column } from '../formats/report.js';
import { FLOAT32, type Grid } from '../numerics/grid.js';
import { largestMagnitude, norm } from '../numerics/vector.js';

/** The last guard before a reply: every number is finite, also once rounded. Only a curvature may be unbounded. */
export function checkFinite(columns: readonly Column[], grid: Grid): void {
  for (const { name, values } of columns) {
    const limit = name === 'curvature' ? Number.POSITIVE_INFINITY : Number.MAX_VALUE;
    for (let i = 0; i < values.length; i++) {
      if (Math.abs(values[i]) <= limit) continue;
      throw new Problem(
        'invalid_curve',
        `The ${name} leaves the range of floating point. Scale the curve or its timing.`,
        '/curve',
      );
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
  const detail = `Rounding to ${grid.name} would break the tolerance of ${brief(tolerance)}. It allows ${brief(4.2 * share, 2)}; or leave "tolerance" out, to accept the rounding.`;
  throw new Problem('bound_unreachable', detail, grid === FLOAT32 ? '/precision' : '/decimals');
}
