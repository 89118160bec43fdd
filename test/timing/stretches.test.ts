import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sample } from '../../src/index.js';
import { between, shapes } from '../support/arbitraries.js';
import { circle, evenly, expectNear, line, problemOf, rows, turned } from '../support/maths.js';

const { PI } = Math;
const square = { type: 'polyline', points: JSON.parse('[[0,0],[10,0],[10,10],[0,10]]'), closed: true };
const fractions = (from, to) => ({ from: { fraction: from }, to: { fraction: to } });
const steady = (from, to) => ({ type: 'constant', speed: 10, ...fractions(from, to) });
const leg = (fraction, duration = 1) => ({ to: { fraction }, timing: { type: 'constant', duration } });

test('a shape on any stretch of a circle is that shape on a line, wound round it', () => {
  const methods = fc.constantFrom('newton', 'bisection');
  fc.assert(
    fc.property(shapes, between(-3, 3), between(-3, 3), methods, (shape, from, to, method) => {
      const at = { count: 15 };
      const straight = sample({ curve: line(1), timing: shape, at });
      const wound = sample({ curve: circle(2), timing: { ...shape, ...fractions(from, to) }, at, method });
      const angles = [...straight.distance].map((share) => 2 * PI * (from + share * (to - from)));
      expectNear(
        wound.position,
        angles.map((angle) => [2 * Math.cos(angle), 2 * Math.sin(angle)]),
        1e-8,
      );
      expectNear(
        wound.distance,
        wound.parameter.map((angle) => 2 * angle),
        1e-8,
      );
      expect(wound.distance.every((distance) => distance >= 0 && distance <= wound.length)).toBe(true);
      for (const [i, speed] of straight.speed.entries())
        expectNear(wound.speed[i], speed * 4 * PI * (to - from), 1e-8 * (1 + Math.abs(speed)));
    }),
  );
});

test.each(['newton', 'bisection', 'rk4'])('an eased lap from halfway, by %s', (method) => {
  const timing = { type: 'easing', easing: 'easeInQuad', duration: 4, ...fractions(0.5, 1.5) };
  const { distance, position, speed } = sample({ curve: square, timing, method, at: { times: [0, 1, 3, 4] } });
  expectNear([distance, speed], [20, 22.5, 2.5, 20, 0, 5, 15, 20], 1e-12);
  expectNear(position, [10, 10, 7.5, 10, 2.5, 0, 10, 10], 1e-8);
});

test.each([{ fraction: 2.125 }, { distance: 85 }, { parameter: 8.5 }])('%j lies on the third lap', (to) => {
  expectNear(
    sample({ curve: square, timing: { type: 'constant', speed: 10, to }, at: { count: 2 } }).duration,
    8.5,
    1e-13,
  );
});

test('every whole lap ends at the length', () => {
  const { distance, length } = sample({
    curve: circle(0.7),
    timing: steady(0, 200),
    at: { fractions: evenly(1, 200, 200) },
  });
  expect(new Set(distance)).toEqual(new Set([length]));
});

describe('rows by place', () => {
  const timesOf = (timing, at, outside) => sample({ curve: square, timing, at, outside }).time;

  test('are at the first passage, on whichever lap that is', () => {
    expectNear(timesOf(steady(0.5, 2.5), { fractions: [0.75, 0.25, 0.5, 0, 1] }), [1, 3, 0, 2, 2], 1e-12);
    expectNear(timesOf(steady(3, 0), { distances: [30, 10] }), [1, 3], 1e-12);
    expectNear(timesOf(steady(-1, 1), { fractions: [0, 1] }), [0, 4], 1e-12);
    expectNear(timesOf(steady(0, 1), { parameters: [0, 4] }), [0, 4], 1e-12);
  });

  test('may name a lap that the motion drives, unless they wrap', () => {
    expectNear(timesOf(steady(0, 3), { fractions: [1, 2, 2.5, 9] }), [4, 8, 10, 12], 1e-12);
    const found = sample({ curve: square, timing: steady(0, -2), at: { parameters: [-1.5, -6.5] } });
    expectNear([found.time, found.parameter, found.distance], [1.5, 6.5, 2.5, 1.5, 25, 15], 1e-12);
    expectNear(timesOf(steady(0, 3), { fractions: [2.5] }, 'wrap'), [2], 1e-12);
  });

  test('by spacing follow the stretch from its start', () => {
    const laps = sample({ curve: square, timing: steady(0.5, 2), at: { spacing: 25 } });
    expectNear([laps.time, laps.distance], [0, 2.5, 5, 6, 20, 5, 30, 40], 1e-12);
    const reversed = sample({ curve: line(10), timing: steady(0.9, 0.2), at: { spacing: 3 } });
    expectNear([reversed.distance, reversed.speed], [9, 6, 3, 2, -10, -10, -10, -10], 1e-12);
  });

  test('off the stretch are refused, with ends that are on it', () => {
    const request = { curve: circle(1), timing: steady(1 / 3, 2 / 3), tolerance: 1e-13 };
    const { pointer, detail } = problemOf(() => sample({ ...request, at: { distances: [3, 1] } }));
    const distances = /from (\S+) to (\S+)\.$/.exec(detail).slice(1).map(Number);
    expect(pointer).toBe('/at/distances/1');
    expectNear(sample({ ...request, at: { distances } }).time, [0, PI / 15], 1e-13);
  });
});

test.each([
  ['backwards between corners', steady(0.5, 0.25), [0, -10, 0, -10]],
  ['forwards between corners', steady(0.25, 0.5), [0, 10, 0, 10]],
  ['backwards from the seam', steady(0, -0.25), [0, 10, 0, 10]],
  ['forwards from the seam, laps later', steady(7, 7.25), [10, 0, 10, 0]],
  ['of legs between corners', { type: 'sequence', from: { fraction: 1 }, legs: [leg(1.25)] }, [10, 0, 10, 0]],
  ['back from a corner', { type: 'sequence', from: { fraction: 0.25 }, legs: [leg(0)] }, [-10, 0, -10, 0]],
])('a motion %s shows only the side that it travels', (_, timing, velocities) => {
  expectNear(sample({ curve: square, timing, at: { count: 2 }, fields: ['velocity'] }).velocity, velocities, 1e-12);
});

test('a stretch that ends at an SVG move does not jump', () => {
  const timing = { type: 'sine', duration: 1, to: { parameter: 1 } };
  expectNear(
    sample({ curve: { type: 'svg', d: 'M0 0H10M50 50H60' }, timing, at: { times: [1] } }).position,
    [10, 0],
    1e-12,
  );
});

describe('a patrol there and back', () => {
  const request = {
    curve: { ...square, closed: false },
    timing: { type: 'sequence', legs: [leg(2 / 3), leg(2 / 3), leg(0), leg(0)] },
    at: { times: [0.25, 0.75, 1.5, 2.25, 2.75, 3.5] },
    fields: ['speed', 'angle', 'rotation'],
  };

  test('has a signed speed, and faces along the path', () => {
    const { speed, angle } = sample(request);
    expectNear([speed, angle], [20, 20, 0, -20, -20, 0, 0, PI / 2, PI / 2, PI / 2, 0, 0], 1e-12);
  });

  test('can face the way it goes, and keeps that way while it waits', () => {
    const { angle, rotation } = sample({ ...request, orientation: { face: 'travel', forward: '+x' } });
    expectNear(angle, [0, PI / 2, PI / 2, -PI / 2, PI, PI], 1e-12);
    expectNear(
      rows(rotation, 4).map((turn) => turned(turn, [1, 0, 0])),
      [...angle].map((value) => [Math.cos(value), Math.sin(value), 0]),
      1e-9,
    );
  });
});

test('a ping-pong faces back on its return', () => {
  const request = { curve: line(10), outside: 'pingPong', fields: ['angle'], orientation: { face: 'travel' } };
  expectNear(sample({ ...request, at: { distances: [5, 15, 25] } }).angle, [0, PI, 0], 0);
  expectNear(sample({ ...request, timing: steady(1, 0), at: { times: [0.5, 1.5, 2.5] } }).angle, [PI, 0, PI], 0);
});

test('an angle needs a curve in the plane', () => {
  const curve = { type: 'polyline', points: JSON.parse('[[0,0,0],[1,1,1]]') };
  expect(problemOf(() => sample({ curve, at: { count: 2 }, fields: ['position', 'angle'] }))).toMatchObject({
    status: 422,
    pointer: '/fields/1',
  });
});

describe('speedByDistance', () => {
  // From rest at distance 0 with the acceleration 2, the speed is 2·√distance, and the time √distance.
  const keys = [
    { distance: 0, speed: 0 },
    { distance: 100, speed: 20 },
  ];
  const run = (timing, curve = line(100)) =>
    sample({ curve, timing: { type: 'speedByDistance', ...timing }, at: { count: 2 } });

  test('takes the part of its keys that lies on the stretch', () => {
    const { duration, speed } = run({ keys, ...fractions(0.25, 0.64) });
    expectNear([duration, speed], [3, 10, 16], 1e-12);
  });

  test.each([[keys], [keys.toReversed()]])('goes backwards, with keys in either order', (listed) => {
    const { duration, speed } = run({ keys: listed, ...fractions(0.64, 0.25) });
    expectNear([duration, speed], [3, -16, -10], 1e-12);
  });

  test('has keys on later laps', () => {
    expectNear(run({ keys, to: { fraction: 3 } }, square).duration, 11, 1e-12);
  });
});

test('waypoints go through the seam', () => {
  const waypoints = [-0.25, 0.75, 1.75].map((fraction, time) => ({ time, fraction }));
  const { distance } = sample({
    curve: square,
    timing: { type: 'waypoints', waypoints },
    at: { times: [0, 0.5, 1.5] },
  });
  expectNear(distance, [30, 10, 10], 1e-12);
});

test('a stretch of no length stands still, with a warning', () => {
  const { position, warnings } = sample({
    curve: line(10),
    timing: { type: 'sine', duration: 1, from: { fraction: 1 } },
    at: { count: 2 },
  });
  expectNear(position, [10, 0, 10, 0], 0);
  expect(warnings).toMatchObject([{ code: 'empty_stretch', pointer: '/timing/from' }]);
});

test.each([
  ['to/fraction', line(10), steady(0, 1.5)],
  ['from/fraction', square, steady(-1e300, 1)],
  ['from/distance', line(10), { type: 'sequence', from: { distance: -1 }, legs: [leg(1)] }],
  ['legs/0/timing/from', line(10), { type: 'sequence', legs: [{ to: { fraction: 1 }, timing: steady(0, 1) }] }],
  ['keys/1/fraction', square, { type: 'speedByDistance', keys: [1.5, 1].map((fraction) => ({ fraction, speed: 1 })) }],
])('a bad stretch is a 422 at %s', (field, curve, timing) => {
  expect(problemOf(() => sample({ curve, timing, at: { count: 2 } }))).toMatchObject({
    status: 422,
    pointer: `/timing/${field}`,
  });
});
