// Some comparisons time one query on a table that is already built, which only the internals can show.
import { invertByNewton } from '../dist/arc-length/newton.js';
import { Path } from '../dist/arc-length/path.js';
import { Spots } from '../dist/arc-length/spots.js';
import { Budget } from '../dist/base/budget.js';
import { DEFAULT_LIMITS } from '../dist/base/limits.js';
import { defineCurve } from '../dist/curves/define.js';

export const geometryOf = (curve) => defineCurve(curve, DEFAULT_LIMITS).build(new Budget());
export const pathOf = (geometry, tolerance = 1e-9) => new Path(geometry, tolerance, new Budget());

/** A function that finds the positions at up to `capacity` distances on a path. */
export function locator(path, capacity) {
  const spots = new Spots(capacity);
  const positions = new Float64Array(capacity * path.dimension);
  return (distances) => {
    invertByNewton(path.table, path.slack, distances, distances.length, spots);
    path.positionsOf(spots, distances.length, positions);
    return positions;
  };
}
