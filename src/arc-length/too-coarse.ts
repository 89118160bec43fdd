import { atLeast } from '../base/advice.js';
import { LOOSEST_TOLERANCE } from '../base/limits.js';
import { brief, Problem } from '../base/problem.js';

/** A tolerance that rounding forbids. The message advises `reachable`, unless that is looser than `loosest`. */
export class TooCoarse extends Problem {
  constructor(
    private readonly reason: string,
    private readonly reachable: number,
    pointer: string,
    loosest = LOOSEST_TOLERANCE,
  ) {
    const advised = reachable <= loosest ? atLeast(reachable, 1) : undefined;
    const advice =
      Number(advised) <= loosest
        ? `About ${advised} can be met.`
        : `This request needs ${brief(loosest, 2)} or finer, so no other tolerance helps. Use milder numbers.`;
    super('not_converged', `${reason} ${advice}`, pointer);
  }

  /** The same problem, for a job that works to `loosest` or finer whatever tolerance it is given. */
  within(loosest: number): TooCoarse {
    return new TooCoarse(this.reason, this.reachable, this.pointer as string, loosest);
  }
}
