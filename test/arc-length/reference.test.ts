import { describe, expect, test } from 'vitest';
import { measure, sample } from '../../src/index.js';
import { expectNear, gap, largest, referenceCurve, references, rows } from '../support/maths.js';

const ROUNDING = 8 * Number.EPSILON;

describe.each([
  [1e-2, 'newton'],
  [1e-5, 'newton'],
  [1e-9, 'newton'],
  [1e-12, 'newton'],
  [1e-13, 'newton'],
  [1e-9, 'bisection'],
])('at tolerance %d by %s', (tolerance, method) => {
  test.each(references)('$name has its reference length, distances and positions', (reference) => {
    const { curve, length, domain, parameter, distance, position, parametricSpeed } = reference;
    const measured = measure({ curve, tolerance });
    expectNear(measured.length, length, Math.min(tolerance * length, measured.errorEstimate + ROUNDING * length));
    expect(measured.domain).toEqual(domain);

    const forward = sample({ curve, tolerance, at: { parameters: parameter } });
    const inverse = sample({ curve, tolerance, method, at: { distances: distance } });
    rows(inverse.position, measured.dimension).forEach((found, i) => {
      const along = tolerance * length + ROUNDING * largest(domain) * parametricSpeed[i];
      expectNear(forward.distance[i], distance[i], along);
      expect(gap(found, position[i])).toBeLessThanOrEqual(along + ROUNDING * largest(position[i]));
      // Where the curve all but stands still, only the position is well conditioned.
      const isBrisk = parametricSpeed[i] * (domain[1] - domain[0]) > 1e-2 * length && tolerance < 1e-3;
      if (isBrisk) expectNear(inverse.parameter[i], parameter[i], (1.01 * along) / parametricSpeed[i]);
    });
  });
});

describe('the values that Eberly publishes', () => {
  const tolerance = 1e-13;
  const quintic = referenceCurve('eberly-t3-t5');
  const octic = referenceCurve('eberly-degree-8');

  test('(u³, u⁵) has the true length, 1.2e-12 more than the one printed', () => {
    expectNear(measure({ curve: quintic, tolerance }).length, 2.905341862648736, 1e-14);
  });

  test('(u³, u⁵) has the printed parameter at distance 0.123, in fewer steps than printed', () => {
    const [newton, bisection] = ['newton', 'bisection'].map((method) =>
      sample({
        curve: quintic,
        tolerance,
        method,
        at: { distances: [0.123] },
        fields: ['parameter', 'iterations', 'residual'],
      }),
    );
    for (const { parameter, residual } of [newton, bisection]) {
      expectNear(parameter, [-0.9780902230890393], 2e-14);
      expect(residual[0]).toBeLessThan(tolerance);
    }
    expect(newton.iterations[0]).toBeLessThanOrEqual(6);
    expect(bisection.iterations[0]).toBeGreaterThan(30);
    expect(bisection.iterations[0]).toBeLessThanOrEqual(50);
  });

  test('(u³, u⁵) is at the origin at half its length', () => {
    expectNear(sample({ curve: quintic, tolerance, at: { fractions: [0.5] } }).position, [0, 0], 3e-13);
  });

  test('the Bézier of degree 8 has the true length, 1.9e-7 more than the one printed', () => {
    expectNear(measure({ curve: octic, tolerance }).length, 4.707299708304355, 1e-14);
  });

  test('its printed parameter for three quarters lies at 0.7499999934 of the true length', () => {
    const { distance, length } = sample({ curve: octic, tolerance, at: { parameters: [0.9355411496968122] } });
    expectNear(distance[0] / length, 0.7499999934, 1e-10);
  });

  test('(cos u², sin u²) has the square root of the distance as its parameter', () => {
    const { distance, parameter } = sample({ curve: referenceCurve('eberly-circle'), tolerance, at: { count: 50 } });
    expectNear(parameter, distance.map(Math.sqrt), 1e-12);
  });
});
