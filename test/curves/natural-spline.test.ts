import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measure, sample } from '../../src/index.js';
import { pointsOf } from '../support/arbitraries.js';
import { expectNear, gap, range } from '../support/maths.js';

const positionsAt = (curve, ...parameters) => sample({ curve, at: { parameters } }).position;
const natural = (points, fields = {}) => ({ type: 'naturalSpline', points, ...fields });

test('three points give the textbook spline, (3u − u³) / 2', () => {
  expectNear(positionsAt(natural([[0], [1], [0]]), 0.5, 1, 1.8), [0.6875, 1, 0.296], 1e-15);
});

test('a closed spline through 1, 0, −1, 0 is periodic, with the slopes 0 and ∓3/2', () => {
  expectNear(
    positionsAt(natural([[1], [0], [-1], [0]], { closed: true }), 0.5, 1.5, 3.5),
    [0.6875, -0.6875, 0.6875],
    1e-15,
  );
});

test('with alpha, a repeated point changes nothing but the parameters', () => {
  const points = JSON.parse('[[0,0],[3,1],[4,5],[9,2]]');
  const repeated = [points[0], ...points.slice(0, 2), ...points.slice(1)];
  expect(positionsAt(natural(repeated, { alpha: 1 }), 1.5, 2.5, 3.5)).toEqual(
    positionsAt(natural(points, { alpha: 1 }), 0.5, 1, 1.5),
  );
  expect(measure({ curve: natural([points[1], points[1]], { alpha: 0.5, closed: true }) }).length).toBe(0);
});

test('it passes through its points, with two continuous derivatives by knot, and none at an open end', () => {
  fc.assert(
    fc.property(pointsOf(2, 2, 8), fc.constantFrom(0, 0.5, 1), fc.boolean(), (points, alpha, closed) => {
      const curve = natural(points, { alpha, closed });
      expectNear(positionsAt(curve, ...range(points.length)), points, 0);
      const spans = range(closed ? points.length : points.length - 1)
        .map((segment) => ({ segment, h: gap(points[segment], points[(segment + 1) % points.length]) ** alpha }))
        .filter(({ h }) => h > 0);
      for (const axis of [0, 1]) {
        // Four values of a cubic give its derivatives exactly.
        const ends = spans.map(({ segment, h }) => {
          const values = positionsAt(curve, ...range(4).map((i) => segment + i / 3)).filter((_, i) => i % 2 === axis);
          const at = ([a, b, c, d], step) => [
            (-11 * a + 18 * b - 9 * c + 2 * d) / (6 * step),
            (2 * a - 5 * b + 4 * c - d) / step ** 2,
          ];
          return [at(values, h / 3), at(values.toReversed(), -h / 3)];
        });
        for (const i of range(closed ? ends.length : ends.length - 1))
          expectNear(ends[i][1], ends[(i + 1) % ends.length][0], 1e-8);
        if (!closed) expectNear([ends[0][0][1], ends.at(-1)[1][1]], [0, 0], 1e-8);
      }
    }),
  );
});
