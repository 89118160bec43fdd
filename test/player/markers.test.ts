import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BakePlayer } from '../../src/player/index.js';

const playerOf = (times, start = 0, end = 4) =>
  new BakePlayer({ time: [start, end], position: [[0], [1]], markers: times.map(([name, time]) => ({ name, time })) });
const spell = (markers) => markers.map(({ name }) => name).join('');

const open = playerOf(Object.entries({ S: 0, a: 1, b: 3, E: 4 }));
const lap = playerOf([
  ['L', 0],
  ['a', 1],
  ['L', 4],
]);

test.each([
  ['clamp', 0, 1, 'Sa'],
  ['clamp', 1, 99, 'bE'],
  ['clamp', 4, 99, ''],
  ['clamp', 4, 0, 'EbaS'],
  ['clamp', 3, 1, 'a'],
  ['clamp', 1, 1, ''],
  ['clamp', -Infinity, Infinity, 'SabE'],
  ['loop', 0, 9, 'SabESabESa'],
  ['loop', 0.5, -3, 'SEba'],
  ['pingPong', 0, 9, 'SabEbaSa'],
  ['pingPong', 7, 3, 'bEb'],
  ['pingPong', 0.5, -4.5, 'SabE'],
  ['loop', 0, Infinity, ''],
  ['loop', Number.NaN, 3, ''],
])('with %s, a clock that runs from %d to %d meets "%s"', (outside, from, to, names) => {
  expect(spell(open.markersBetween(from, to, outside))).toBe(names);
});

test('a marker on both ends of a lap is met once at the seam', () => {
  expect(['loop', 'pingPong', 'clamp'].map((outside) => spell(lap.markersBetween(0, 8, outside)))).toEqual([
    'LaLaL',
    'LaLaL',
    'LaL',
  ]);
  expect(spell(lap.markersBetween(4, -4, 'loop'))).toBe('LaLaL');
});

test('a bake of no length meets its markers once', () => {
  expect(spell(playerOf([['a', 2]], 2, 2).markersBetween(2, 9, 'loop'))).toBe('a');
});

test('however a run is cut into frames, on seams and markers too, no marker comes twice or is lost', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(0, -0.3, 1766200000.1),
      fc.constantFrom(1, 0.1, 7 / 3),
      fc.constantFrom(['loop', 'SabE'], ['pingPong', 'SabEba']),
      fc.array(fc.integer({ min: -24, max: 23 }), { size: 'medium' }),
      fc.boolean(),
      (start, quarter, [outside, cycle], cuts, isBackward) => {
        const timeOf = (quarters) => start + quarters * quarter;
        const markers = Object.entries({ S: 0, a: 1, b: 3, E: 4 }).map(([name, at]) => [name, timeOf(at)]);
        const player = playerOf(markers, start, timeOf(4));
        const times = [-24.5, ...cuts.sort((a, b) => a - b), 23.5].map(timeOf);
        if (isBackward) times.reverse();
        const met = times.slice(1).flatMap((to, frame) => player.markersBetween(times[frame], to, outside));
        // A loop's run begins just before the end of a lap.
        const expected = outside === 'loop' ? `E${cycle.repeat(12).slice(0, -1)}` : cycle.repeat(6);
        expect(spell(isBackward ? met.reverse() : met)).toBe(expected);
      },
    ),
    { numRuns: 5 * fc.readConfigureGlobal().numRuns },
  );
});

test('damaged markers and unknown modes are refused', () => {
  for (const markers of [7, [null], [{ name: 'a' }], [{ name: 1, time: 1 }]])
    expect(() => new BakePlayer({ time: [0], position: [[0]], markers })).toThrow(/damaged: its markers/);
  expect(() => playerOf(Object.entries({ a: 2, b: 1 }))).toThrow(/in order/);
  expect(() => open.markersBetween(0, 1, 'bounce')).toThrow(/Unknown mode/);
});
