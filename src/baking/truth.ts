import { Heading, type Side } from '../arc-length/heading.js';
import { distanceOnLap } from '../arc-length/laps.js';
import { invertByNewton } from '../arc-length/newton.js';
import type { Path } from '../arc-length/path.js';
import { Spots } from '../arc-length/spots.js';
import { clamp } from '../numerics/scalar.js';
import type { Frames } from '../orientation/frames.js';
import { type Motion, newState } from '../timing/motion.js';

/** Where a motion along a path really is, as `sample` has it, for a few times at once. Each look overwrites the last. */
export class Truth {
  /** On the curve: within one lap, and held at an open end. */
  readonly distances: Float64Array;
  readonly speeds: Float64Array;
  readonly spots: Spots;
  readonly positions: Float64Array;
  readonly rotations: Float64Array;
  /** How far the motion has overshot an open end; negative before the start. */
  private readonly excesses: Float64Array;
  private readonly directions: Float64Array;
  private readonly heading: Heading;
  private readonly state = newState();
  private overshoots = false;
  // Looks come nearly in order, so each starts its searches where the last one ended.
  private phase = 0;
  private interval = 0;

  constructor(
    private readonly path: Path,
    private readonly motion: Motion,
    private readonly frames: Frames | undefined,
    readonly capacity: number,
  ) {
    // One buffer, because allocating one costs as much as several looks do.
    const buffer = new ArrayBuffer(8 * capacity * (8 + path.dimension));
    const columns = (first: number, count = 1): Float64Array =>
      new Float64Array(buffer, 8 * capacity * first, capacity * count);
    this.distances = columns(0);
    this.speeds = columns(1);
    this.excesses = columns(2);
    this.directions = columns(3);
    this.rotations = columns(4, 4);
    this.positions = columns(8, path.dimension);
    this.spots = new Spots(capacity);
    this.heading = new Heading(path);
  }

  /** Sets `distances` and `speeds`, from row 0 on, for `count` clock times from times[first] on. */
  follow(times: Float64Array, first: number, count: number): void {
    const { motion, state, distances, speeds } = this;
    const { length } = this.path;
    this.overshoots = false;
    for (let row = 0; row < count; row++) {
      if (!motion.evaluateInside(this.phase, times, first + row, state)) {
        const elapsed = motion.elapsedAt(times[first + row]);
        this.phase = motion.phaseAt(elapsed);
        motion.evaluateIn(this.phase, elapsed, state);
      }
      distances[row] = state.distance;
      speeds[row] = state.speed;
      if (this.frames?.facesTravel) this.directions[row] = motion.directionIn(this.phase);
      if (state.distance < 0 || state.distance > length) this.bringOntoCurve(row, count);
    }
  }

  /** Also sets `spots`. */
  locate(times: Float64Array, first: number, count: number): void {
    const { table, slack } = this.path;
    this.follow(times, first, count);
    this.interval = invertByNewton(table, slack, this.distances, count, this.spots, this.interval);
  }

  /** Also sets `positions`, and `rotations` if there are frames. */
  look(times: Float64Array, first: number, count: number): void {
    const { frames, spots, rotations } = this;
    this.locate(times, first, count);
    this.path.positionsOf(spots, count, this.positions);
    if (this.overshoots) this.extend(count);
    if (!frames) return;
    frames.writeAll(spots, count, rotations);
    if (frames.facesTravel)
      for (let row = 0; row < count; row++) if (this.directions[row] < 0) frames.turnRound(rotations, row);
  }

  /** The path's tangent at a located row, on the side of later (1) or earlier (−1) times. Valid until the next call. */
  tangentAt(row: number, side: Side): Float64Array {
    const { heading, spots } = this;
    heading.evaluate(spots.pieces[row], spots.locals[row], 1, side * this.speeds[row] < 0 ? -1 : 1);
    return heading.tangent;
  }

  private bringOntoCurve(row: number, count: number): void {
    const { path, distances } = this;
    const distance = distances[row];
    distances[row] = clamp(distanceOnLap(path, distance), 0, path.length);
    if (path.closed) return;
    if (!this.overshoots) this.excesses.fill(0, 0, count);
    this.overshoots = true;
    this.excesses[row] = distance - distances[row];
  }

  private extend(count: number): void {
    const { positions, excesses } = this;
    const { dimension } = this.path;
    for (let row = 0; row < count; row++) {
      if (excesses[row] === 0) continue;
      const tangent = this.tangentAt(row, 1);
      for (let axis = 0; axis < dimension; axis++) positions[row * dimension + axis] += excesses[row] * tangent[axis];
    }
  }
}
