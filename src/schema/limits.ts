import Type from 'typebox';
import { number, optionalNumber, record } from './components.js';
import { Place, placeKeys, startTime, stretchEnds } from './places.js';

const Zone = record(
  'Zone',
  'A stretch with a lower speed limit. On a closed curve it may cross the seam, and holds on every lap.',
  {
    from: Place,
    to: Place,
    maxSpeed: number('Distance per second.'),
  },
);

const Stop = record('Stop', 'A place at which the motion comes to rest.', {
  ...placeKeys,
  wait: optionalNumber('How long it stays, in seconds.', 0),
});

const Arrival = record(
  'Arrival',
  'A place that is reached at a given time, by going slower if there is time to spare.',
  {
    ...placeKeys,
    time: number('Seconds since the timing starts, without `startTime`. Met exactly, or refused.'),
  },
);

export const Limits = record('LimitsTiming', 'The fastest motion that keeps every limit.', {
  type: Type.Literal('limits'),
  maxSpeed: number('Distance per second.'),
  maxAcceleration: number('Along the path.'),
  maxDeceleration: optionalNumber('Along the path. Default: `maxAcceleration`.'),
  maxLateralAcceleration: optionalNumber(
    'Across the path. With it, the motion slows down for bends, and stops at corners unless `cornerTolerance` is given.',
  ),
  cornerTolerance: optionalNumber(
    'How far the vehicle may be thought to cut a corner, which sets its speed there. The path does not move. ' +
      'Without it, turns from 0.02 rad on are stops; with 0, those above 1e-4 rad.',
  ),
  maxJerk: optionalNumber('How fast the acceleration along the path may change, per second.'),
  startSpeed: optionalNumber('Met exactly, or refused.', 0),
  endSpeed: optionalNumber('Met exactly, or refused.', 0),
  periodic: Type.Optional(
    Type.Boolean({
      description: 'Ends as it starts, on whole laps of a closed curve. Excludes `startSpeed` and `endSpeed`.',
    }),
  ),
  zones: Type.Optional(Type.Array(Zone)),
  stops: Type.Optional(Type.Array(Stop)),
  arrivals: Type.Optional(Type.Array(Arrival)),
  ...stretchEnds,
  startTime,
});
