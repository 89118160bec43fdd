import Type, { type Static } from 'typebox';
import { choice, number, record, withDefault } from './components.js';
import { Point } from './curves.js';
import { positive } from './jobs/fields.js';
import { placeKeys } from './places.js';

const RollKey = record('RollKey', 'A roll about the tangent at a place.', { ...placeKeys, angle: number('Radians.') });

export const Orientation = record('Orientation', 'How a model turns as it follows the curve.', {
  mode: Type.Optional(choice(['transport', 'upright'], 'The least twist, or as near `up` as may be.', 'transport')),
  up: Type.Optional(Point),
  forward: Type.Optional(
    choice(['+x', '-x', '+y', '-y', '+z', '-z'], 'The model’s axis that follows the tangent.', '+z'),
  ),
  roll: Type.Optional(Type.Array(RollKey, { description: 'Linear in distance between keys, and held beyond them.' })),
  maxAngleError: positive(withDefault('Bounds a bake’s interpolated rotation, in radians.', 0.01)),
});
export type Orientation = Static<typeof Orientation>;
