import { derivative, evaluate, fromBernstein, lowestPoint } from '../../numerics/polynomial.js';
import { rootBetween } from '../../numerics/roots.js';
import { EPSILON } from '../../numerics/scalar.js';
import type { Phase, State } from '../phase.js';
import { invalidTiming, positive } from '../planning.js';
import { type Outliner, singlePhase } from './shape.js';

/** From CSS Easing Functions Level 1. */
const KEYWORDS = {
  linear: [1 / 3, 1 / 3, 2 / 3, 2 / 3],
  ease: [0.25, 0.1, 0.25, 1],
  'ease-in': [0.42, 0, 1, 1],
  'ease-out': [0, 0, 0.58, 1],
  'ease-in-out': [0.42, 0, 0.58, 1],
};

/** A cubic with the controls 0, a, b, 1, in powers of p − anchor, for the anchors 0, ½ and 1. */
function expansions(a: number, b: number): number[][] {
  const cubic = 1 + 3 * (a - b);
  return [
    [0, 3 * a, 3 * (b - 2 * a), cubic],
    [(3 * (a + b) + 1) / 8, 0.75 * (1 + b - a), 1.5 * (1 - a - b), cubic],
    [1, 3 * (1 - b), 3 * (1 - 2 * b + a), cubic],
  ];
}

/**
 * The cubic Bézier (x(p), y(p)) of time share against distance share. x′ can vanish at p = 0, ½ or 1, where solving
 * for p would lose half its digits or more; so the work is done in powers of p's offset from the nearest of those.
 */
class EasingPhase implements Phase {
  readonly parts = 8;
  readonly length = 1;
  private readonly xs: number[][];
  private readonly ys: number[][];

  constructor(
    readonly duration: number,
    [x1, y1, x2, y2]: number[],
  ) {
    this.xs = expansions(x1, x2);
    this.ys = expansions(y1, y2);
  }

  evaluate(elapsed: number, state: State): void {
    const { xs, duration } = this;
    const share = elapsed / duration;
    const anchor = share < evaluate(xs[0], 0.25) ? 0 : share > evaluate(xs[2], -0.25) ? 2 : 1;
    const [x0, x1, x2, x3] = xs[anchor];
    const [y0, y1, y2, y3] = this.ys[anchor];
    const target = share - x0;
    const miss = (h: number): number => h * (x1 + h * (x2 + h * x3)) - target;
    const h = target === 0 ? 0 : target > 0 ? rootBetween(miss, 0, 0.5) : rootBetween(miss, -0.5, 0);

    const [dx, dy] = [x1 + h * (2 * x2 + 3 * h * x3), y1 + h * (2 * y2 + 3 * h * y3)];
    const [ddx, ddy] = [2 * x2 + 6 * h * x3, 2 * y2 + 6 * h * y3];
    state.distance = y0 + h * (y1 + h * (y2 + h * y3));
    // Where both derivatives vanish, l'Hôpital's rule gives the speed.
    state.speed = (dx !== 0 || dy !== 0 ? dy / dx : ddx !== 0 || ddy !== 0 ? ddy / ddx : y3 / x3) / duration;
    const isDiagonal = x1 === y1 && x2 === y2;
    state.acceleration = isDiagonal ? 0 : (ddy * dx - dy * ddx) / dx ** 3 / duration ** 2;
  }
}

export const easing: Outliner<'easing'> = ({ duration, easing }, planning) => {
  positive(duration, 'duration', planning);
  const controls = typeof easing === 'string' ? KEYWORDS[easing] : easing;
  for (const i of [0, 2]) {
    if (controls[i] < 0 || controls[i] > 1)
      throw invalidTiming(planning, `easing/${i}`, `x must be from 0 to 1, but is ${controls[i]}.`);
  }
  const rise = derivative(fromBernstein([0, controls[1], controls[3], 1]));
  if (!(evaluate(rise, lowestPoint(rise, 0, 1)) >= -16 * EPSILON)) {
    const detail =
      'This easing overshoots, so its speed goes negative. Keep y1 and y2 from 0 to 1, or use waypoints with "retrograde": "allow".';
    throw invalidTiming(planning, 'easing', detail);
  }
  return { ...singlePhase(new EasingPhase(duration, controls)), cost: 4 };
};
