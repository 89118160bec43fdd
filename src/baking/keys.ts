import { enforce } from '../base/limits.js';
import { brief, Problem } from '../base/problem.js';
import { allOf, type EvenSteps } from '../numerics/even-steps.js';
import { type Bound, measureSpans, partition } from './partition.js';
import type { Timeline } from './timeline.js';

/** How a table's keys are chosen: evenly, whatever the error, or as the bounds need. */
export type KeyChoice = { even: EvenSteps; pointer: string } | { maxError: number };

/** Even keys have no bound. */
export const maxErrorOf = (choice: KeyChoice): number =>
  'maxError' in choice ? choice.maxError : Number.POSITIVE_INFINITY;

export interface KeyPlan {
  bounds: Bound[];
  /** Times that must be keys, unless the keys are even. */
  required: number[];
  /** The numbers that the reply holds for each key. */
  width: number;
  /** How many more keys there are than rows: 1 where a row is a span. */
  extraKeys: number;
}

/** Chooses a table's keys, reserves their rows, and gives the largest error for each bound. */
export function chooseKeys(timeline: Timeline, choice: KeyChoice, plan: KeyPlan): { keys: number[]; worst: number[] } {
  const { budget, grid, motion, first, last } = timeline;
  const { bounds, width, extraKeys } = plan;
  if (motion.duration === 0)
    return { keys: extraKeys ? [first, last] : [first], worst: measureSpans([first, last], bounds) };

  const collision = (pointer: string): Problem =>
    new Problem(
      'bound_unreachable',
      `In ${grid.name}, keys from ${brief(motion.startTime)} to ${brief(motion.endTime)} would fall together. Use fewer keys, a start nearer 0, or more digits.`,
      pointer,
    );
  if (!(first < last && Number.isFinite(last - first))) throw collision('/timing');

  if ('even' in choice) {
    budget.reserve(choice.even.count - extraKeys, width, choice.pointer);
    budget.expect(choice.even.count * 10 * timeline.cost);
    const keys = Array.from(allOf(choice.even), grid.round);
    // A short last step may vanish in rounding without harm.
    if (!extraKeys && keys.at(-2) === last) keys.pop();
    if (keys.some((key, i) => key <= keys[i - 1])) throw collision(choice.pointer);
    return { keys, worst: measureSpans(keys, bounds) };
  }

  const required = timeline.keysAt(plan.required);
  const room = budget.roomFor(width) + extraKeys;
  enforce(required.length, room, 'corners and jumps, which need a row each', '/curve');
  const favoured = timeline.keysAt(timeline.moments.map(({ time }) => time));
  const result = partition(timeline, { bounds, required, favoured, room });
  budget.reserve(result.keys.length - extraKeys, width, '/maxError');
  return result;
}
