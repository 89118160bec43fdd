import Type, { type Static } from 'typebox';
import { choice, number, optionalNumber, record } from '../components.js';
import { Orientation } from '../orientation.js';
import { Timing } from '../timings.js';
import { position, positive, replyFields, requestFields, rotation, rowCount, time, timed, vectors } from './fields.js';

export const BakeRequest = record('BakeRequest', 'Asks for keyframes that play without the curve.', {
  ...requestFields,
  timing: Timing,
  interpolation: Type.Optional(choice(['linear', 'cubic'], 'How positions run between keys.', 'linear')),
  maxError: positive('The bound on the position at the same time. Default: 1e-4 of the length.'),
  fps: positive('Even keys at this rate, in place of `maxError`.'),
  orientation: Type.Optional(Orientation),
});
export type BakeRequest = Static<typeof BakeRequest>;

export const BakeReply = record('BakeReply', 'Keyframes.', {
  ...replyFields,
  ...timed,
  interpolation: choice(['linear', 'cubic'], 'How positions run between keys. Rotations always use slerp.'),
  measuredError: number('The largest distance from the true position at the same time.'),
  measuredAngleError: optionalNumber('With an orientation: the largest error of the rotation, in radians.'),
  count: rowCount,
  time,
  position,
  inVelocity: Type.Optional(vectors('For `cubic`: the velocity on arriving.')),
  outVelocity: Type.Optional(vectors('For `cubic`: the velocity on leaving.')),
  rotation,
});
