import { distanceOfPlace, pointerToKey } from '../arc-length/named-place.js';
import type { Path } from '../arc-length/path.js';
import type { Budget } from '../base/budget.js';
import { enforce } from '../base/limits.js';
import { brief, Problem } from '../base/problem.js';
import { clamp, lerp } from '../numerics/scalar.js';
import type { Orientation } from '../schema/orientation.js';
import { Profile } from './profile.js';

/** A request's `roll`, which must have a key. */
export class Roll {
  readonly profile: Profile;
  private readonly isByParameter: boolean;

  constructor(
    { roll = [], rollBy = 'distance' }: Orientation,
    private readonly path: Path,
    budget: Budget,
  ) {
    enforce(roll.length, budget.limits.controlPoints, 'roll keys', '/orientation/roll');
    this.isByParameter = rollBy === 'parameter';
    const [start, end] = this.isByParameter ? path.domain : [0, path.length];
    const keys: number[] = [];
    for (const [i, key] of roll.entries()) {
      const pointer = `/orientation/roll/${i}`;
      const distance = distanceOfPlace(key, path, pointer);
      const value = this.isByParameter ? (key.parameter ?? path.parameterAtDistance(distance)) : distance;
      if (value <= keys[i - 1] && path.length > 0) {
        const detail = `Roll keys must go forwards, but ${rollBy} ${brief(value)} follows ${brief(keys[i - 1])}.`;
        throw new Problem('invalid_option', detail, pointerToKey(key, pointer));
      }
      keys.push(clamp(value, start, end));
    }
    this.profile = new Profile(
      keys,
      roll.map(({ angle }) => angle),
    );
    if (path.closed && path.length > 0) this.profile.closeLoop(end - start, 0);
  }

  angleAt(piece: number, x: number): number {
    const { path } = this;
    return this.profile.angleAt(this.isByParameter ? path.parameterOf(piece, x) : path.table.distanceAt(piece, x));
  }

  /** The keys' distances, and one for every radian between them, so that no whole turn can hide between samples. */
  landmarks(budget: Budget): number[] {
    const { keys, angles } = this.profile;
    const values = keys.flatMap((key, i) => {
      const parts = Math.ceil(Math.abs(angles[i + 1] - angles[i])) || 1;
      budget.spend(70 * parts);
      return Array.from({ length: parts }, (_, part) => (part === 0 ? key : lerp(key, keys[i + 1], part / parts)));
    });
    return this.isByParameter ? values.map((value) => this.path.distanceAtParameter(value)) : values;
  }
}
