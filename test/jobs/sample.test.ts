import { expect, test } from 'vitest';
import { sample } from '../../src/index.js';
import { circle, expectNear, line, problemOf } from '../support/maths.js';

const curve = line(10);
const timing = { type: 'constant', duration: 2, startTime: 1 };
const column = (field, request) => [...sample({ curve, fields: [field], ...request })[field]];

test('the default fields depend on the timing and the orientation', () => {
  const keysOf = (more) => Object.keys(sample({ curve, at: { count: 2 }, ...more })).join(' ');
  expect(keysOf({})).toBe('hash length warnings count distance parameter position');
  expect(keysOf({ timing, orientation: {} })).toBe(
    'hash length duration warnings count time distance parameter position speed rotation',
  );
});

test.each([
  [{ distances: [7, 0, 7, 2] }, [7, 0, 7, 2]],
  [{ distances: [] }, []],
  [{ distances: Float64Array.of(3, 1) }, [3, 1]],
  [{ fractions: [1, 0.25] }, [10, 2.5]],
  [{ parameters: [0.5, 0] }, [5, 0]],
  [{ count: 5 }, [0, 2.5, 5, 7.5, 10]],
  [{ spacing: 4 }, [0, 4, 8, 10]],
  [{ spacing: 5 }, [0, 5, 10]],
  [{ spacing: 99 }, [0, 10]],
])('at %j the distances are %j', (at, distances) => {
  expect(column('distance', { at })).toEqual(distances);
});

test.each([
  [{ times: [2, 1] }, [2, 1]],
  [{ distances: [5] }, [2]],
  [{ count: 3 }, [1, 2, 3]],
  [{ fps: 1.25 }, [1, 1.8, 3 - 0.4, 3]],
  [{ fps: 1 }, [1, 2, 3]],
])('at %j the times are %j', (at, times) => {
  expectNear(column('time', { at, timing }), times, 1e-15);
});

test('the end is the last row once, though rounding puts a step beside it', () => {
  expect(sample({ curve: circle(1), at: { spacing: Math.PI / 50 } }).count).toBe(101);
  expect(sample({ curve, timing: { type: 'sine', duration: 0.1 + 0.2 }, at: { fps: 10 } }).count).toBe(4);
  expect(sample({ curve: line(0), at: { spacing: 1 } }).count).toBe(1);
});

test('rows run on across the blocks in which they are worked out', () => {
  const { distance, position } = sample({ curve, at: { count: 5001 } });
  expectNear(
    position,
    [...distance].map((_, i) => [i / 500, 0]),
    1e-14,
  );
});

test.each([
  ['clamp', [0, 10, 10, 10], [0, 5, 0, 0]],
  ['wrap', [7, 10, 2, 3], [5, 5, 5, 5]],
  ['pingPong', [3, 10, 8, 3], [-5, 5, -5, 5]],
])('outside: %s folds distances, fractions, parameters and times alike', (outside, distances, velocities) => {
  const asked = [-3, 10, 12, 23];
  const shares = asked.map((distance) => distance / 10);
  const times = shares.map((share) => 1 + 2 * share);
  for (const at of [{ distances: asked }, { fractions: shares }, { parameters: shares }, { times }]) {
    expectNear(column('distance', { at, outside, timing }), distances, 1e-14);
  }
  expect(column('time', { at: { times }, outside, timing })).toEqual(times);
  expectNear(
    column('velocity', { at: { times }, outside, timing }),
    velocities.map((x) => [x, 0]),
    0,
  );
});

test.each([
  ['/at/times', { at: { times: [0] } }],
  ['/at/fps', { at: { fps: 30 } }],
  ['/fields/1', { fields: ['position', 'speed'] }],
  ['/steps', { steps: 4 }],
  ['/format', { format: 'glb' }],
  ['/decimals', { format: 'binary', decimals: 2 }],
  ['/precision', { precision: 'float32' }],
])('options that do not go together are refused at %s', (pointer, more) => {
  expect(problemOf(() => sample({ curve, at: { count: 2 }, ...more }))).toMatchObject({
    status: 422,
    code: 'invalid_option',
    pointer,
  });
});

test('rounding that would break a stated tolerance is refused', () => {
  const request = { curve: circle(1), at: { count: 9 }, decimals: 3 };
  expect(sample(request).distance[1]).toBe(0.785);
  expect(sample({ ...request, tolerance: 1e-3 }).distance[1]).toBe(0.785);
  expect(problemOf(() => sample({ ...request, tolerance: 1e-6 }))).toMatchObject({
    code: 'bound_unreachable',
    pointer: '/decimals',
  });
});
