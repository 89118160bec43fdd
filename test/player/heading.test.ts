import { readFileSync } from 'node:fs';
import { Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { bake } from '../../src/index.js';
import { BakePlayer } from '../../src/player/index.js';
import { expectNear, line } from '../support/maths.js';

const steady = new BakePlayer(bake({ curve: line(10), timing: { type: 'constant', duration: 2, startTime: 1 } }));

test.each([
  ['clamp', [0, 5, 5, 0, 0]],
  ['loop', [5, 5, 5, 5, 5]],
  ['pingPong', [-5, 5, 5, -5, 5]],
])('velocity follows the clock with %s', (outside, speeds) => {
  expect([0.5, 1, 3, 3.5, 5.5].map((time) => steady.velocityAt(time, [0, 0], outside)[0])).toEqual(speeds);
});

test('a cubic span gives the derivative of its cubic', () => {
  // t³ − t from 1 to 3.
  const velocities = [[2], [26]];
  const player = new BakePlayer({
    time: [1, 3],
    position: [[0], [24]],
    inVelocity: velocities,
    outVelocity: velocities,
  });
  for (const time of [1, 1.3, 2, 2.9, 3]) expectNear(player.velocityAt(time, []), [3 * time ** 2 - 1], 1e-13);
  expect(new BakePlayer({ time: [1], position: [[4]] }).velocityAt(1, [])).toEqual([0]);
});

test('a stored sprite, whose bake names no axes, has its angle and turns round in the plane', () => {
  // A unit circle in one second, from (1, 0).
  const player = new BakePlayer(readFileSync(new URL('../fixtures/version-1/bake.bin', import.meta.url)));
  expectNear([player.angleAt(0.125), player.angleAt(0.625)], [0.75 * Math.PI, -0.25 * Math.PI], 1e-6);
  expectNear(player.angleAt(1.875, 'pingPong'), 0.75 * Math.PI, 1e-6);
  expectNear(player.angleAt(1.875, 'pingPong', 'travel'), -0.25 * Math.PI, 1e-6);
  expectNear(player.rotationAt(1.875, [], 'pingPong', 'travel').slice(0, 2), [0, 0], 1e-6);
});

test.each([
  [undefined, undefined, [0, 0, 1], [0, 1, 0]],
  ['-z', '+y', [0, 0, -1], [0, 1, 0]],
  ['+x', '+z', [1, 0, 0], [0, 0, 1]],
  ['-y', '+z', [0, -1, 0], [0, 0, 1]],
])('on the way back, a model with forward %s and up %s turns about its up', (modelForward, modelUp, forward, up) => {
  const pose = new Quaternion(1, -2, 3, 4).normalize();
  const twice = (row) => [row, row];
  const table = { time: [0, 1], position: twice([0, 0, 0]), rotation: twice(pose.toArray()), modelForward, modelUp };
  const player = new BakePlayer(table);
  const turned = new Quaternion().fromArray(player.rotationAt(1.5, [], 'pingPong', 'travel'));
  const seen = (axis, rotation) => new Vector3(...axis).applyQuaternion(rotation);
  expectNear(seen(forward, turned).toArray(), seen(forward, pose).negate().toArray(), 1e-14);
  expectNear(seen(up, turned).toArray(), seen(up, pose).toArray(), 1e-14);
  expectNear(player.rotationAt(2.5, [], 'pingPong', 'travel'), pose.toArray(), 1e-14);
  expectNear(player.angleAt(0.5), Math.atan2(seen(forward, pose).y, seen(forward, pose).x), 1e-14);
});

test('an angle needs rotations', () => {
  expect(() => steady.angleAt(1)).toThrow(/Ask for them with "orientation"/);
});
