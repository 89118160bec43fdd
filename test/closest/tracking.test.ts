import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { closest, measure, render, sample } from '../../src/index.js';
import { between, curves } from '../support/arbitraries.js';
import { circle, evenly, expectNear, gap, line, problemOf, rows } from '../support/maths.js';

const polyline = (points, closed = false) => ({ type: 'polyline', points: JSON.parse(points), closed });
const hairpin = polyline('[[0,0],[101,0],[101,3],[0,3]]');

describe('a window', () => {
  test('keeps a car that strays on its own leg of a hairpin', () => {
    const request = { curve: hairpin, points: JSON.parse('[[29,1],[30,1.6],[31,-1]]') };
    expectNear(closest(request).distance, [29, 175, 31], 1e-12);
    const { distance, offset } = closest({
      ...request,
      near: [28, 29, 30],
      window: 10,
      fields: ['distance', 'offset'],
    });
    expectNear([distance, offset], [29, 30, 31, 1, 1.6, -1], 1e-12);
  });

  test('reaches across the seam, from any lap, and no further than it says', () => {
    const lap = 2 * Math.PI;
    const points = [0.1, -0.1, 0.1, 2].map((angle) => [2 * Math.cos(angle), 2 * Math.sin(angle)]);
    const { distance } = closest({ curve: circle(1), points, near: [lap - 0.1, 0.1, 5 * lap, -0.1], window: 0.5 });
    expectNear(distance, [0.1, lap - 0.1, 0.1, 0.4], 1e-8);
  });

  test('takes the nearer of two passages that coincide', () => {
    const request = { curve: polyline('[[0,0],[10,0],[0,0]]'), points: JSON.parse('[[7,1],[7,1]]') };
    expectNear(closest({ ...request, near: [6, 12], window: 100 }).distance, [7, 13], 1e-12);
  });

  test('holds the answer, and no place in it is nearer', () => {
    const point = fc.array(between(-8, 8), { minLength: 3, maxLength: 3 });
    const share = fc.oneof(between(0, 1), fc.constantFrom(0, 1));
    fc.assert(
      fc.property(curves, point, share, share, (curve, coordinates, centre, reach) => {
        const { length, dimension, closed } = measure({ curve });
        const [target, near, window] = [coordinates.slice(0, dimension), centre * length, (reach * length) / 1.5];
        const found = closest({ curve, points: [target], near: [near], window });
        const distances = evenly(near - window, near + window, 500);
        const scan = rows(sample({ curve, at: { distances }, outside: closed ? 'wrap' : 'clamp' }).position, dimension);
        expect(found.separation[0]).toBeLessThan(Math.min(...scan.map((place) => gap(place, target))) + 1e-8 * length);
        const apart = Math.abs(found.distance[0] - near);
        expect(closed ? Math.min(apart, length - apart) : apart).toBeLessThan(window + 1e-12 * length);
        expectNear(sample({ curve, at: { distances: [...found.distance] } }).position, found.position, 2e-9 * length);
      }),
    );
  });
});

describe('the offset', () => {
  const offsets = (curve, points, up) => closest({ curve, points: JSON.parse(points), up, fields: ['offset'] }).offset;

  test('is positive inside a circle that runs anticlockwise, beside its tangent', () => {
    const found = closest({ curve: circle(5), points: JSON.parse('[[0,3],[-9,0]]'), fields: ['tangent', 'offset'] });
    expectNear([found.tangent, found.offset], [-1, 0, 0, -1, 2, -4], 1e-12);
    expect(found.position).toBeUndefined();
  });

  test('in space leaves out the height, and follows "up"', () => {
    const ramp = polyline('[[0,0,0],[10,5,0]]');
    expectNear(offsets(ramp, '[[4,7,2],[4,0,-3]]'), [-2, 3], 1e-12);
    expectNear(offsets(ramp, '[[4,7,2]]', { x: 0, y: 0, z: 3 }), [2 * Math.sqrt(5)], 1e-12);
    expectNear(offsets(polyline('[[0,0,0],[0,9,0]]'), '[[1,2,3]]'), [0], 0);
  });

  test('keeps its side all round a sharp corner, also at the seam', () => {
    const points = '[[13,-4],[15,0],[13,4]]';
    expectNear(offsets(polyline('[[0,0],[10,0],[0,1]]'), points), [-5, -5, -5], 1e-12);
    expectNear(offsets(polyline('[[10,0],[0,0],[0,1]]', true), points), [5, 5, 5], 1e-12);
  });

  test('past an open end is only the part to the side', () => {
    expectNear(offsets(line(10), '[[13,4],[-3,-4]]'), [4, -4], 1e-12);
  });
});

describe('at an SVG move', () => {
  const svg = (d) => ({ type: 'svg', d });

  test.each([
    ['M0 0H10M50 50H60', [12, 1], [10, 0], {}],
    ['M0 0H10M50 50H60', [48, 49], [50, 50], {}],
    ['M0 0H10M50 50H60', [9.9999, 1], [10, 0], { decimals: 3 }],
    ['M0 0H10.0004M50 50H60', [48, 49], [50, 50], { decimals: 3 }],
    ['M0 0C9 9 -9 9 10 0M50 50H60', [12, -1], [10, 0], { tolerance: 1e-5 }],
    ['M0 0H10M50 50z', [12, 1], [10, 0], {}],
    ['M0 0zM50 50H60', [48, 49], [50, 50], {}],
    ['M0 0H10M12 2zM50 50H60', [12, 1], [10, 0], {}],
  ])('on %s, the place closest to %j leads back to %j, with %j', async (d, point, expected, options) => {
    const curve = svg(d);
    const { bytes } = await render('closest', { curve, points: [point], ...options });
    const { position, distance, parameter } = JSON.parse(Buffer.from(bytes).toString());
    const back = [{ distances: distance }, { parameters: parameter }].map(
      (at) => sample({ curve, at, tolerance: options.tolerance }).position,
    );
    expectNear([position, back], [expected, expected, expected], Object.keys(options).length > 0 ? 0.011 : 1e-13);
  });
});

test.each([
  ['/window', { near: [1] }],
  ['/near', { window: 1 }],
  ['/near', { near: [1, 2], window: 1 }],
  ['/window', { near: [1], window: -1 }],
  ['/near/0', { near: [12], window: 1 }],
  ['/up', { up: [0, 0, 0] }],
  ['/fields/0', { curve: polyline('[[0,0,0,0],[1,1,1,1]]'), points: [], fields: ['offset'] }],
])('bad input is a 422 at %s', (pointer, fields) => {
  expect(problemOf(() => closest({ curve: line(10), points: [[1, 1]], ...fields }))).toMatchObject({
    status: 422,
    pointer,
  });
});
