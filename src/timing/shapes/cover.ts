import { RunningSum } from '../../numerics/scalar.js';
import type { Shape } from '../../schema/timings.js';
import { Motion } from '../motion.js';
import { invalidTiming, type Planning } from '../planning.js';
import { constant } from './constant.js';
import { easing } from './easing.js';
import { expression } from './expression.js';
import { keys } from './keys.js';
import { polynomial } from './polynomial.js';
import type { Outliner } from './shape.js';
import { sine } from './sine.js';
import { trapezoid } from './trapezoid.js';

const SHAPES: { [Name in Shape['type']]: Outliner<Name> } = {
  constant,
  polynomial,
  keys,
  sine,
  trapezoid,
  easing,
  expression,
};

export function isShape(timing: { type: string }): timing is Shape {
  return Object.hasOwn(SHAPES, timing.type);
}

/**
 * Extends a motion to a distance ahead, with the shape scaled to cover that stretch exactly.
 * Returns the factor, if the shape has speeds of its own.
 */
export function cover(motion: Motion, shape: Shape, to: number, planning: Planning): number | undefined {
  const [start, from] = [motion.duration, motion.endDistance];
  const {
    phases,
    ends,
    speedsField,
    cost = 0,
  } = (SHAPES[shape.type] as Outliner<Shape['type']>)(shape, planning, to - from);
  motion.cost = Math.max(motion.cost, cost);
  const sum = new RunningSum();
  const areas = phases.map((phase) => sum.add(phase.length));
  if (!(sum.total > 0) && to > from) {
    throw invalidTiming(
      planning,
      speedsField ?? '',
      'The speed is zero all the time, so no factor makes it cover the curve.',
    );
  }
  const scale = to > from ? (to - from) / sum.total : 0;
  phases.forEach((phase, i) => {
    motion.add(phase, areas[i] === sum.total ? to : Math.min(to, from + scale * areas[i]), start + ends[i], scale);
  });
  return speedsField ? scale : undefined;
}

/** The motion of one shape over the whole curve. */
export function planShape(shape: Shape, planning: Planning): Motion {
  const motion = new Motion();
  motion.scale = cover(motion, shape, planning.path.length, planning);
  return motion;
}
