import { invertByBisection } from '../../arc-length/bisection.js';
import { distanceOnLap, unwrapParameter } from '../../arc-length/laps.js';
import { invertByNewton } from '../../arc-length/newton.js';
import { newSpot, type Path } from '../../arc-length/path.js';
import { RungeKuttaInversion } from '../../arc-length/runge-kutta.js';
import type { Budget } from '../../base/budget.js';
import { brief, Problem } from '../../base/problem.js';
import { clamp } from '../../numerics/scalar.js';
import { fold, foldSlope, type Outside } from '../../player/outside.js';
import type { SampleRequest } from '../../schema/jobs/sample.js';
import { arrivalAt, arrivalOnAnyLap } from '../../timing/arrivals.js';
import { Motion, newState } from '../../timing/motion.js';
import type { Block } from './block.js';
import type { Rows } from './rows.js';

const state = newState();
const spot = newSpot();

/** Works out where, and if need be when, each row of a block is. */
export class Locator {
  /** Work units for one row. */
  readonly cost: number;
  private readonly outside: Outside;
  private readonly method: SampleRequest['method'];
  private readonly rungeKutta?: RungeKuttaInversion;
  private readonly facesTravel: boolean;
  /** Whether the motion goes past an end of the curve, in laps or by overshoot. */
  private readonly passesEnds: boolean;
  /** The unwrapped distances that a row may name: the curve's, and with `clamp` those that the motion adds. */
  private readonly lowest: number;
  private readonly highest: number;

  /** `motion` is left out where neither the rows nor the fields need it. */
  constructor(
    private readonly rows: Rows,
    private readonly path: Path,
    private readonly motion: Motion | undefined,
    { outside = 'clamp', method, steps, orientation }: SampleRequest,
    budget: Budget,
  ) {
    this.outside = outside;
    this.method = method;
    this.facesTravel = orientation?.face === 'travel';
    const [least, most] = motion?.range ?? [0, 0];
    this.passesEnds = least < 0 || most > path.length;
    this.lowest = outside === 'clamp' ? Math.min(least, 0) : 0;
    this.highest = outside === 'clamp' ? Math.max(most, path.length) : path.length;
    if (method === 'rk4')
      this.rungeKutta = new RungeKuttaInversion(path, motion ?? Motion.unit(path.length), budget, steps);
    const isByTime = rows.kind === 'time' || rows.kind === 'elapsed';
    this.cost = (method === 'bisection' ? 8 : 0.5) + (motion?.cost ?? 0) * (isByTime ? 1 : 12);
  }

  locate(block: Block): void {
    const { rows, path, motion } = this;
    const { size, distances, spots } = block;
    block.hasParameters = rows.kind === 'parameter';
    block.mayOvershoot = this.passesEnds && !path.closed;
    block.hasTurns = this.facesTravel;
    if (motion && (rows.kind === 'time' || rows.kind === 'elapsed')) this.fromTimes(block, motion);
    else {
      if (rows.kind === 'parameter') this.fromParameters(block);
      else if (rows.kind === 'unwrapped') rows.fill(block.first, size, distances);
      else this.fromDistances(block);
      if (motion) this.findArrivals(block, motion);
    }
    if (this.passesEnds && path.closed)
      for (let row = 0; row < size; row++) distances[row] = distanceOnLap(path, distances[row]);

    if (block.hasParameters) return;
    if (this.rungeKutta) this.rungeKutta.invert(motion ? block.elapsed : distances, distances, size, spots);
    else if (this.method === 'bisection') invertByBisection(path.table, path.slack, distances, size, spots);
    else invertByNewton(path.table, path.slack, distances, size, spots);
  }

  /** Without a timing, only a ping-pong travels backwards. */
  private turnOnReturn({ size, turns }: Block, values: Float64Array, start: number, end: number): void {
    for (let row = 0; row < size; row++) turns[row] = Number(foldSlope(values[row], start, end, this.outside) < 0);
  }

  private fromDistances(block: Block): void {
    const { first, size, distances } = block;
    const { length } = this.path;
    const isShare = this.rows.kind === 'fraction';
    const start = isShare ? this.lowest / length || 0 : this.lowest;
    const end = isShare ? this.highest / length || 1 : this.highest;
    this.rows.fill(first, size, distances);
    if (this.facesTravel) this.turnOnReturn(block, distances, start, end);
    for (let row = 0; row < size; row++) {
      if (!(distances[row] > 0 && distances[row] <= end))
        distances[row] = fold(distances[row], start, end, this.outside) + 0;
    }
    if (isShare) for (let row = 0; row < size; row++) distances[row] *= length;
  }

  private fromParameters(block: Block): void {
    const { first, size, parameters, distances, spots } = block;
    const { path, lowest, highest } = this;
    const [start, end] = path.domain;
    this.rows.fill(first, size, parameters);
    if (this.facesTravel) this.turnOnReturn(block, parameters, start, end);
    for (let row = 0; row < size; row++) {
      const asked = parameters[row];
      const isOnLaps = path.closed && ((asked < start && lowest < 0) || (asked > end && highest > path.length));
      const unwrapped = isOnLaps ? clamp(unwrapParameter(path, asked), lowest, highest) : 0;
      parameters[row] = isOnLaps
        ? path.parameterAtDistance(distanceOnLap(path, unwrapped))
        : fold(asked, start, end, this.outside);
      path.spotAtParameter(parameters[row], spot);
      spots.set(row, spot.piece, spot.x, 0);
      distances[row] = isOnLaps ? unwrapped : path.table.distanceAt(spot.piece, spot.x);
    }
  }

  private fromTimes(block: Block, motion: Motion): void {
    const { first, size, times, elapsed, distances } = block;
    const { startTime, endTime } = motion;
    const isByClock = this.rows.kind === 'time';
    this.rows.fill(first, size, isByClock ? times : elapsed);
    for (let row = 0; row < size; row++) {
      if (isByClock) elapsed[row] = motion.elapsedAt(fold(times[row], startTime, endTime, this.outside));
      else times[row] = startTime + elapsed[row];
      this.setRates(block, row, motion, isByClock ? foldSlope(times[row], startTime, endTime, this.outside) : 1);
      distances[row] = state.distance;
    }
  }

  private findArrivals(block: Block, motion: Motion): void {
    const { first, size, times, elapsed, distances } = block;
    const { path, rows } = this;
    for (let row = 0; row < size; row++) {
      const distance = distances[row];
      const namesLap = rows.kind === 'unwrapped' || distance < 0 || distance > path.length;
      elapsed[row] = namesLap ? arrivalAt(motion, path, distance) : arrivalOnAnyLap(motion, path, distance);
      if (Number.isNaN(elapsed[row])) {
        // With so many digits, either end is within the tolerance when it is sent back.
        const [least, most] = motion.range.map((end) => brief(end, 15));
        const detail = `The motion never reaches distance ${brief(distance, 15)}; it stays from ${least} to ${most}.`;
        throw new Problem('invalid_place', detail, `${rows.pointer}/${first + row}`);
      }
      times[row] = motion.startTime + elapsed[row];
      this.setRates(block, row, motion, 1);
    }
  }

  private setRates(block: Block, row: number, motion: Motion, direction: number): void {
    const phase = motion.phaseAt(block.elapsed[row]);
    motion.evaluateIn(phase, block.elapsed[row], state);
    block.speeds[row] = direction === 0 ? 0 : state.speed + 0;
    block.accelerations[row] = direction === 0 ? 0 : state.acceleration;
    block.directions[row] = direction;
    if (this.facesTravel) block.turns[row] = Number(motion.directionIn(phase) * (direction || 1) < 0);
    if (state.unbounded && direction !== 0) block.noteUnbounded(row);
  }
}
