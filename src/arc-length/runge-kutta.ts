import type { Budget } from '../base/budget.js';
import { brief, Problem } from '../base/problem.js';
import { rungeKuttaAdaptive, rungeKuttaStep, type Slope } from '../numerics/runge-kutta.js';
import { clamp, EPSILON } from '../numerics/scalar.js';
import { spotAtEnd } from './bisection.js';
import { newSpot, type Path } from './path.js';
import type { Spots } from './spots.js';

/** A motion along the path, in stages that are each smooth and go one way. */
export interface Drive {
  /** The times and distances at the stages' ends. */
  readonly times: readonly number[];
  readonly distances: readonly number[];
  phaseAt(time: number): number;
  speedIn(stage: number, time: number): number;
  timeIn(stage: number, distance: number): number;
}

/** Past this many steps to one row, the equation is taken to be singular. */
const MOST_STEPS = 100_000;

/**
 * Finds spots by solving dx/dt = speed(t) / |Y′(x)| with classical Runge–Kutta. The equation is not smooth across
 * a join, so each piece is integrated from where the motion entered it. The table only says which piece that is,
 * and judges the result.
 */
export class RungeKuttaInversion {
  private piece = -1;
  private stage = 0;
  private time = 0;
  private x = 0;
  private taken = 0;

  /** With `steps`, each row gets that many even steps, whatever its error. Otherwise the steps adapt. */
  constructor(
    private readonly path: Path,
    private readonly drive: Drive,
    private readonly budget: Budget,
    private readonly steps?: number,
  ) {}

  /** `distances` are where the drive is at `times`. Rows in rising order share their steps. */
  invert(times: Float64Array, distances: Float64Array, count: number, spots: Spots): void {
    const { table, length, tolerance } = this.path;
    const order = Uint32Array.from({ length: count }, (_, row) => row).sort((a, b) => times[a] - times[b]);
    for (const row of order) {
      const distance = distances[row];
      if (length === 0 || distance <= 0) {
        spotAtEnd(table, 0, spots, row);
        continue;
      }
      const piece = table.pieceOf(table.intervalAt(Math.min(distance, length * (1 - EPSILON))));
      if (this.steps || piece !== this.piece || times[row] < this.time || !this.staysUntil(times[row]))
        this.enter(piece, times[row]);
      this.taken = 0;
      this.advance(times[row]);
      const x = clamp(this.x, 0, 1);
      if (!this.steps && !(Math.abs(table.distanceAt(piece, x) - distance) <= (tolerance * length) / 2)) {
        const detail =
          `rk4 cannot reach distance ${brief(distance)} within the tolerance; its equation is singular at a cusp, ` +
          'or where a timing’s speed is infinite. Use the method "newton", or give "steps" to see how far it gets.';
        throw new Problem('not_converged', detail, '/method');
      }
      spots.set(row, piece, x, this.taken);
    }
  }

  private isOnPiece(distance: number, piece: number): boolean {
    const { table } = this.path;
    return distance >= table.distanceAtPiece(piece) && distance <= table.distanceAtPiece(piece + 1);
  }

  private staysUntil(time: number): boolean {
    for (let stage = this.drive.phaseAt(time); stage > this.stage; stage--) {
      if (!this.isOnPiece(this.drive.distances[stage], this.piece)) return false;
    }
    return true;
  }

  /** Starts again, from the last moment before `time` at which the motion came onto the piece. */
  private enter(piece: number, time: number): void {
    const { drive, path } = this;
    let stage = drive.phaseAt(time);
    while (stage > 0 && this.isOnPiece(drive.distances[stage], piece)) stage--;
    const start = drive.distances[stage];
    const [low, high] = [path.table.distanceAtPiece(piece), path.table.distanceAtPiece(piece + 1)];
    this.piece = piece;
    this.stage = stage;
    this.time =
      start < low || start > high ? Math.min(time, drive.timeIn(stage, clamp(start, low, high))) : drive.times[stage];
    this.x = start <= low ? 0 : 1;
    if (start > low && start < high) {
      const spot = newSpot();
      path.spotAtDistance(start, spot);
      this.x = spot.x;
    }
  }

  private advance(end: number): void {
    const { drive, path, steps } = this;
    const piece = path.pieces[this.piece];
    const slope: Slope = (time, x) => drive.speedIn(this.stage, time) / piece.speed(clamp(x, 0, 1)) || 0;
    const span = end - this.time;
    const lastStage = drive.phaseAt(end);
    for (;;) {
      const until = this.stage < lastStage ? drive.times[this.stage + 1] : end;
      if (until > this.time && steps) this.takeEvenSteps(slope, until, Math.ceil(steps * ((until - this.time) / span)));
      else if (until > this.time && !Number.isNaN(this.x)) this.takeAdaptiveSteps(slope, until);
      this.time = until;
      if (this.stage >= lastStage) return;
      this.budget.spend(1);
      this.stage++;
    }
  }

  private takeEvenSteps(slope: Slope, until: number, steps: number): void {
    this.budget.spend(3 * steps * this.path.cost);
    const h = (until - this.time) / steps;
    for (let step = 0; step < steps; step++)
      this.x = clamp(rungeKuttaStep(slope, this.time + step * h, this.x, h) || 0, 0, 1);
    this.taken += steps;
  }

  private takeAdaptiveSteps(slope: Slope, until: number): void {
    const { path, drive } = this;
    const piece = path.pieces[this.piece];
    const errorPerSecond = path.slack / drive.times[drive.times.length - 1];
    this.x = rungeKuttaAdaptive(slope, this.time, this.x, until, {
      allowed: (x, h) => Math.max((errorPerSecond * h) / piece.speed(clamp(x, 0, 1)), 4 * EPSILON),
      onStep: () => {
        this.budget.spend(10 * path.cost);
        return ++this.taken <= MOST_STEPS;
      },
    });
  }
}
