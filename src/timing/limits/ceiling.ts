import { lerp, shareOf } from '../../numerics/scalar.js';

/** A bound on the squared speed that is linear in distance on each cell. Cells follow each other from distance 0. */
export class Ceiling {
  readonly distances = [0];
  /** Each cell's bound at its two ends. Neighbours may disagree where they meet. */
  readonly atStart: number[] = [];
  readonly atEnd: number[] = [];

  get count(): number {
    return this.atStart.length;
  }

  /** A cell of no length bounds one point. */
  add(end: number, atStart: number, atEnd: number): void {
    const last = this.count - 1;
    if (atStart === atEnd && this.atStart[last] === atStart && this.atEnd[last] === atStart) {
      this.distances[last + 1] = end;
      return;
    }
    this.distances.push(end);
    this.atStart.push(atStart);
    this.atEnd.push(atEnd);
  }

  private valueIn(cell: number, distance: number): number {
    return lerp(
      this.atStart[cell],
      this.atEnd[cell],
      shareOf(distance, this.distances[cell], this.distances[cell + 1]),
    );
  }

  /** The lower of this and a ceiling of level cells over the same length. */
  cappedBy(steps: Ceiling): Ceiling {
    const result = new Ceiling();
    for (let cell = 0, step = 0, from = 0; cell < this.count; ) {
      const to = Math.min(this.distances[cell + 1], steps.distances[step + 1]);
      const [a, b, level] = [this.valueIn(cell, from), this.valueIn(cell, to), steps.atStart[step]];
      if (a < level !== b < level) {
        result.add(Math.min(to, lerp(from, to, shareOf(level, a, b))), Math.min(a, level), level);
        result.add(to, level, Math.min(b, level));
      } else result.add(to, Math.min(a, level), Math.min(b, level));
      if (to === steps.distances[step + 1] && step < steps.count - 1) step++;
      else cell++;
      from = to;
    }
    return result;
  }
}
