// Places on a curve, read from its samples without asking the service.

import { clamp } from '../../numerics/scalar.js';
import { significant } from '../numbers.js';
import { draftOf } from '../request/pointer.js';
import { plus, type Vector } from '../vectors.js';

export const PLACE_KEYS = ['fraction', 'distance', 'parameter'] as const;
export type PlaceKey = (typeof PLACE_KEYS)[number];

/** A place on the curve, under all of its keys. */
export interface Place extends Record<PlaceKey, number> {
  position: Vector;
}

/** A curve as a dense list of places, in order. */
export interface Course {
  length: number;
  closed: boolean;
  places: Place[];
}

/** The key by which a request names a place. */
export const keyOf = (place: unknown): PlaceKey | undefined => PLACE_KEYS.find((key) => key in draftOf(place));

const periodOf = ({ places }: Course, key: PlaceKey): number => places[places.length - 1][key] - places[0][key];

/** How many whole laps a value lies past the ends of a closed curve. */
function lapOf(course: Course, key: PlaceKey, value: number): number {
  const laps = (value - course.places[0][key]) / periodOf(course, key);
  return course.closed && Number.isFinite(laps) && (laps < 0 || laps > 1) ? Math.floor(laps) : 0;
}

/** A value past an end goes on round a closed curve, and stays at the end of an open one. */
export function placeAt(course: Course, key: PlaceKey, given: number): Place {
  const { places } = course;
  const value = given - lapOf(course, key, given) * periodOf(course, key);
  let [low, high] = [0, places.length - 1];
  if (value <= places[low][key]) return places[low];
  if (value >= places[high][key]) return places[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = places[middle][key] < value ? [middle, high] : [low, middle];
  }
  const [before, after] = [places[low], places[high]];
  const share = (value - before[key]) / (after[key] - before[key]);
  const blend = (name: PlaceKey): number => before[name] + share * (after[name] - before[name]);
  return {
    fraction: blend('fraction'),
    distance: blend('distance'),
    parameter: blend('parameter'),
    position: plus(before.position, plus(after.position, before.position, -1), share),
  };
}

/** The same place under another key, and on the same lap. */
export function convertPlace(course: Course, value: number, from: PlaceKey, to: PlaceKey): number {
  return placeAt(course, from, value)[to] + lapOf(course, from, value) * periodOf(course, to);
}

/** Short enough to read, unless it is the end of a lap, which rounding could push off the curve or short of the seam. */
export function tidyPlace(course: Course, key: PlaceKey, value: number): number {
  const [start, period] = [course.places[0][key], periodOf(course, key)];
  const laps = (value - start) / period;
  if (!(Math.abs(laps - Math.round(laps)) > 1e-12)) return value;
  return clamp(significant(value, 5), start + Math.floor(laps) * period, start + Math.ceil(laps) * period);
}

/** Distances at short steps of time, counted on through the seam of a closed curve. */
export function countLaps({ length, closed }: Course, distances: number[]): number[] {
  let before = distances[0];
  return distances.map((distance) => {
    before = distance + (closed && length > 0 ? length * Math.round((before - distance) / length) : 0);
    return before;
  });
}
