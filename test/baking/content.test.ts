import fc from 'fast-check';
import { expect, test } from 'vitest';
import { render } from '../../src/index.js';
import { readBinary } from '../../src/player/index.js';
import { withAdviceFollowed } from '../support/advice.js';
import { between, journeys } from '../support/arbitraries.js';
import { deliveries, gameBakes, gamePaths, gameTimings, orientations } from '../support/content.js';
import { playFit, playPositions, playRotations } from '../support/playback.js';

/** The reply as its bytes hold it, with flat columns. */
async function delivered(job, request) {
  const { bytes } = await render(job, request);
  if (request.format === 'binary') return readBinary(bytes);
  const members = Object.entries(JSON.parse(new TextDecoder().decode(bytes)));
  return Object.fromEntries(members.map(([name, value]) => [name, Array.isArray(value) ? value.flat() : value]));
}

async function expectBakeHolds(request) {
  const result = await delivered('bake', request);
  expect(result.time.every((time, i) => i === 0 || time > result.time[i - 1])).toBe(true);
  const noise = 2e-9 * result.length + 1e-15 * Math.abs(result.position[0]);
  const played = playPositions(request, result);
  expect(played).toBeLessThanOrEqual(1.005 * result.measuredError + noise);
  if (request.fps) expect(result.measuredError).toBeLessThanOrEqual(2 * played + noise + 1e-3 * result.length);
  else expect(Math.max(played, result.measuredError)).toBeLessThanOrEqual(request.maxError ?? 1e-4 * result.length);
  if (!request.orientation) return;
  const angle = playRotations(request, result);
  expect(angle).toBeLessThanOrEqual(1.01 * result.measuredAngleError + 1e-6 + (request.fps ? 0.02 * angle : 0));
  if (!request.fps)
    expect(Math.max(angle, result.measuredAngleError)).toBeLessThanOrEqual(request.orientation.maxAngleError ?? 0.01);
}

test('game content keeps its bounds in every format, or is refused with a remedy that works', () =>
  fc.assert(fc.asyncProperty(gameBakes, (request) => withAdviceFollowed(request, expectBakeHolds))));

test('bakes keep their bounds through laps, reversals and overshoot', () =>
  fc.assert(
    fc.asyncProperty(
      journeys,
      fc.constantFrom('linear', 'cubic'),
      orientations,
      deliveries,
      (journey, interpolation, orientation, delivery) =>
        withAdviceFollowed({ ...journey, interpolation, orientation, ...delivery }, expectBakeHolds),
    ),
  ));

test('at a frame rate, the measured errors are those that are played', () =>
  fc.assert(
    fc.asyncProperty(gameBakes, between(5, 120), ({ maxError, orientation, ...request }, fps) => {
      fc.pre(!(request.timing.waypoints?.[0].time > 0));
      const unbounded = orientation && { ...orientation, maxAngleError: undefined };
      return withAdviceFollowed({ ...request, orientation: unbounded, fps }, expectBakeHolds);
    }),
  ));

test('fits of game content keep their bound in every format, or are refused with a remedy that works', () =>
  fc.assert(
    fc.asyncProperty(
      fc.oneof(journeys, fc.record({ curve: gamePaths, timing: gameTimings }), fc.record({ curve: gamePaths })),
      fc.integer({ min: 2, max: 7 }),
      deliveries.filter(({ precision }) => precision !== 'packed'),
      (journey, degree, delivery) =>
        withAdviceFollowed({ ...journey, degree, ...delivery }, async (request) => {
          const result = await delivered('fit', request);
          const { error } = playFit(request, result);
          expect(error).toBeLessThanOrEqual(1.005 * result.measuredError + 2e-9 * result.length);
          expect(Math.max(error, result.measuredError)).toBeLessThanOrEqual(request.maxError ?? 1e-6 * result.length);
        }),
    ),
  ));
