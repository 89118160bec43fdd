import { type Junction, junctionsOf } from '../arc-length/junctions.js';
import type { Path } from '../arc-length/path.js';
import type { Budget } from '../base/budget.js';
import { FLOAT64, type Grid, spacingAt } from '../numerics/grid.js';
import { lerp } from '../numerics/scalar.js';
import { firstAtOrAbove } from '../numerics/search.js';
import type { Motion } from '../timing/motion.js';

/** A moment at which something may change abruptly. Times are by the clock. */
export interface Moment {
  /** The first time at which the change has happened. */
  time: number;
  /** The last time at which it has not: `time` less a rounding. */
  before: number;
  /** The junction that is passed, if that is the change. */
  junction?: Junction;
  /** Otherwise a stage of the motion ends. */
  speedJumps?: boolean;
  turnsBack?: boolean;
}

/** Speeds count as equal within this share of the mean speed. */
const SAME_SPEED = 1e-6;

/** The distance from which on a junction lies behind. One at the very start does so as soon as the motion has left it. */
const thresholdOf = ({ distance }: Junction): number => distance || Number.MIN_VALUE;

/** A motion along a path, as a table must follow it: where it is rough, and where its detail lies. */
export class Timeline {
  readonly moments: Moment[] = [];
  /** Sorted times between any two of which both path and motion are smooth and simple. */
  readonly details: Float64Array;
  /** The ends, as the grid holds them. */
  readonly first: number;
  readonly last: number;
  /** Work units for one look at the motion and the path. */
  readonly cost: number;

  /** `landmarks` are sorted distances with detail that the path's own table does not show. */
  constructor(
    readonly path: Path,
    readonly motion: Motion,
    readonly grid: Grid,
    readonly budget: Budget,
    landmarks: ArrayLike<number> = [],
  ) {
    this.first = grid.round(motion.startTime);
    this.last = grid.round(motion.endTime);
    this.cost = path.cost + motion.cost;
    const junctions = junctionsOf(path, budget);
    const thresholds = junctions.map(thresholdOf);
    const details = [motion.endTime];
    const { times, distances, startTime } = motion;
    const meanSpeed = path.length / motion.duration;
    let direction = 0;

    for (let stage = 0; stage < motion.phaseCount; stage++) {
      const [from, to] = [distances[stage], distances[stage + 1]];
      const [low, high] = [Math.min(from, to), Math.max(from, to)];
      const { parts } = motion.phases[stage];
      budget.spend(10 + parts);
      for (let part = 0; part < parts; part++)
        details.push(startTime + lerp(times[stage], times[stage + 1], part / parts));

      if (stage > 0 && times[stage] > 0) {
        const jump = Math.abs(motion.speedIn(stage, times[stage]) - motion.speedIn(stage - 1, times[stage]));
        const moment = this.momentNear(times[stage], (time) => motion.elapsedAt(time) >= times[stage]);
        this.moments.push({
          ...moment,
          speedJumps: jump > SAME_SPEED * meanSpeed,
          turnsBack: direction * (to - from) < 0,
        });
      }
      direction = Math.sign(to - from) || direction;

      for (const marks of [path.table.distances, landmarks]) {
        for (let i = firstAtOrAbove(marks, low); marks[i] < high; i++) {
          budget.spend(10 * motion.cost);
          details.push(startTime + motion.timeIn(stage, marks[i]));
        }
      }
      for (let i = firstAtOrAbove(thresholds, low); thresholds[i] <= high; i++) {
        if (thresholds[i] === low) continue;
        budget.spend(10 + 20 * motion.cost);
        const hasPassed = (time: number): boolean => this.distanceAt(time) >= thresholds[i] === to > from;
        const moment = this.momentNear(motion.timeIn(stage, thresholds[i]), hasPassed, stage);
        this.moments.push({ ...moment, junction: junctions[i] });
      }
    }
    this.details = Float64Array.from(details).sort();
  }

  distanceAt(time: number): number {
    return this.motion.distanceAt(this.motion.elapsedAt(time));
  }

  /** The time whose values a key holds: its own, but the true ends for the first and the last. */
  timeOfKey(key: number): number {
    return key <= this.first ? this.motion.startTime : key >= this.last ? this.motion.endTime : key;
  }

  /** Sorted keys without repeats: the two ends, and those of `times` that the grid puts between them. */
  keysAt(times: Iterable<number>): number[] {
    const inside = Array.from(times, this.grid.round).filter((time) => time > this.first && time < this.last);
    return [this.first, ...new Set(Float64Array.from(inside).sort()), this.last];
  }

  /** Brackets the flip of `hasHappened` that lies near an elapsed time, as tightly as floats allow. */
  private momentNear(elapsed: number, hasHappened: (time: number) => boolean, stage?: number): Moment {
    const { startTime, endTime, times } = this.motion;
    const nominal = startTime + elapsed;
    const [earliest, latest] =
      stage === undefined ? [startTime, endTime] : [startTime + times[stage], startTime + times[stage + 1]];
    const unit = spacingAt(FLOAT64, Math.max(Math.abs(nominal), Math.abs(startTime)));
    let [before, time] = [nominal, nominal];
    for (let step = unit; before >= earliest && hasHappened(before); step *= 2) before = nominal - step;
    for (let step = unit; time <= latest && !hasHappened(time); step *= 2) time = nominal + step;
    return { before: Math.max(before, startTime), time: Math.min(time, endTime) };
  }

  /** The same moment, with `before` and `time` neighbouring floats on either side of its junction. */
  sharpen({ before, time }: Moment, junction: Junction): [before: number, time: number] {
    const isPast = (at: number): boolean => this.distanceAt(at) >= thresholdOf(junction);
    const atEnd = isPast(time);
    for (let middle = (before + time) / 2; middle > before && middle < time; middle = (before + time) / 2) {
      if (isPast(middle) === atEnd) time = middle;
      else before = middle;
    }
    return [before, time];
  }
}
