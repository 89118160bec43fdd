import { sample } from '../../dist/index.js';
import { spacingError } from '../accuracy.mjs';
import { pointsByChords } from '../baselines/chords.mjs';
import { rombergDistance, rombergPosition } from '../baselines/romberg.mjs';
import {
  figure,
  printTable,
  race,
  randomPoints,
  ratios,
  references,
  seededRandom,
  spread,
  times,
} from '../harness.mjs';
import { geometryOf, locator, pathOf } from '../internals.mjs';

const TOLERANCE = 1e-9;
const curveNamed = (name) => references.find((reference) => reference.name === name).curve;
const repeats = (count) => times(count, () => 0);

function evenByTable(geometry, count) {
  const path = pathOf(geometry, TOLERANCE);
  const distances = new Float64Array(count);
  for (let i = 0; i < count; i++) distances[i] = (path.length * i) / (count - 1);
  return {
    points: locator(path, count)(distances),
    bytes: path.table.records.byteLength + path.table.distances.byteLength,
  };
}

function evenByRomberg({ pieces }, count) {
  const length = rombergDistance(pieces, pieces.length, TOLERANCE);
  const points = new Float64Array(3 * count);
  for (let row = 0; row < count; row++)
    rombergPosition(pieces, length, (length * row) / (count - 1), TOLERANCE, points, row);
  return points;
}

const compared = ({ table, romberg }) => [
  spread(table, ' µs'),
  spread(romberg, ' µs'),
  spread(ratios(romberg, table), '×'),
];

printTable(
  'One query near the full length: the table against table-less Romberg with Newton',
  ['Curve', 'Table', 'Romberg', 'Speed', 'Published'],
  Object.entries({ 'guenter-parent-1': '8.8×', 'guenter-parent-2': '89×' }).map(([name, published]) => {
    const path = pathOf(geometryOf(curveNamed(name)), TOLERANCE);
    // At the very end the table would answer with no search at all.
    const distances = Float64Array.of(0.999 * path.length);
    const [locate, out] = [locator(path, 1), new Float64Array(3)];
    const romberg = () => rombergPosition(path.pieces, path.length, distances[0], TOLERANCE, out, 0);
    return [name, ...compared(race({ table: () => locate(distances), romberg }, repeats(1000))), published];
  }),
);

const random = seededRandom(1990);
const splines = times(5, () => ({ type: 'bspline', points: randomPoints(random, 10, 3, 10) }));
printTable(
  '40 even distances on random B-splines, table building included (published: 13× to 35×)',
  ['Curve', 'Table', 'Romberg', 'Speed', 'Table’s error', 'Romberg’s error'],
  splines.map((curve, i) => {
    const geometry = geometryOf(curve);
    const rivals = { table: () => evenByTable(geometry, 40).points, romberg: () => evenByRomberg(geometry, 40) };
    for (const _ of repeats(1000)) rivals.table();
    return [
      i + 1,
      ...compared(race(rivals, repeats(20))),
      ...Object.values(rivals).map((run) => figure(spacingError(curve, run(), 3))),
    ];
  }),
);

printTable(
  'The three inversions at tolerance 1e-13',
  ['Query', 'Method', 'Iterations', 'Published', 'Residual', 'One call, table included'],
  [
    ['(u³, u⁵) at distance 0.123', 'eberly-t3-t5', { distances: [0.123] }, { newton: 6, bisection: 50 }],
    ['Degree 8 at 0.75 of the length', 'eberly-degree-8', { fractions: [0.75] }, { newton: 7, bisection: 50 }],
    ['Degree 8, 1,000 even rows (mean)', 'eberly-degree-8', { count: 1000 }, {}],
  ].flatMap(([query, name, at, published]) => {
    const request = { curve: curveNamed(name), at, tolerance: 1e-13, fields: ['iterations', 'residual'] };
    const rivals = Object.fromEntries(
      ['newton', 'bisection', 'rk4'].map((method) => [method, () => sample({ ...request, method })]),
    );
    const results = race(rivals, repeats(20));
    return Object.entries(rivals).map(([method, run]) => {
      const { iterations, residual, count } = run();
      const mean = iterations.reduce((sum, steps) => sum + steps) / count;
      return [
        query,
        method,
        figure(mean),
        published[method] ?? '',
        figure(Math.max(...residual)),
        spread(results[method], ' µs'),
      ];
    });
  }),
);

const geometry = geometryOf(splines[0]);
const methods = {
  ...Object.fromEntries(
    [50, 200, 10_000, 1_000_000].map((chords) => [
      `${figure(chords)} chords`,
      () => pointsByChords(geometry, chords, 1000),
    ]),
  ),
  ours: () => evenByTable(geometry, 1000),
};
// The largest table runs apart: freeing its megabytes would be billed to whichever method came next.
const { '1,000,000 chords': largest, ...others } = methods;
const timed = { ...race(others, repeats(100)), ...race({ '1,000,000 chords': largest }, repeats(1)) };
printTable(
  '1,000 even points on the first of those B-splines, by chord sums',
  ['Method', 'Error', 'Table', 'Time'],
  Object.entries(methods).map(([name, run]) => [
    name,
    figure(spacingError(splines[0], run().points, 3)),
    `${figure(run().bytes)} B`,
    spread(timed[name], ' µs'),
  ]),
);
