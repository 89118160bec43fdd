import { describe, expect, test } from 'vitest';
import { measure, sample } from '../../src/index.js';
import { expectNear, formula, integrate, problemOf } from '../support/maths.js';

const lengthOf = (text, from, to, tolerance) => measure({ curve: formula(['u', text], from, to), tolerance }).length;

test.each([
  ['-u^2', -9],
  ['2^u^2', 512],
  ['2^-u', 1 / 8],
  ['u**2', 9],
  ['1 - u - 1', -3],
  ['12/u/2', 2],
  ['2*-t', -6],
  ['+.5e1 + 1.', 6],
  ['tau/pi + ln(e)', 3],
  ['(-u)^3', -27],
  ['min(1e9, u/7)', 3 / 7],
])('%s at 3 is %d', (text, value) => {
  expectNear(
    sample({ curve: formula([text], 2, 3), at: { parameters: [3] } }).position,
    [value],
    1e-15 * Math.abs(value),
  );
});

const UNARY = [
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'asinh',
  'atanh',
  'exp',
  'log',
  'log2',
  'log10',
  'sqrt',
  'cbrt',
  'abs',
];

test.each([
  ...UNARY.map((name) => [`${name}(u)`, Math[name]]),
  ['acosh(1 + u)', (u) => Math.acosh(1 + u)],
  ['u^u', (u) => u ** u],
  ['pow(u, 2.5)/(1 + u)', (u) => u ** 2.5 / (1 + u)],
  ['hypot(u, 2, u^2)', (u) => Math.hypot(u, 2, u * u)],
  ['atan2(u, u - 1)', (u) => Math.atan2(u, u - 1)],
  ['max(u^2, 0.1) + min(u^3, 0.5)', (u) => u * u + u ** 3],
])('the graph of %s has the value, slope and curvature that differences give', (text, f) => {
  const [u, h] = [0.6, 1e-4];
  const [slope, second] = [(f(u + h) - f(u - h)) / (2 * h), (f(u + h) - 2 * f(u) + f(u - h)) / h ** 2];
  const { position, tangent, curvature } = sample({
    curve: formula(['u', text], 0.2, 0.9),
    at: { parameters: [u] },
    fields: ['position', 'tangent', 'curvature'],
  });
  expectNear(position[1], f(u), 1e-14);
  expectNear([tangent[1] / tangent[0], curvature[0]], [slope, Math.abs(second) / (1 + slope ** 2) ** 1.5], 1e-6);
});

describe.each([1e-5, 1e-9, 1e-11])('at tolerance %d', (tolerance) => {
  const bump = (height, k) => (u) => Math.hypot(1, 2 * height * k * (u - 0.37) * Math.exp(-k * (u - 0.37) ** 2));

  test.each([
    [
      'a narrow bump',
      'exp(-1e8*(u - 0.37)^2)',
      0,
      1,
      integrate(bump(1, 1e8), 0, 0.369, 0.3697, 0.37, 0.3703, 0.371, 1),
    ],
    ['a narrow, low bump', '1e-3*exp(-1e6*(u - 0.37)^2)', 0, 1, integrate(bump(1e-3, 1e6), 0, 0.36, 0.37, 0.38, 1)],
    ['a narrow tent', 'max(0, 1e-3 - abs(u - 0.37))', 0, 1, 1 + 2e-3 * (Math.SQRT2 - 1)],
    ['a kink', 'abs(u - 0.123)', -1, 1, 2 * Math.SQRT2],
    ['a kink in disguise', 'sqrt((u - 0.3)^2)', -1, 1, 2 * Math.SQRT2],
    [
      'a fast ripple',
      'sin(400*pi*u)/400',
      0,
      1,
      integrate((u) => Math.hypot(1, Math.PI * Math.cos(Math.PI * u)), 0, 0.5, 1),
    ],
    ['a root at the start', 'sqrt(u)', 0, 1, (2 * Math.sqrt(5) + Math.asinh(2)) / 4],
    ['a root in the middle', 'cbrt(u)', -1, 1, 2 * integrate((y) => Math.hypot(1, 3 * y * y), 0, 1)],
    ['a root with a point', 'sqrt(abs(u - 1))', 0, 2, (2 * Math.sqrt(5) + Math.asinh(2)) / 2],
    ['a root after a flat stretch', 'sqrt(max(0, u))', -1, 1, 1 + (2 * Math.sqrt(5) + Math.asinh(2)) / 4],
    ['a semicircle whose ends round past its root', 'sqrt(2 - u^2)', -Math.SQRT2, Math.SQRT2, Math.PI * Math.SQRT2],
    ['an angle up to π', 'atan2(sin(u), cos(u))', 0, Math.PI, Math.PI * Math.SQRT2],
    ['a semicircle', 'sqrt(1 - u^2)', -1, 1, Math.PI],
  ])('%s is measured', (_, text, from, to, length) => {
    expectNear(lengthOf(text, from, to, tolerance), length, tolerance * length);
  });
});

test('a semicircle has its tangents, curvature and places at its vertical ends', () => {
  const { distance, position, tangent, curvature } = sample({
    curve: formula(['u', 'sqrt(1 - u^2)'], -1, 1),
    at: { distances: [0, 1e-4, 1, Math.PI] },
    fields: ['distance', 'position', 'tangent', 'curvature'],
  });
  expectNear(
    position,
    [...distance].map((s) => [-Math.cos(s), Math.sin(s)]),
    4e-9,
  );
  expectNear(
    tangent,
    [...distance].map((s) => [Math.sin(s), Math.cos(s)]),
    1e-7,
  );
  expectNear(curvature.subarray(1, 3), [1, 1], 1e-6);
});

test.each([
  ['cbrt(u - 1)', 3, 1 + Math.cbrt(2)],
  ['cbrt(u - 0.3)', 1, Math.cbrt(0.3) + Math.cbrt(0.7)],
  ['abs(u - 1)^0.25', 3, 1 + 2 ** 0.25],
  ['sqrt(abs(u - 1))', 3, 1 + Math.SQRT2],
  ['sqrt(max(0, u - 1))', 3, Math.SQRT2],
  ['asin(sin(u))', 3, 3],
  ['cbrt((u - 1)^2)', 3, 1 + Math.cbrt(4)],
])('%s, whose root lies off every halving, has the length of its ups and downs', (text, to, length) => {
  expectNear(measure({ curve: formula([text], 0, to) }).length, length, 1e-9 * length);
});

test('a parabola on its side has its curvature at the apex', () => {
  expectNear(
    sample({ curve: formula(['u', 'sqrt(u)'], 0, 1), at: { parameters: [0] }, fields: ['curvature'] }).curvature,
    [2],
    1e-9,
  );
});

test.each(['abs(u - 0.3)', 'hypot(u - 0.3, 0)'])('the kink of %s has the tangent with which it is left', (text) => {
  const { tangent } = sample({
    curve: formula(['u', text], 0, 1),
    at: { parameters: [0.3] },
    fields: ['tangent'],
  });
  expectNear(tangent, [Math.SQRT1_2, Math.SQRT1_2], 1e-15);
});

test.each([
  ['1/(u - 0.3)', /jump near 0.3|no finite value at 0.3/],
  ['tan(2*u)', /pole or a jump near 0.785398/],
  ['atan2(u - 0.3, -1)', /jump near 0.3/],
  ['1/(1 + exp(1000*u))', /overflows near 0.7/],
  ['sqrt(0.5 - u)', /no finite value/],
  ['log(u)', /no finite value at 0/],
  ['2u', /Unexpected "u" at character 2/],
  ['sine(u)', /Did you mean "sin"/],
  ['sin(u', /at the end/],
  ['pow(u)', /takes 2/],
  ['', /Expected a number/],
  ['constructor(u)', /Unknown name/],
  ['process.exit(1)', /Unknown name/],
  [`${'('.repeat(900)}u${')'.repeat(900)}`, /levels/],
])('%s is refused, and the coordinate is named', (text, detail) => {
  const problem = problemOf(() => lengthOf(text, 0, 1));
  expect(problem).toMatchObject({ status: 422, code: 'invalid_formula', pointer: '/curve/coordinates/1' });
  expect(problem.detail).toMatch(detail);
});
