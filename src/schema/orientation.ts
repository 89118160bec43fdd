import Type, { type Static } from 'typebox';
import { choice, number, record, withDefault } from './components.js';
import { Point } from './curves.js';
import { positive } from './jobs/fields.js';
import { placeKeys } from './places.js';

export const AXES = ['+x', '-x', '+y', '-y', '+z', '-z'] as const;
export type Axis = (typeof AXES)[number];

const RollKey = record('RollKey', 'A roll about the tangent at a place.', { ...placeKeys, angle: number('Radians.') });

const UpKey = record('UpKey', 'The direction that the model’s up is nearest to at a place.', {
  ...placeKeys,
  up: Point,
});

export const Orientation = record('Orientation', 'How a model turns as it follows the curve.', {
  mode: Type.Optional(
    choice(
      ['transport', 'upright', 'yaw'],
      '`transport` twists least, as a coaster or an aircraft. `upright` stays as near `up` as may be, as a vehicle. `yaw` turns only about `up`, as a walker.',
      'transport',
    ),
  ),
  up: Type.Optional(Point),
  ups: Type.Optional(
    Type.Array(UpKey, { description: 'With `transport`: banks the model. The twist is spread evenly between keys.' }),
  ),
  forward: Type.Optional(choice(AXES, 'The model’s axis that follows the tangent.', '+z')),
  face: Type.Optional(choice(['path', 'travel'], '`travel` turns the model round while it goes backwards.', 'path')),
  roll: Type.Optional(
    Type.Array(RollKey, {
      description: 'Linear between keys. Held beyond them, or on a closed curve run on from the last to the first.',
    }),
  ),
  rollBy: Type.Optional(choice(['distance', 'parameter'], 'What `roll` is linear in.', 'distance')),
  maxAngleError: positive(withDefault('Bounds a bake’s interpolated rotation, in radians.', 0.01)),
});
export type Orientation = Static<typeof Orientation>;
