import { spacingAt } from '../numerics/grid.js';
import { derivative, evaluate, interpolate, lowestPoint, magnitudeBound } from '../numerics/polynomial.js';
import { rootBetween } from '../numerics/roots.js';
import { lerp, shareOf } from '../numerics/scalar.js';
import { firstAtOrAbove } from '../numerics/search.js';
import { chooseKeys, type KeyChoice, maxErrorOf } from './keys.js';
import type { Moment, Timeline } from './timeline.js';
import { type Focus, worstError } from './worst-error.js';

export interface Fit {
  breaks: Float64Array;
  /** degree + 1 for each piece. */
  coefficients: Float64Array;
  measuredError: number;
}

/** The zeros of a Chebyshev polynomial, stretched to reach 0 and 1: nearly the best nodes for a fit with exact ends. */
function stretchedChebyshev(degree: number): number[] {
  const zero = (i: number): number => Math.cos((Math.PI * (2 * i + 1)) / (2 * degree + 2));
  return Array.from({ length: degree + 1 }, (_, i) => (i === degree ? 1 : (1 - zero(i) / zero(0)) / 2));
}

/** Blends a polynomial that rises from 0 to `rise` towards the straight line, until its slope is at least `margin`. */
function keepDirection(polynomial: number[], rise: number, margin: number): void {
  const slope = derivative(polynomial).map((term) => term * Math.sign(rise));
  const least = evaluate(slope, lowestPoint(slope, 0, 1));
  if (least >= margin && rise !== 0) return;
  const kept = Math.abs(rise) > margin ? (Math.abs(rise) - margin) / (Math.abs(rise) - least) : 0;
  for (let power = 1; power < polynomial.length; power++) polynomial[power] *= kept;
  polynomial[1] += (1 - kept) * rise;
}

/** Makes the pieces of a fit of parameter over time, rounded as they will be delivered, and measures them. */
class Fitter {
  private readonly nodes: number[];
  /** Keys at which the parameter jumps, each with its moment. */
  readonly skips = new Map<number, Moment>();
  readonly turns: number[];

  constructor(
    private readonly timeline: Timeline,
    private readonly degree: number,
  ) {
    this.nodes = stretchedChebyshev(degree);
    const { moments, grid } = timeline;
    this.turns = moments.filter(({ turnsBack }) => turnsBack).map(({ time }) => time);
    for (const moment of moments) if (moment.junction?.skipsParameters) this.skips.set(grid.round(moment.time), moment);
  }

  private parameterAt(time: number): number {
    return this.timeline.path.parameterAtDistance(this.timeline.distanceAt(time));
  }

  private parameterAtKey(key: number, side: 'before' | 'time'): number {
    const { timeline } = this;
    const skip = key > timeline.first && key < timeline.last ? this.skips.get(key) : undefined;
    return timeline.grid.round(this.parameterAt(skip ? skip[side] : timeline.timeOfKey(key)));
  }

  piece(from: number, to: number): number[] {
    const { nodes, degree, timeline, turns } = this;
    const { grid } = timeline;
    timeline.budget.spend(degree * (timeline.cost + 1));
    const start = this.parameterAtKey(from, 'time');
    const rise = this.parameterAtKey(to, 'before') - start;
    const values = nodes.map((x, i) =>
      i === 0 ? 0 : i === degree ? rise : this.parameterAt(lerp(from, to, x)) - start,
    );
    const polynomial = interpolate(nodes, values);

    const turn = turns[firstAtOrAbove(turns, grid.next(from, 1))];
    if (!(turn <= grid.next(to, -1))) {
      const size = grid.round(magnitudeBound(polynomial));
      keepDirection(polynomial, rise, degree * degree * spacingAt(grid, size));
    }
    const rounded = polynomial.map(grid.round);
    // The highest term in use takes up the others' rounding, so that the piece ends where the next begins.
    const top = Math.max(
      1,
      rounded.findLastIndex((term) => term !== 0),
    );
    rounded[top] = 0;
    rounded[top] = grid.round(rise - evaluate(rounded, 1));
    rounded[0] = start;
    return rounded;
  }

  errorOver(from: number, to: number, focus: Focus): number {
    const { timeline } = this;
    const { path } = timeline;
    const polynomial = this.piece(from, to);
    const errorAt = (time: number): number =>
      Math.abs(path.distanceAtParameter(evaluate(polynomial, shareOf(time, from, to))) - timeline.distanceAt(time));

    // The error has a kink where the fit passes a join, which is not quite when the motion does.
    const kinks = (): number[] => {
      const ends = [polynomial[0], evaluate(polynomial, 1)];
      const joins = path.breaks.slice(
        firstAtOrAbove(path.breaks, Math.min(...ends)),
        firstAtOrAbove(path.breaks, Math.max(...ends)),
      );
      timeline.budget.spend(5 * joins.length);
      return joins.map((join) => {
        const share = rootBetween((x) => evaluate(polynomial, x) - join, 0, 1);
        return Math.min(to, lerp(from, to, share));
      });
    };
    return worstError(timeline, from, to, { errorAt, kinks, focus, samples: 5 * this.degree + 3 });
  }
}

/** The parameter as a piecewise polynomial of the timeline's time. The error is measured along the curve. */
export function fitParameter(timeline: Timeline, degree: number, choice: KeyChoice): Fit {
  const fitter = new Fitter(timeline, degree);
  const value = maxErrorOf(choice);
  const required = [...fitter.skips.keys(), ...fitter.turns];
  // A fit starts and ends with the domain, so a stretch of zero length at an end is crossed by one short piece.
  const { motion, path, first, last } = timeline;
  const [least, most] = motion.range;
  const short = Math.min(value / 2, (most - least) / 4);
  if (fitter.skips.has(first)) required.push(motion.startTime + motion.timeAt(least + short));
  if (fitter.skips.has(last) && most === path.length) required.push(motion.startTime + motion.timeAt(most - short));

  const bound = { value, pointer: '/maxError', order: degree + 1, errorOver: fitter.errorOver.bind(fitter) };
  const { keys, worst } = chooseKeys(timeline, choice, { bounds: [bound], required, width: degree + 2, extraKeys: 1 });
  const coefficients = new Float64Array((keys.length - 1) * (degree + 1));
  for (let i = 1; i < keys.length; i++) coefficients.set(fitter.piece(keys[i - 1], keys[i]), (i - 1) * (degree + 1));
  return { breaks: Float64Array.from(keys), coefficients, measuredError: worst[0] };
}
