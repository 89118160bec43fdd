import { distanceOfPlace, pointerToKey } from '../arc-length/named-place.js';
import type { Path } from '../arc-length/path.js';
import type { Budget } from '../base/budget.js';
import { enforce } from '../base/limits.js';
import { brief, Problem } from '../base/problem.js';
import { lerp, shareOf } from '../numerics/scalar.js';
import { lastAtOrBelow } from '../numerics/search.js';
import type { Orientation } from '../schema/orientation.js';

/** Angles at distances: linear between them, and held beyond. */
export class Roll {
  private readonly distances: number[] = [];
  private readonly angles: number[];

  constructor({ roll = [] }: Orientation, path: Path, budget: Budget) {
    enforce(roll.length, budget.limits.controlPoints, 'roll keys', '/orientation/roll');
    this.angles = roll.map(({ angle }) => angle);
    roll.forEach((key, i) => {
      const pointer = `/orientation/roll/${i}`;
      const [previous, distance] = [this.distances[i - 1], distanceOfPlace(key, path, pointer)];
      if (distance <= previous && path.length > 0) {
        throw new Problem(
          'invalid_option',
          `Roll keys must go forwards, but distance ${brief(distance)} follows ${brief(previous)}.`,
          pointerToKey(key, pointer),
        );
      }
      this.distances.push(distance);
    });
  }

  angleAt(distance: number): number {
    const { distances, angles } = this;
    if (angles.length < 2) return angles[0] ?? 0;
    const i = lastAtOrBelow(distances, distance, angles.length - 1);
    return lerp(angles[i], angles[i + 1], shareOf(distance, distances[i], distances[i + 1]));
  }

  /** The keys, and a distance for every radian between them, so that no whole turn can hide between samples. */
  landmarks(budget: Budget): number[] {
    const { distances, angles } = this;
    return distances.flatMap((distance, i) => {
      const parts = Math.ceil(Math.abs(angles[i + 1] - angles[i])) || 1;
      budget.spend(50 * parts);
      return Array.from({ length: parts }, (_, part) =>
        part === 0 ? distance : lerp(distance, distances[i + 1], part / parts),
      );
    });
  }
}
