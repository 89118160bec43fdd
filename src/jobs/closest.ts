import { ClosestSearch } from '../closest/closest.js';
import { packPoints } from '../curves/points.js';
import type { Facts, Report } from '../formats/report.js';
import type { ClosestRequest } from '../schema/jobs/closest.js';
import type { JobContext } from './context.js';

export interface ClosestResult extends Facts {
  count: number;
  parameter: Float64Array;
  distance: Float64Array;
  position: Float64Array;
  separation: Float64Array;
}

export function closest({ points }: ClosestRequest, context: JobContext): Report<Facts & { count: number }> {
  const { dimension } = context.curve;
  const count = points.length;
  context.budget.reserve(count, dimension + 3, '/points');
  const { coordinates } = packPoints(points, (i) => `/points/${i}`, dimension, 'invalid_place');
  const path = context.traceFinely();
  const search = new ClosestSearch(path, context.budget);
  const [parameter, distance, separation] = [0, 1, 2].map(() => new Float64Array(count));
  const position = new Float64Array(count * dimension);
  for (let row = 0; row < count; row++) {
    search.find(coordinates.subarray(row * dimension, (row + 1) * dimension));
    parameter[row] = path.parameterOf(search.piece, search.x);
    distance[row] = search.distance;
    separation[row] = search.separation;
    path.pieces[search.piece].position(search.x, position, row * dimension);
  }
  return {
    facts: { ...context.facts(path), count },
    columns: [
      { name: 'parameter', values: parameter },
      { name: 'distance', values: distance },
      { name: 'position', values: position, width: dimension },
      { name: 'separation', values: separation },
    ],
  };
}
