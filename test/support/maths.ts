import { readFileSync } from 'node:fs';
import { expect } from 'vitest';

/** Lengths and rows computed apart from this project, by tanh-sinh quadrature in mpmath to about 20 digits. */
export const references = JSON.parse(
  readFileSync(new URL('../fixtures/reference-curves.json', import.meta.url), 'utf8'),
);

export const referenceCurve = (name) => references.find((reference) => reference.name === name).curve;

export const line = (length) => ({
  type: 'polyline',
  points: [
    [0, 0],
    [length, 0],
  ],
});
export const formula = (coordinates, from, to) => ({ type: 'expression', coordinates, domain: [from, to] });
export const circle = (radius) => formula([`${radius}*cos(u)`, `${radius}*sin(u)`], 0, 2 * Math.PI);

export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const evenly = (from, to, count) =>
  range(count).map((i) => (i === count - 1 ? to : from + ((to - from) * i) / (count - 1)));
export const rows = (flat, width) =>
  range(flat.length / width).map((row) => [...flat.slice(row * width, (row + 1) * width)]);
export const gap = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));
export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const largest = (values) => [...values].reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Numbers, or lists of them however nested, that agree to within an absolute error. */
export function expectNear(actual, expected, error) {
  const flat = (value) => (typeof value === 'number' ? [value] : [...value].flatMap(flat));
  const [found, wanted] = [flat(actual), flat(expected)];
  expect(found.length).toBe(wanted.length);
  const worst = found.findIndex((value, i) => !(Math.abs(value - wanted[i]) <= error));
  expect(worst, `item ${worst} is ${found[worst]}, not ${wanted[worst]} ± ${error}`).toBe(-1);
}

/** The problem report that a call throws. */
export function problemOf(call) {
  try {
    call();
  } catch (error) {
    if (error.name === 'Problem') return error.toJSON();
    throw error;
  }
  throw new Error('The call did not fail.');
}

/** Tanh-sinh quadrature, which shares nothing with the product's Gauss panels. f must be smooth between the cuts. */
export function integrate(f, ...cuts) {
  const h = 1 / 128;
  let sum = 0;
  for (let i = 1; i < cuts.length; i++) {
    const width = cuts[i] - cuts[i - 1];
    for (let t = -4; t <= 4; t += h) {
      const share = 1 / (1 + Math.exp(-Math.PI * Math.sinh(t)));
      sum += h * width * Math.PI * Math.cosh(t) * share * (1 - share) * f(cuts[i - 1] + width * share);
    }
  }
  return sum;
}

/** A vector turned by a unit quaternion, by way of its matrix. */
export function turned([x, y, z, w], vector) {
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
    [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
    [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
  ].map((row) => dot(row, vector));
}

export function angleOf(a, b) {
  const [p, q] = [a, b].map((quaternion) => quaternion.map((value) => value / Math.hypot(...quaternion)));
  return (
    4 *
    Math.asin(
      Math.min(
        gap(p, q),
        gap(
          p,
          q.map((value) => -value),
        ),
      ) / 2,
    )
  );
}
