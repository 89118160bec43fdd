import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bake, fit, sample } from '../../src/index.js';
import { between } from '../support/arbitraries.js';
import { circle, evenly, expectNear, line, problemOf, range } from '../support/maths.js';

const { PI, cos, sin, sqrt } = Math;
const eased = (easing, at, more = {}) =>
  sample({ curve: line(100), timing: { type: 'easing', duration: 2, easing }, at, ...more });

/** A ball that falls from rest, and keeps half its speed at each bounce. */
function ball(x) {
  const [centre, height] = [
    [0, 0, 1],
    [1.5, 0.75, 2],
    [2.25, 0.9375, 2.5],
    [2.625, 0.984375, 3],
  ].find(([, , end]) => 2.75 * x < end);
  return height + 7.5625 * (x - centre / 2.75) ** 2;
}
const back = (s) => (x) => (s + 1) * x ** 3 - s * x ** 2;
const elastic = (period) => (x) => -(2 ** (10 * x - 10)) * sin(((x - 1 - period / 4) * 2 * PI) / period);

/** The usual formula for easing in, the one used in both halves if it differs, and how near ours must stay. */
const USUAL = {
  Sine: [(x) => 1 - cos((x * PI) / 2)],
  Quad: [(x) => x ** 2],
  Cubic: [(x) => x ** 3],
  Quart: [(x) => x ** 4],
  Quint: [(x) => x ** 5],
  Expo: [(x) => 2 ** (10 * x - 10), undefined, 1e-3],
  Circ: [(x) => 1 - sqrt(1 - x * x)],
  Back: [back(1.70158), back(2.5949095)],
  Elastic: [elastic(0.3), elastic(0.45), 1e-3],
  Bounce: [(x) => 1 - ball(1 - x)],
};
const NAMED = Object.entries(USUAL).flatMap(([family, [easeIn, half = easeIn, error = 1e-14]]) => [
  [`easeIn${family}`, easeIn, error],
  [`easeOut${family}`, (x) => 1 - easeIn(1 - x), error],
  [`easeInOut${family}`, (x) => (x < 0.5 ? half(2 * x) / 2 : 1 - half(2 - 2 * x) / 2), error],
]);

describe.each(NAMED)('%s', (name, usual, error) => {
  test('follows its usual formula, and has no jump at its ends', () => {
    const { distance } = eased(name, { count: 201 });
    expectNear(
      distance,
      evenly(0, 1, 201).map((x) => 100 * usual(x)),
      100 * error,
    );
    expectNear(eased(name, { times: [0, 2] }).distance, [0, 100], 0);
    expectNear(
      eased(name, { times: [1e-15, 1 - 1e-15, 1 + 1e-15, 2 - 1e-15] }).distance,
      [0, distance[100], distance[100], 100],
      1e-4,
    );
  });

  test('has the speed and acceleration that its distances show', () => {
    const times = range(40).flatMap((i) => [-1e-6, 0, 1e-6].map((step) => (i + Math.SQRT1_2) / 20 + step));
    const { distance, speed, acceleration } = eased(name, { times }, { fields: ['distance', 'speed', 'acceleration'] });
    for (let i = 1; i < times.length; i += 3) {
      expectNear(speed[i], (distance[i + 1] - distance[i - 1]) / 2e-6, 1e-5);
      expectNear(acceleration[2 * i], (speed[i + 1] - speed[i - 1]) / 2e-6, 1e-3);
    }
  });
});

test('well-known values', () => {
  expectNear(eased([0.34, 1.56, 0.64, 1], { times: [1] }).distance, [108.740067], 1e-6);
  expectNear(eased('easeOutBounce', { times: [1] }).distance, [76.5625], 1e-12);
  expectNear(eased('easeInOutCubic', { times: [0.5] }).distance, [6.25], 1e-12);
  expectNear(eased('easeOutBounce', { fractions: [1] }).time, [2 / 2.75], 1e-14);
});

test('any cubic-bezier is where its Bézier says', () => {
  const bezier = (a, b, p) => 3 * a * p * (1 - p) ** 2 + 3 * b * p * p * (1 - p) + p ** 3;
  const x = fc.oneof(between(0, 1), fc.constantFrom(0, 1));
  const y = fc.oneof(between(-3, 4), fc.constantFrom(-1, 0, 1, 2));
  fc.assert(
    fc.property(fc.tuple(x, y, x, y), (controls) => {
      const steps = evenly(0, 1, 33);
      expectNear(
        eased(controls, { times: steps.map((p) => 2 * bezier(controls[0], controls[2], p)) }).distance,
        steps.map((p) => 100 * bezier(controls[1], controls[3], p)),
        1e-9,
      );
    }),
  );
});

describe('an overshoot', () => {
  const timing = { type: 'easing', duration: 1, easing: 'easeInOutBack' };
  const at = { times: [0.2, 0.8] };
  const past = -back(2.5949095)(0.4) / 2;

  test.each(['newton', 'bisection', 'rk4'])('goes straight on from an open end, by %s', (method) => {
    const fields = ['distance', 'parameter', 'position', 'tangent', 'curvature', 'residual'];
    const found = sample({ curve: { type: 'svg', d: 'M1 0A1 1 0 0 1 0 1' }, timing, at, fields, method });
    const beyond = (past * PI) / 2;
    expectNear(
      fields.map((field) => found[field]),
      [-beyond, PI / 2 + beyond, 0, 1, 1, -beyond, -beyond, 1, 0, 1, -1, 0, 0, 0, 0, 0],
      1e-14,
    );
  });

  test('goes on round a closed curve', () => {
    const { parameter } = sample({ curve: circle(3), timing, at });
    expectNear(parameter, [2 * PI * (1 - past), 2 * PI * past], 1e-8);
  });

  test('can be asked for by distance, and leaves spacing on the stretch', () => {
    const { time } = sample({ curve: line(10), timing, at: { distances: [-0.5] } });
    expectNear(5 * back(2.5949095)(2 * time[0]), -0.5, 1e-12);
    expectNear(sample({ curve: line(10), timing, at: { spacing: 4 } }).distance, [0, 4, 8, 10], 0);
  });
});

test.each([
  [[0, 0.55, 0.45, 1], / 0 s into/],
  [[1, 0, 0, 1], / 1 s into/],
  [[0, 1, 1, 0], / 0 s and 2 s into/],
  ['easeInCirc', / 2 s into/],
  ['easeInOutCirc', /unbounded 1 s into/],
])('the unbounded speed of %j gets a warning in every job', (easing, instants) => {
  const request = { curve: line(100), timing: { type: 'easing', duration: 2, easing } };
  for (const { warnings } of [
    eased(easing, { times: [0.3] }),
    fit({ ...request, intervals: 4 }),
    bake({ ...request, fps: 5 }),
  ])
    expect(warnings).toContainEqual({
      code: 'unbounded_speed',
      pointer: '/timing/easing',
      detail: expect.stringMatching(instants),
    });
});

test.each(['ease-out', 'easeInOutElastic', [0, 0, 1, 1]].map((easing) => [easing]))('%j gets none', (easing) => {
  expect(eased(easing, { count: 3 }).warnings).toEqual([]);
});

test('a misspelt name is led to its own easing', () => {
  expect(problemOf(() => eased('ease-in-out-cubic', { count: 2 })).detail).toMatch('Did you mean "easeInOutCubic"?');
});
