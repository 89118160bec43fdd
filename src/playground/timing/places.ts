import { clamp, significant } from '../numbers.js';
import { placesOf, type Scene } from '../service/scene.js';

export const PLACE_KEYS = ['fraction', 'distance', 'parameter'] as const;
export type PlaceKey = (typeof PLACE_KEYS)[number];

/** About the same place on a scene's curve, under another key. */
export function convertPlace(scene: Scene, value: number, from: PlaceKey, to: PlaceKey): number {
  const places = placesOf(scene).map((place) => ({ ...place, fraction: place.distance / scene.length || 0 }));
  const next = places.findIndex((place) => place[from] >= value);
  const [first, last] = [places[0], places[places.length - 1]];
  // Rounding could push an end off the curve.
  if (value <= first[from]) return first[to];
  if (value >= last[from]) return last[to];
  const [before, after] = [places[next - 1], places[next]];
  const share = (value - before[from]) / (after[from] - before[from]);
  return clamp(significant(before[to] + share * (after[to] - before[to]), 5), first[to], last[to]);
}
