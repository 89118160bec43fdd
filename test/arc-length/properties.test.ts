import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measure, sample } from '../../src/index.js';
import { between, curves, pointCurves, pointsOf } from '../support/arbitraries.js';
import { evenly, expectNear, gap, largest, rows, turned } from '../support/maths.js';

const fractions = evenly(0, 1, 41);

test('distance to parameter and back is a round trip', () => {
  fc.assert(
    fc.property(curves, (curve) => {
      const there = sample({ curve, at: { fractions } });
      const back = sample({ curve, tolerance: 1e-12, at: { parameters: [...there.parameter] } });
      expectNear(back.distance, there.distance, 1e-9 * there.length);
    }),
  );
});

test('every tolerance holds against the tightest', () => {
  fc.assert(
    fc.property(curves, between(-11, -2), (curve, power) => {
      const tolerance = 10 ** power;
      const loose = sample({ curve, tolerance, at: { count: 301 } });
      const tight = sample({ curve, tolerance: 1e-13, at: { parameters: [...loose.parameter] } });
      expectNear([loose.length, loose.distance], [tight.length, tight.distance], tolerance * tight.length);
    }),
  );
});

test('the parameter never falls as the distance rises, and no chord outruns its arc', () => {
  fc.assert(
    fc.property(curves, (curve) => {
      const { parameter, position, length } = sample({ curve, at: { count: 200 } });
      const points = rows(position, position.length / 200);
      for (let i = 1; i < 200; i++) {
        expect(parameter[i]).toBeGreaterThanOrEqual(parameter[i - 1]);
        expect(gap(points[i], points[i - 1])).toBeLessThanOrEqual(length / 199 + 2e-9 * length);
      }
    }),
  );
});

test('a row does not depend on the rows around it', () => {
  fc.assert(
    fc.property(curves, (curve) => {
      const forwards = sample({ curve, at: { fractions } }).parameter;
      expect(sample({ curve, at: { fractions: fractions.toReversed() } }).parameter).toEqual(forwards.toReversed());
    }),
  );
});

test('nor does it on a large table, where scattered rows are searched together', () => {
  const curve = { type: 'catmullRom', points: evenly(0, 999, 1000).map((i) => [i, Math.sin(i * i)]) };
  const sorted = evenly(0, 1, 9001);
  const { parameter } = sample({ curve, at: { fractions: sorted } });
  const picks = sorted.map((_, i) => (i * 4001) % 9001);
  expect([...sample({ curve, at: { fractions: picks.map((i) => sorted[i]) } }).parameter]).toEqual(
    picks.map((i) => parameter[i]),
  );
});

test('moving, turning and scaling a curve moves, turns and scales its samples', () => {
  fc.assert(
    fc.property(
      pointCurves(3),
      fc.array(between(0.1, 1), { minLength: 4, maxLength: 4 }),
      between(-200, 200),
      (curve, spin, power) => {
        // Catmull-Rom counts a zero gap as 1, at any scale.
        fc.pre(curve.type !== 'catmullRom' || new Set(curve.points.map(String)).size === curve.points.length);
        const rotation = spin.map((value) => value / Math.hypot(...spin));
        const scale = 10 ** power;
        const map = (point) => turned(rotation, point).map((value) => scale * (value + 100));
        const plain = sample({ curve, at: { fractions } });
        const mapped = sample({ curve: { ...curve, points: curve.points.map(map) }, at: { fractions } });
        expectNear(mapped.length / scale, plain.length, 2e-9 * plain.length);
        expectNear(mapped.position, rows(plain.position, 3).map(map), scale * (2e-9 * plain.length + 1e-12));
      },
    ),
  );
});

test('a Bézier split in two has the same places at the same distances', () => {
  fc.assert(
    fc.property(pointsOf(2, 3, 8), between(0.01, 0.99), (points, cut) => {
      const [first, second] = [[], []];
      for (let level = points; level.length > 0; ) {
        first.push(level[0]);
        second.unshift(level.at(-1));
        level = level
          .slice(1)
          .map((point, i, _, previous = level[i]) =>
            point.map((value, axis) => (1 - cut) * previous[axis] + cut * value),
          );
      }
      const whole = sample({ curve: { type: 'bezier', points }, at: { fractions } });
      const segments = [first, second].map((half) => ({ type: 'bezier', points: half }));
      const split = sample({ curve: { type: 'composite', segments }, at: { fractions } });
      expectNear([split.length, split.position], [whole.length, whole.position], 2e-9 * whole.length);
    }),
  );
});

test('the three methods agree, except where rk4 says that it cannot', () => {
  let agreed = 0;
  fc.assert(
    fc.property(curves, (curve) => {
      const by = (method) => sample({ curve, method, at: { fractions }, fields: ['position', 'residual'] });
      const newton = by('newton');
      expectNear(by('bisection').position, newton.position, 1e-9 * newton.length);
      try {
        const rk4 = by('rk4');
        expectNear(rk4.position, newton.position, 1e-9 * newton.length);
        expect(largest(rk4.residual)).toBeLessThanOrEqual(1e-9 * newton.length);
        agreed++;
      } catch (error) {
        if (error.code !== 'not_converged') throw error;
      }
    }),
  );
  expect(agreed).toBeGreaterThan(fc.readConfigureGlobal().numRuns / 3);
});

test('a polynomial on a line has the length of its ups and downs, however close its turning points', () => {
  const spread = fc.tuple(between(-1, 1), between(-7, 0), between(-7, 0));
  fc.assert(
    fc.property(spread, between(-12, -4), ([a, nearPower, farPower], power) => {
      const [b, c] = [a + 10 ** nearPower, a + 10 ** nearPower + 10 ** farPower];
      // The derivative is (u − a)(u − b)(u − c).
      const terms = [0, -a * b * c, (a * b + b * c + a * c) / 2, -(a + b + c) / 3, 1 / 4];
      const stops = [-1, a, b, c, 3].map((u) => terms.reduceRight((sum, term) => sum * u + term, 0));
      const length = stops.slice(1).reduce((sum, value, i) => sum + Math.abs(value - stops[i]), 0);
      const curve = { type: 'polynomial', coefficients: [terms], domain: [-1, 3] };
      expectNear(measure({ curve, tolerance: 10 ** power }).length, length, 10 ** power * length);
    }),
  );
});

test('tangents are unit vectors along the motion', () => {
  fc.assert(
    fc.property(curves, (curve) => {
      const { dimension, length, joins } = measure({ curve });
      const parameters = [...joins.parameter].filter((_, i) => joins.distance[i] < length * 0.999);
      const here = sample({ curve, tolerance: 1e-13, at: { parameters }, fields: ['distance', 'position', 'tangent'] });
      const step = 1e-10 * length;
      const ahead = sample({
        curve,
        tolerance: 1e-13,
        at: { distances: [...here.distance].map((distance) => distance + step) },
      });
      expectNear(
        rows(here.tangent, dimension).map((tangent) => Math.hypot(...tangent)),
        parameters.map(() => 1),
        1e-14,
      );
      expectNear(
        here.tangent,
        ahead.position.map((value, i) => (value - here.position[i]) / step),
        0.25,
      );
    }),
  );
});
