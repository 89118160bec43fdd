// The table of shapes, and how one is scaled to cover a stretch.

import { RunningSum } from '../../numerics/scalar.js';
import type { Shape } from '../../schema/timings.js';
import { Motion } from '../motion.js';
import { invalidTiming, type Planning } from '../planning.js';
import { readStretch, type Stretch } from '../stretch.js';
import { constant } from './constant.js';
import { easing } from './easing/easing.js';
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
 * Extends a motion along a stretch that starts at its end, with the shape scaled to cover that stretch exactly.
 * Returns the factor, if the shape has speeds of its own.
 */
export function cover(motion: Motion, shape: Shape, stretch: Stretch, planning: Planning): number | undefined {
  const { length } = stretch;
  const outliner = SHAPES[shape.type] as Outliner<Shape['type']>;
  const { phases, ends, shares, speedsField, cost = 0 } = outliner(shape, planning, length);
  motion.cost = Math.max(motion.cost, cost);
  const sum = new RunningSum();
  const areas = shares ?? phases.map((phase) => sum.add(phase.length));
  const total = areas[areas.length - 1];
  if (!(total > 0) && length > 0) {
    throw invalidTiming(
      planning,
      speedsField ?? '',
      'The speed is zero all the time, so no factor makes it cover the curve.',
    );
  }
  const [start, scale] = [motion.duration, length > 0 ? length / total : 0];
  phases.forEach((phase, i) => {
    const progress =
      areas[i] === total ? length : areas[i] > total ? scale * areas[i] : Math.min(length, scale * areas[i]);
    motion.add(phase, stretch.distanceAt(progress), start + ends[i], stretch.direction * scale);
  });
  return speedsField ? stretch.direction * scale : undefined;
}

/** The motion of one shape over its own stretch. */
export function planShape(shape: Shape, planning: Planning): Motion {
  const stretch = readStretch(shape, planning);
  const motion = new Motion(stretch.from);
  motion.scale = cover(motion, shape, stretch, planning);
  return motion;
}
