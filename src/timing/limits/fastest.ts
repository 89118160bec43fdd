import { clamp, RunningSum } from '../../numerics/scalar.js';
import { Motion } from '../motion.js';
import { Ramp } from '../phase.js';
import type { Ceiling } from './ceiling.js';

// In the plane of distance s and squared speed w, constant acceleration a is a straight line of slope 2a. The fastest
// motion is the highest w(s) that stays under the ceiling with a slope from −2·braking to 2·acceleration.

export interface Dynamics {
  acceleration: number;
  braking: number;
}

/** The highest squared speed at each cell end that one pass allows, and the cell end that set the last of them. */
export interface Pass {
  squares: Float64Array;
  bottleneck: number;
}

/** The ceiling at a cell end: the lower of its two sides. */
export function boundAt({ atStart, atEnd, count }: Ceiling, node: number): number {
  return Math.min(node < count ? atStart[node] : atEnd[node - 1], node > 0 ? atEnd[node - 1] : atStart[node]);
}

/** Gains speed at `rate` from one end of the path (direction 1: the start), held down by the ceiling. */
export function sweep(ceiling: Ceiling, direction: 1 | -1, speed: number, rate: number): Pass {
  const { distances, count } = ceiling;
  const squares = new Float64Array(count + 1);
  let bottleneck = direction > 0 ? 0 : count;
  squares[bottleneck] = speed ** 2;
  for (let node = bottleneck + direction; node >= 0 && node <= count; node += direction) {
    const free = squares[bottleneck] + 2 * rate * Math.abs(distances[node] - distances[bottleneck]);
    squares[node] = Math.min(free, boundAt(ceiling, node));
    if (squares[node] < free) bottleneck = node;
  }
  return { squares, bottleneck };
}

/** The motion through the given squared speeds: in each cell it accelerates, follows the ceiling, and brakes. */
export function fastestMotion(ceiling: Ceiling, squares: Float64Array, { acceleration, braking }: Dynamics): Motion {
  const motion = new Motion();
  const clock = new RunningSum();
  let run = { from: 0, to: 0, startSquare: squares[0], endSquare: squares[0], rate: 0 };

  function endRun(): void {
    if (run.to === run.from) return;
    // Two stops within rounding of each other leave no room to move; the run then takes no time.
    const [from, to] = [Math.sqrt(run.startSquare), Math.sqrt(run.endSquare)];
    const ramp = from + to > 0 ? Ramp.over(run.to - run.from, from, to, run.rate) : new Ramp(0, 0, 0);
    motion.add(ramp, run.to, clock.add(ramp.duration));
  }

  /** Neighbouring stretches at one rate become one phase. */
  function runTo(to: number, endSquare: number, rate: number): void {
    if (to > run.to && rate !== run.rate) {
      endRun();
      run = { from: run.to, to, startSquare: run.endSquare, endSquare, rate };
    }
    run.to = Math.max(run.to, to);
    run.endSquare = Math.max(0, endSquare);
  }

  for (let cell = 0; cell < ceiling.count; cell++) {
    const [from, to] = [ceiling.distances[cell], ceiling.distances[cell + 1]];
    if (to === from) continue;
    const [first, last, width] = [squares[cell], squares[cell + 1], to - from];
    const rate = (ceiling.atEnd[cell] - ceiling.atStart[cell]) / (2 * width);
    // How far from each end its line meets the ceiling, and where the two lines meet each other.
    const rise = rate < acceleration ? Math.max(0, ceiling.atStart[cell] - first) / (2 * (acceleration - rate)) : width;
    const fall = rate > -braking ? Math.max(0, ceiling.atEnd[cell] - last) / (2 * (braking + rate)) : width;
    const peak = clamp((last - first + 2 * braking * width) / (2 * (acceleration + braking)), 0, width);
    const touches = rise + fall < width;
    const [climbed, braked] = touches ? [rise, fall] : [peak, width - peak];
    const turn = braked === 0 && !touches ? to : Math.min(to, from + climbed);
    runTo(turn, first + 2 * acceleration * climbed, acceleration);
    if (touches) runTo(to - braked, last + 2 * braking * braked, rate);
    runTo(to, last, -braking);
  }
  endRun();
  return motion;
}
