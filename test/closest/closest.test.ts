import fc from 'fast-check';
import { expect, test } from 'vitest';
import { closest, sample } from '../../src/index.js';
import { between, curves } from '../support/arbitraries.js';
import { circle, expectNear, formula, gap, line, problemOf, range, references, rows } from '../support/maths.js';

test('no place of a dense scan is nearer, and the answer lies on the curve', () => {
  fc.assert(
    fc.property(
      curves,
      fc.array(fc.array(between(-8, 8), { minLength: 3, maxLength: 3 }), { minLength: 8, maxLength: 8 }),
      (curve, spots) => {
        const { position, length } = sample({ curve, at: { count: 3000 } });
        const dimension = position.length / 3000;
        const scan = rows(position, dimension);
        const points = spots.map((spot) => spot.slice(0, dimension));
        const found = closest({ curve, points });
        rows(found.position, dimension).forEach((place, i) => {
          expectNear(found.separation[i], gap(place, points[i]), 1e-12);
          expect(found.separation[i]).toBeLessThanOrEqual(
            Math.min(...scan.map((other) => gap(other, points[i]))) + 1e-9 * length,
          );
        });
        expectNear(sample({ curve, at: { distances: [...found.distance] } }).position, found.position, 2e-9 * length);
      },
    ),
  );
});

test.each(references)('the reference positions of $name are found on it', ({ curve, length, position }) => {
  const { separation } = closest({ curve, points: position });
  expect(Math.max(...separation)).toBeLessThanOrEqual(1e-9 * length + 4e-16 * Math.hypot(...position[0]));
});

test('on a circle it is the point in the same direction', () => {
  const angles = range(40).map((i) => 0.1 + i * 0.15);
  const { distance, separation } = closest({
    curve: circle(2),
    points: angles.map((angle) => [5 * Math.cos(angle), 5 * Math.sin(angle)]),
  });
  expectNear([distance, separation], [angles.map((angle) => 2 * angle), angles.map(() => 3)], 1e-12);
  expectNear(closest({ curve: circle(2), points: [[0, 0]] }).separation, [2], 1e-14);
});

test('of two near minima inside a parabola it takes the nearer', () => {
  const { parameter } = closest({
    curve: formula(['u', 'u^2'], -1, 1),
    points: [
      [1e-9, 0.51],
      [-1e-9, 0.51],
    ],
  });
  expectNear(parameter, [0.1, -0.1], 1e-6);
});

test('ends, corners and vertical ends can be nearest, and a tie goes to the earlier place', () => {
  const curve = {
    type: 'polyline',
    points: [
      [0, 0],
      [4, 0],
      [4, 2],
      [0, 2],
    ],
  };
  expect([
    ...closest({
      curve,
      points: [
        [-1, -1],
        [6, -1],
        [1, 1],
      ],
    }).distance,
  ]).toEqual([0, 4, 1]);
  expectNear(
    closest({
      curve: formula(['u', 'sqrt(1 - u^2)'], -1, 1),
      points: [
        [2, 0.002],
        [2, -1],
      ],
    }).position,
    [
      [Math.cos(0.001), 0.001],
      [1, 0],
    ],
    1e-8,
  );
});

test('a point below a semicircle finds its vertical ends on little work', () => {
  const { separation } = closest(
    {
      curve: formula(['u', 'sqrt(1 - u^2)'], -1, 1),
      points: [
        [0, -0.5],
        [0, 0],
        [-2, 0],
      ],
    },
    { limits: { work: 1e6 } },
  );
  expectNear(separation, [Math.sqrt(1.25), 1, 1], 1e-9);
});

test('a point at the edge of floating point is answered', () => {
  expect(closest({ curve: circle(1), points: [[40, 1.7e308]] }, { limits: { work: 1e5 } }).separation[0]).toBe(1.7e308);
});

test('a long curve is not scanned for each point', () => {
  const points = range(5000).map((i) => [i, i % 2]);
  // A scan would cost a work unit or more for each of the 25 million pairs.
  const { separation } = closest({ curve: { type: 'polyline', points }, points }, { limits: { work: 1e6 } });
  expect(Math.max(...separation)).toBeLessThan(1e-11);
});

test('a point of another dimension is named', () => {
  expect(
    problemOf(() =>
      closest({
        curve: line(1),
        points: [
          [0, 0],
          [1, 2, 3],
        ],
      }),
    ),
  ).toMatchObject({ status: 422, pointer: '/points/1' });
});
