import { type Junction, junctionsOf } from '../arc-length/junctions.js';
import { distanceOnLap, lapAt } from '../arc-length/laps.js';
import type { Path } from '../arc-length/path.js';
import { HAS_STOP, PIECE, RECORD, type Table } from '../arc-length/table.js';
import type { Budget } from '../base/budget.js';
import { FLOAT64, spacingAt } from '../numerics/grid.js';
import { clamp, lerp } from '../numerics/scalar.js';
import { firstAtOrAbove, sortedSet } from '../numerics/search.js';
import { type Motion, newState } from '../timing/motion.js';
import { type Change, NO_CHANGE, seamOf } from './changes.js';

/** When a change happens, by the clock. */
export interface Moment {
  /** The first time at which it has happened. */
  time: number;
  /** The last time at which it has not: the float below `time`. */
  before: number;
  change: Change;
}

/** Speeds count as equal within this share of the mean speed. */
const SAME_SPEED = 1e-6;
/** A junction that turns by fewer radians than this is smooth to any bound. */
const SMOOTH = 1e-9;
/** The least work that a table takes for each cut, and for each moment. */
const CUT_WORK = 10;
const MOMENT_WORK = 40;

const state = newState();

/** The table follows the path far more finely than five samples must, so every other end of an interval is left out, except at a stop. */
function landmarksOf({ count, records, distances, firstIntervals }: Table): number[] {
  const landmarks: number[] = [];
  for (let interval = 1; interval < count; interval++) {
    const at = interval * RECORD;
    const isCalm = records[at + HAS_STOP] + records[at - RECORD + HAS_STOP] === 0;
    if (!isCalm || (interval - firstIntervals[records[at + PIECE]]) % 2 === 0) landmarks.push(distances[interval]);
  }
  return landmarks;
}

/** A motion along a path, as a table must follow it: where it is rough, and where its detail lies. */
export class Timeline {
  /** In order of time. */
  readonly moments: Moment[] = [];
  /** Sorted times, the ends included, between any two of which both path and motion are smooth and simple. */
  readonly cuts: Float64Array;
  /** Those of the cuts at which a piece of the path or a phase of the motion ends. */
  readonly joins: Float64Array;
  /** The duration without the pauses. Whatever must scale with the motion scales with this. */
  readonly movingTime: number = 0;
  readonly meanSpeed: number;
  private readonly cutTimes: number[] = [];
  private readonly joinTimes: number[] = [];
  /** The distances within a lap that need a cut, and the junctions among them. */
  private readonly marks: Float64Array;
  private readonly junctions = new Map<number, Junction>();
  private seam?: Change;

  /** `landmarks` are distances with detail that the path's own table does not show. */
  constructor(
    readonly path: Path,
    readonly motion: Motion,
    readonly budget: Budget,
    landmarks: readonly number[] = [],
  ) {
    const { times, distances, phaseCount } = motion;
    let travelled = 0;
    for (let phase = 0; phase < phaseCount; phase++) {
      travelled += Math.abs(distances[phase + 1] - distances[phase]);
      if (this.moves(phase)) this.movingTime += times[phase + 1] - times[phase];
    }
    this.meanSpeed = travelled / this.movingTime || 0;
    let rough = 0;
    for (const junction of junctionsOf(path, budget)) {
      this.junctions.set(junction.distance, junction);
      if (this.isRough(junction)) rough++;
    }
    const inside = landmarks.filter((distance) => distance > 0 && distance < path.length);
    this.marks = sortedSet(landmarksOf(path.table).concat(inside, [...this.junctions.keys()]));
    const work = CUT_WORK * this.marks.length + MOMENT_WORK * rough;
    budget.expect((travelled / path.length || 0) * work);

    for (let phase = 0; phase < phaseCount; phase++) {
      this.addPhase(phase);
      if (this.moves(phase)) this.addPassages(phase);
    }
    this.cutTimes.push(motion.endTime);
    this.cuts = sortedSet(this.cutTimes);
    this.joins = sortedSet(this.joinTimes);
    this.moments.sort((a, b) => a.time - b.time);
  }

  private moves(phase: number): boolean {
    return this.motion.distances[phase] !== this.motion.distances[phase + 1];
  }

  private addPhase(phase: number): void {
    const { motion, cutTimes } = this;
    const { times, startTime } = motion;
    const { parts } = motion.phases[phase];
    const start = times[phase];
    this.budget.spend(3 + parts + 2 * motion.cost);
    for (let part = 0; part < parts; part++) cutTimes.push(startTime + lerp(start, times[phase + 1], part / parts));
    if (start === 0) return;

    const jump = Math.abs(motion.speedIn(phase, start) - motion.speedIn(phase - 1, start));
    const speedJumps = jump > SAME_SPEED * this.meanSpeed;
    const turnsBack = motion.directionIn(phase) !== motion.directionIn(phase - 1);
    const [halts, setsOff] = [this.moves(phase - 1) && !this.moves(phase), this.moves(phase) && !this.moves(phase - 1)];
    if (speedJumps || turnsBack || halts || setsOff) {
      const change = { ...NO_CHANGE, speedJumps, turnsBack, halts, setsOff };
      this.addMoment(change, startTime + start, (time) => motion.elapsedAt(time) >= start);
    } else this.joinTimes.push(startTime + start);
  }

  private isRough({ turn, gap, skipsParameters }: Junction): boolean {
    return turn > SMOOTH || gap > this.path.slack || skipsParameters;
  }

  /** Adds what a phase passes on the path, lap by lap. */
  private addPassages(phase: number): void {
    const { path, motion } = this;
    const { length } = path;
    const [low, high] = [motion.distances[phase], motion.distances[phase + 1]].sort((a, b) => a - b);
    const [firstLap, lastLap] = [lapAt(path, low), lapAt(path, high)];
    for (let lap = firstLap; lap <= lastLap; lap++) {
      if (lap > firstLap) {
        this.seam ??= seamOf(path);
        this.addPassage(phase, this.seam, lap * length, (at) => lapAt(path, at) >= lap);
      }
      const least = lap === firstLap ? distanceOnLap(path, low) : Number.NEGATIVE_INFINITY;
      const most = lap === lastLap ? distanceOnLap(path, high) : Number.POSITIVE_INFINITY;
      this.addMarks(phase, lap, least, most);
    }
    if (path.closed) return;
    const change = { ...NO_CHANGE, passesEnd: true };
    if (low < 0 && high >= 0) this.addPassage(phase, change, 0, (at) => at >= 0);
    if (low <= length && high > length) this.addPassage(phase, change, length, (at) => at > length);
  }

  /** Adds the marks of one lap that lie above `least`, up to `most`. */
  private addMarks(phase: number, lap: number, least: number, most: number): void {
    const { path, marks, junctions } = this;
    const offset = lap * path.length;
    for (let i = firstAtOrAbove(marks, least); i < marks.length && marks[i] <= most; i++) {
      // A junction at the very start lies behind as soon as the motion has left it.
      const threshold = marks[i] || Number.MIN_VALUE;
      if (!(threshold > least && threshold <= most)) continue;
      const junction = junctions.get(marks[i]);
      if (!junction) this.cutTimes.push(this.timeIn(phase, offset + marks[i]));
      else if (!this.isRough(junction)) this.addJoin(this.timeIn(phase, offset + marks[i]));
      else {
        const { turn, gap, skipsParameters } = junction;
        const isBeyond = (at: number): boolean =>
          lapAt(path, at) === lap ? distanceOnLap(path, at) >= threshold : lapAt(path, at) > lap;
        this.addPassage(phase, { ...NO_CHANGE, turn, gap, skipsParameters }, offset + marks[i], isBeyond);
      }
    }
  }

  /** The clock time at which a phase is at a distance, which rounding may have put just outside it. */
  private timeIn(phase: number, distance: number): number {
    const { motion } = this;
    const from = motion.distances[phase];
    const to = motion.distances[phase + 1];
    this.budget.spend(2 + 4 * motion.cost);
    return motion.startTime + motion.timeIn(phase, clamp(distance, Math.min(from, to), Math.max(from, to)));
  }

  /** Adds a change at about a distance. `isBeyond` tells exactly which distances lie above it. */
  private addPassage(phase: number, change: Change, distance: number, isBeyond: (distance: number) => boolean): void {
    const { motion } = this;
    const isForwards = motion.directionIn(phase) > 0;
    this.addMoment(change, this.timeIn(phase, distance), (time) => {
      motion.evaluateIn(phase, motion.elapsedAt(time), state);
      return isBeyond(state.distance) === isForwards;
    });
  }

  private addJoin(time: number): void {
    this.cutTimes.push(time);
    this.joinTimes.push(time);
  }

  /** Brackets the flip of `hasHappened` that lies near a time, between neighbouring floats. */
  private addMoment(change: Change, near: number, hasHappened: (time: number) => boolean): void {
    const { startTime, endTime, cost } = this.motion;
    this.budget.spend(10 + 8 * cost);
    const unit = spacingAt(FLOAT64, Math.max(Math.abs(near), Math.abs(startTime)));
    let [before, time] = [near, near];
    for (let step = unit; before > startTime && hasHappened(before); step *= 2)
      before = Math.max(near - step, startTime);
    for (let step = unit; time < endTime && !hasHappened(time); step *= 2) time = Math.min(near + step, endTime);
    for (let middle = (before + time) / 2; middle > before && middle < time; middle = (before + time) / 2) {
      if (hasHappened(middle)) time = middle;
      else before = middle;
    }
    this.moments.push({ before, time, change });
    this.cutTimes.push(before);
    this.addJoin(time);
  }
}
