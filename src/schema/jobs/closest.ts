import Type, { type Static } from 'typebox';
import { numbers, record } from '../components.js';
import { Point } from '../curves.js';
import { distance, parameter, position, replyFields, requestFields, rowCount } from './fields.js';

export const ClosestRequest = record('ClosestRequest', 'Asks for the nearest place on the curve to each point.', {
  ...requestFields,
  points: Type.Array(Point),
});
export type ClosestRequest = Static<typeof ClosestRequest>;

export const ClosestReply = record('ClosestReply', 'The nearest place on the curve, for each point.', {
  ...replyFields,
  count: rowCount,
  parameter,
  distance,
  position,
  separation: numbers('The straight distance from the point to that place.'),
});
