import Type, { type Static } from 'typebox';
import { choice, numbers, optionalNumber, record } from '../components.js';
import { Point } from '../curves.js';
import { distance, parameter, position, replyFields, requestFields, rowCount, vectors } from './fields.js';

const ClosestField = choice(['parameter', 'distance', 'position', 'separation', 'tangent', 'offset'], 'A column.');
export type ClosestField = Static<typeof ClosestField>;

export const ClosestRequest = record('ClosestRequest', 'Asks for the nearest place on the curve to each point.', {
  ...requestFields,
  points: Type.Array(Point),
  near: Type.Optional(numbers('For each point, the distance around which to look. Needs `window`.')),
  window: optionalNumber('How far along the curve to look either way from `near`, across the seam of a closed curve.'),
  fields: Type.Optional(
    Type.Array(ClosestField, { minItems: 1, description: 'Default: parameter, distance, position and separation.' }),
  ),
  up: Type.Optional(Point),
});
export type ClosestRequest = Static<typeof ClosestRequest>;

export const ClosestReply = record('ClosestReply', 'The nearest place on the curve, for each point.', {
  ...replyFields,
  count: rowCount,
  parameter: Type.Optional(parameter),
  distance: Type.Optional(distance),
  position: Type.Optional(position),
  separation: Type.Optional(numbers('The straight distance from the point to that place.')),
  tangent: Type.Optional(vectors('Unit vectors.')),
  offset: Type.Optional(
    numbers('The distance to the side, positive along up × tangent. `up` is +z in the plane, and else by default +y.'),
  ),
});
