import { lerp, shareOf } from '../numerics/scalar.js';
import { lastAtOrBelow } from '../numerics/search.js';
import { unwound } from './frame.js';

/** An angle about the tangent, given at sorted keys: linear between them, and held beyond. */
export class Profile {
  /** After `closeLoop`: the radians by which the angle still jumps at the seam, because keys stand on both its sides. */
  snap = 0;

  constructor(
    readonly keys: number[],
    readonly angles: number[],
  ) {}

  angleAt(value: number): number {
    const { keys, angles } = this;
    if (angles.length < 2) return angles[0];
    const i = lastAtOrBelow(keys, value, angles.length - 1);
    return lerp(angles[i], angles[i + 1], shareOf(value, keys[i], keys[i + 1]));
  }

  /** Runs on from the last key to the first, the short way round. `gain` is what the angle must gain in a period. */
  closeLoop(period: number, gain: number): void {
    const { keys, angles } = this;
    const last = keys.length - 1;
    const turn = unwound(angles[0] + gain - angles[last], 0);
    if (keys[last] - keys[0] >= period * (1 - 1e-12)) {
      this.snap = Math.abs(turn);
      return;
    }
    keys.push(keys[0] + period);
    angles.push(angles[last] + turn);
    keys.unshift(keys[last] - period);
    angles.unshift(angles[0] - turn);
  }
}
