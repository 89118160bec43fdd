// The schemas of places, and the fields that timings share.

import Type, { type Static } from 'typebox';
import { optionalNumber, record } from './components.js';

/** A place has exactly one of these. */
export const placeKeys = {
  distance: optionalNumber('Arc length from the start.'),
  fraction: optionalNumber('A share of the length.'),
  parameter: optionalNumber('The curve’s own variable.'),
};

export const Place = record('Place', 'A place on the curve: exactly one of the keys.', placeKeys);
export type Place = Static<typeof Place>;

export const startTime = optionalNumber('Shifts the whole timing, in seconds.', 0);

/** The ends of the stretch that a timing covers. */
export const stretchEnds = { from: Type.Optional(Place), to: Type.Optional(Place) };
