import { invertByBisection } from '../../arc-length/bisection.js';
import { invertByNewton } from '../../arc-length/newton.js';
import { newSpot, type Path } from '../../arc-length/path.js';
import { RungeKuttaInversion } from '../../arc-length/runge-kutta.js';
import type { Budget } from '../../base/budget.js';
import { brief, Problem } from '../../base/problem.js';
import { clamp } from '../../numerics/scalar.js';
import { fold, foldSlope, type Outside } from '../../player/outside.js';
import type { SampleRequest } from '../../schema/jobs/sample.js';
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

  /** `motion` is left out where neither the rows nor the fields need it. */
  constructor(
    private readonly rows: Rows,
    private readonly path: Path,
    private readonly motion: Motion | undefined,
    { outside = 'clamp', method, steps }: SampleRequest,
    budget: Budget,
  ) {
    this.outside = outside;
    this.method = method;
    if (method === 'rk4')
      this.rungeKutta = new RungeKuttaInversion(path, motion ?? Motion.unit(path.length), budget, steps);
    const isByTime = rows.kind === 'time' || rows.kind === 'elapsed';
    this.cost = (method === 'bisection' ? 8 : 0.5) + (motion?.cost ?? 0) * (isByTime ? 1 : 12);
  }

  locate(block: Block): void {
    const { rows, path, motion } = this;
    const { first, size, distances, spots } = block;
    block.hasParameters = rows.kind === 'parameter';
    if (motion && (rows.kind === 'time' || rows.kind === 'elapsed')) this.fromTimes(block, motion);
    else {
      if (rows.kind === 'parameter') this.fromParameters(block);
      else {
        rows.fill(first, size, distances);
        const end = rows.kind === 'fraction' ? 1 : path.length;
        for (let row = 0; row < size; row++) {
          if (!(distances[row] > 0 && distances[row] <= end))
            distances[row] = fold(distances[row], 0, end, this.outside) + 0;
        }
        if (rows.kind === 'fraction') for (let row = 0; row < size; row++) distances[row] *= path.length;
      }
      if (motion) this.findArrivals(block, motion);
    }

    if (block.hasParameters) return;
    if (this.rungeKutta) this.rungeKutta.invert(motion ? block.elapsed : distances, distances, size, spots);
    else if (this.method === 'bisection') invertByBisection(path.table, path.slack, distances, size, spots);
    else invertByNewton(path.table, path.slack, distances, size, spots);
  }

  private fromParameters({ first, size, parameters, distances, spots }: Block): void {
    const { path } = this;
    const [start, end] = path.domain;
    this.rows.fill(first, size, parameters);
    for (let row = 0; row < size; row++) {
      parameters[row] = fold(parameters[row], start, end, this.outside);
      path.spotAtParameter(parameters[row], spot);
      spots.set(row, spot.piece, spot.x, 0);
      distances[row] = path.table.distanceAt(spot.piece, spot.x);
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
    const [least, most] = motion.range;
    const slack = this.path.tolerance * this.path.length;
    for (let row = 0; row < size; row++) {
      const distance = distances[row];
      if (distance < least - slack || distance > most + slack) {
        const detail = `The motion never reaches distance ${brief(distance)}; it stays from ${brief(least)} to ${brief(most)}.`;
        throw new Problem('invalid_place', detail, `${this.rows.pointer}/${first + row}`);
      }
      elapsed[row] = motion.timeAt(clamp(distance, least, most), this.path.doubt);
      times[row] = motion.startTime + elapsed[row];
      this.setRates(block, row, motion, 1);
    }
  }

  private setRates(block: Block, row: number, motion: Motion, direction: number): void {
    motion.evaluate(block.elapsed[row], state);
    block.speeds[row] = direction === 0 ? 0 : state.speed + 0;
    block.accelerations[row] = direction === 0 ? 0 : state.acceleration;
    block.directions[row] = direction;
    if (state.unbounded && direction !== 0) block.noteUnbounded(row);
  }
}
