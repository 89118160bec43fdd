import Type from 'typebox';
import { number, optionalNumber, record } from './components.js';
import { Place, startTime } from './places.js';

const Zone = record('Zone', 'A stretch with a lower speed limit.', {
  from: Place,
  to: Place,
  maxSpeed: number('Distance per second.'),
});

export const Limits = record('LimitsTiming', 'The fastest motion that keeps every limit.', {
  type: Type.Literal('limits'),
  maxSpeed: number('Distance per second.'),
  maxAcceleration: number('Along the path.'),
  maxDeceleration: optionalNumber('Along the path. Default: `maxAcceleration`.'),
  maxLateralAcceleration: optionalNumber('Across the path. With it, the motion stops at corners and cusps.'),
  startSpeed: optionalNumber('Met exactly, or refused.', 0),
  endSpeed: optionalNumber('Met exactly, or refused.', 0),
  zones: Type.Optional(Type.Array(Zone)),
  startTime,
});
