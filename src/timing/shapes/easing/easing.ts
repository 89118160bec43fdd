import { brief } from '../../../base/problem.js';
import { newState } from '../../motion.js';
import { invalidTiming, type Planning, positive } from '../../planning.js';
import type { Outline, Outliner } from '../shape.js';
import { CSS_KEYWORDS, cubicBezier } from './cubic-bezier.js';
import type { Eased } from './eased.js';
import { namedEasing } from './named.js';

/** Up to here, float64 holds an overshooting motion to better than the default tolerance. */
const LARGEST_Y = 100_000;

const state = newState();

const isKeyword = (name: string): name is keyof typeof CSS_KEYWORDS => Object.hasOwn(CSS_KEYWORDS, name);

function checkControls(controls: readonly number[], planning: Planning): void {
  controls.forEach((value, i) => {
    const [name, low, high] = i % 2 === 0 ? ['x', 0, 1] : ['y', -LARGEST_Y, LARGEST_Y];
    if (value < low || value > high)
      throw invalidTiming(planning, `easing/${i}`, `${name} must be from ${low} to ${high}, but is ${value}.`);
  });
}

/** A phase is smooth inside, so only its ends can be infinitely fast. */
function warnIfUnbounded(eased: readonly Eased[], { pointer, warnings }: Planning): void {
  const instants = eased.flatMap(({ phase, end }, i) =>
    [0, phase.duration].flatMap((elapsed) => {
      phase.evaluate(elapsed, state);
      return Number.isFinite(state.speed) ? [] : [brief(elapsed > 0 ? end : (eased[i - 1]?.end ?? 0))];
    }),
  );
  if (instants.length === 0) return;
  const detail = `The speed is unbounded ${[...new Set(instants)].join(' s and ')} s into this easing. Places are right, but a speed given for that instant is a finite stand-in.`;
  warnings.push({ code: 'unbounded_speed', detail, pointer: `${pointer}/easing` });
}

function outlineOf(eased: readonly Eased[], cost: number): Outline {
  return {
    phases: eased.map(({ phase }) => phase),
    ends: eased.map(({ end }) => end),
    shares: eased.map(({ share }) => share),
    cost,
  };
}

export const easing: Outliner<'easing'> = ({ duration, easing }, planning, length) => {
  positive(duration, 'duration', planning);
  const form = typeof easing === 'string' && isKeyword(easing) ? CSS_KEYWORDS[easing] : easing;
  const isNamed = typeof form === 'string';
  if (!isNamed) checkControls(form, planning);
  const eased = isNamed ? namedEasing(form, duration) : cubicBezier(form, duration);
  planning.budget.spend(20 * eased.length);
  if (length > 0) warnIfUnbounded(eased, planning);
  return outlineOf(eased, isNamed ? 1 : 4);
};
