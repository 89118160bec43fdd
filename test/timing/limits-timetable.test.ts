import { expect, test } from 'vitest';
import { drive, OVAL_LENGTH, oval, ratesOf } from '../support/driving.js';
import { expectNear, largest, line, problemOf, range } from '../support/maths.js';

const train = { maxSpeed: 10, maxAcceleration: 2 };
const arrivingAt = (...pairs) => ({ arrivals: pairs.map(([distance, time]) => ({ distance, time })) });

test('stops come to rest and wait, at the ends too', () => {
  const stops = [
    { fraction: 1, wait: 4 },
    { distance: 100, wait: 2 },
    { distance: 0, wait: 1 },
    { fraction: 0.5, wait: 1 },
  ];
  const { duration, distance, speed } = drive(line(200), { ...train, stops }, { times: [1, 16, 19, 34, 38] });
  expectNear([duration, distance, speed], [38, 0, 100, 100, 200, 200, 0, 0, 0, 0, 0], 1e-9);
});

test('spare time is taken up by a lower cruising speed', () => {
  // A trapezoid: 100 / v + v / 2 = 22.5, so v = 5.
  const { duration, speed } = drive(line(100), { ...train, ...arrivingAt([100, 22.5]) }, { times: [2.5, 11, 20] });
  expectNear([duration, speed], [22.5, 5, 5, 5], 1e-9);
  // With S-curves: 100 / v + v / 2 + 2 / 4 = 23.
  expectNear(drive(line(100), { ...train, maxJerk: 4, ...arrivingAt([100, 23]) }, { times: [11] }).speed, 5, 1e-9);
});

test('an arrival at a stop is when it is reached, and its wait comes out of the next leg', () => {
  const limits = { ...train, stops: [{ distance: 100, wait: 5 }], ...arrivingAt([100, 22.5], [200, 50]) };
  const { speed, distance } = drive(line(200), limits, { times: [11, 22.5, 27.5, 39] });
  expectNear([speed, distance.slice(1, 3)], [5, 0, 0, 5, 100, 100], 1e-9);
});

test.each([undefined, 1])('with maxJerk %s, the speed goes from one cruise to the next without a dip', (maxJerk) => {
  const timetable = arrivingAt([100, 50], [200, 75], [300, 100], [400, 115], [500, 160]);
  const limits = { ...train, maxJerk, ...timetable };
  const times = timetable.arrivals.map(({ time }) => time);
  expectNear(drive(line(500), limits, { times }).distance, [100, 200, 300, 400, 500], 1e-9);
  const gains = ratesOf(drive(line(500), limits, { count: 4000 }).speed, 1).filter((gain) => Math.abs(gain) > 1e-9);
  // The first of the two equal legs starts slowly, so it cruises a little faster than the second.
  expect(gains.filter((gain, i) => gain * gains[i - 1] < 0).length).toBeLessThanOrEqual(3);
  const { speed } = drive(line(500), limits, { times: [80, 99] });
  expectNear(speed[0], 4, 0.01);
  expect(speed[1]).toBe(speed[0]);
});

test.each([undefined, 3])('with maxJerk %s, it gathers speed before a place if the next leg is tight', (maxJerk) => {
  const limits = { ...train, maxJerk, endSpeed: 10, ...arrivingAt([100, 60], [200, 70]) };
  const { speed, distance } = drive(line(200), limits, { times: [30, 60, 70] });
  expectNear([speed.slice(1), distance.slice(1)], [10, 10, 100, 200], 1e-3);
  expect(speed[0]).toBeGreaterThan(1);
});

test.each([undefined, 3])('with maxJerk %s, it brakes before a place if the next leg is slow and short', (maxJerk) => {
  const limits = { ...train, maxJerk, ...arrivingAt([100, 17], [102, 40]) };
  expectNear(drive(line(200), limits, { times: [17, 40] }).distance, [100, 102], 1e-9);
});

test('it slows down from a start speed', () => {
  // Braking from 10 to v takes (10 − v) / 2 and covers (100 − v²) / 4. With v = 2: 4 + 76 / 2.
  const { speed } = drive(line(200), { ...train, startSpeed: 10, ...arrivingAt([100, 42]) }, { times: [0, 4, 42] });
  expectNear(speed, [10, 2, 2], 1e-9);
});

test.each([undefined, 1])('with maxJerk %s, a lap in a given time is driven at one speed', (maxJerk) => {
  const limits = {
    ...train,
    maxLateralAcceleration: 3,
    maxJerk,
    periodic: true,
    arrivals: [{ fraction: 1, time: 80 }],
  };
  const { speed, duration } = drive(oval, limits, { count: 50 });
  expect(duration).toBe(80);
  expect(largest(speed.map((value) => value - OVAL_LENGTH / 80))).toBeLessThan(1e-9);
});

test.each([1, 1.01, 1.5])('the fastest motion, played %d times as long, is a timetable that can be met', (factor) => {
  const limits = { ...train, maxLateralAcceleration: 3, maxJerk: 1 };
  const distances = range(30).map((i) => ((i + 1) * OVAL_LENGTH) / 30.5);
  const times = [...drive(oval, limits, { distances }).time].map((time) => factor * time);
  const arrivals = distances.map((distance, i) => ({ distance, time: times[i] }));
  expectNear(drive(oval, { ...limits, arrivals }, { times }).distance, distances, 1e-7);
});

test.each([
  [
    'while it gains speed harder than it can brake',
    {},
    [8, 8.5, 30],
    1.003,
    { maxJerk: 10, maxAcceleration: 5, maxDeceleration: 1 },
  ],
  ['in quick succession', { maxAcceleration: 1.5, maxJerk: 0.5, maxSpeed: 8 }, [10, 12, 14, 15, 20], 1, {}],
  ['as it brakes', { maxAcceleration: 1.5, maxJerk: 0.5, maxSpeed: 12 }, [146, 147, 148, 153, 155], 1, {}],
])('the times of a slower vehicle can be met: %s', (_, slower, distances, factor, own) => {
  const limits = { ...train, maxSpeed: 20, maxJerk: 1, ...own };
  const times = [...drive(line(200), { ...limits, ...slower }, { distances }).time].map((time) => factor * time);
  const arrivals = distances.map((distance, i) => ({ distance, time: times[i] }));
  expectNear(drive(line(200), { ...limits, arrivals }, { times }).distance, distances, 1e-7);
});

test.each([
  [arrivingAt([100, 12]), 0, /distance 100 .* earliest time is 12\.5\.$/],
  [{ maxJerk: 6, ...arrivingAt([0.027, 0.1]) }, 0, /earliest time is 0\.3\.$/],
  [arrivingAt([150, 61], [100, 60]), 0, /distance 150 .* earliest time is 65\.$/],
  [{ stops: [{ distance: 100, wait: 9 }], ...arrivingAt([200, 35]) }, 0, /earliest time is 39\.$/],
  [{ startSpeed: 10, ...arrivingAt([16, 3]) }, 0, /maxDeceleration.* latest time is 2\.$/],
  [arrivingAt([50, 20], [0, 3]), 1, /stop with a wait.* at most 0\.$/],
])('a time that cannot be met is refused, with the nearest that can: %j', (limits, index, detail) => {
  const problem = problemOf(() => drive(line(200), { ...train, ...limits }));
  expect(problem).toMatchObject({ status: 422, code: 'infeasible', pointer: `/timing/arrivals/${index}/time` });
  expect(problem.detail).toMatch(detail);
});
