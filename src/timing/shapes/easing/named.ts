// The easings that tweening libraries share, after Robert Penner. Each family is given by how it eases in.

import { lerp } from '../../../numerics/scalar.js';
import { EASING_FAMILIES, type EASING_SIDES, type NamedEasing } from '../../../schema/easing-names.js';
import { newState } from '../../motion.js';
import type { Phase, State } from '../../phase.js';
import type { Eased } from './eased.js';

/** Sets f(u) and its two derivatives. `rest` is 1 − u, given apart to keep its digits. */
type Formula = (u: number, rest: number, state: State) => void;

/** A smooth, one-way part of an easing, which runs on from the part before to f(`end`) = `value`. */
interface Swing {
  formula: Formula;
  parts: number;
  end: number;
  value: number;
}

const scratch = newState();

/** The swings of one formula that turns back at `turns`. */
function swingsOf(formula: Formula, parts: number, turns: number[] = []): Swing[] {
  const inner = turns.map((end) => {
    formula(end, 1 - end, scratch);
    return { formula, parts, end, value: scratch.distance };
  });
  return [...inner, { formula, parts, end: 1, value: 1 }];
}

const sine: Formula = (u, rest, state) => {
  state.distance = 2 * Math.sin((Math.PI / 4) * u) ** 2;
  state.speed = (Math.PI / 2) * Math.sin((Math.PI / 2) * u);
  state.acceleration = (Math.PI / 2) ** 2 * Math.sin((Math.PI / 2) * rest);
};

const circle: Formula = (u, rest, state) => {
  const root = Math.sqrt(rest * (1 + u));
  state.distance = (u * u) / (1 + root);
  state.speed = u / root;
  state.acceleration = 1 / (root * root * root);
};

function power(degree: number): Swing[] {
  const formula: Formula = (u, _, state) => {
    let lowest = 1;
    for (let factors = 2; factors < degree; factors++) lowest *= u;
    state.distance = lowest * u * u;
    state.speed = degree * lowest * u;
    state.acceleration = degree * (degree - 1) * lowest;
  };
  return swingsOf(formula, Math.ceil(degree / 2));
}

/** u²·(u − pull·(1 − u)) */
function back(pull: number): Swing[] {
  const formula: Formula = (u, rest, state) => {
    state.distance = u * u * (u - pull * rest);
    state.speed = u * (3 * (pull + 1) * u - 2 * pull);
    state.acceleration = 6 * (pull + 1) * u - 2 * pull;
  };
  return swingsOf(formula, 2, [(2 * pull) / (3 * (pull + 1))]);
}

/** 2^(−10·rest) · cos(frequency·rest). That misses 0 at u = 0, by 2⁻¹⁰ at most, so it is stretched to fit. */
function growingWave(frequency: number): Swing[] {
  const growth = 10 * Math.LN2;
  const miss = Math.exp(-growth) * Math.cos(frequency);
  const formula: Formula = (_, rest, state) => {
    const size = Math.exp(-growth * rest) / (1 - miss);
    const cos = size * Math.cos(frequency * rest);
    const sin = size * Math.sin(frequency * rest);
    state.distance = cos - miss / (1 - miss);
    state.speed = growth * cos + frequency * sin;
    state.acceleration = (growth * growth - frequency * frequency) * cos + 2 * growth * frequency * sin;
  };
  const turns: number[] = [];
  for (let angle = Math.PI - Math.atan2(growth, frequency); angle < frequency; angle += Math.PI)
    turns.unshift(1 - angle / frequency);
  return swingsOf(formula, turns.length > 0 ? 3 : 8, turns);
}

/** Hops under one gravity, each twice as long as the last. In elevenths, their tops lie at 0.5, 2, 5 and 11. */
function bounce(): Swing[] {
  const hop = (top: number, halfWidth: number): Swing[] => {
    const formula: Formula = (u, _, state) => {
      const offset = 11 * u - top;
      state.distance = ((halfWidth - offset) * (halfWidth + offset)) / 16;
      state.speed = (-11 / 8) * offset;
      state.acceleration = -121 / 8;
    };
    return [
      { formula, parts: 1, end: top / 11, value: halfWidth ** 2 / 16 },
      { formula, parts: 1, end: (top + halfWidth) / 11, value: 0 },
    ];
  };
  return [...hop(0.5, 0.5), ...hop(2, 1), ...hop(5, 2), hop(11, 4)[0]];
}

/** By custom, Back and Elastic have other constants when they ease both in and out. */
const FAMILIES: Record<(typeof EASING_FAMILIES)[number], (isBoth: boolean) => Swing[]> = {
  Sine: () => swingsOf(sine, 2),
  Quad: () => power(2),
  Cubic: () => power(3),
  Quart: () => power(4),
  Quint: () => power(5),
  Expo: () => growingWave(0),
  Circ: () => swingsOf(circle, 8),
  Back: (isBoth) => back(isBoth ? 1.70158 * 1.525 : 1.70158),
  Elastic: (isBoth) => growingWave((2 * Math.PI) / (isBoth ? 0.45 : 0.3)),
  Bounce: bounce,
};

type SwingEnd = Pick<Swing, 'end' | 'value'>;

/** A swing, with u running from one of its ends to the other: upwards to ease in, downwards to ease out. */
class SwingPhase implements Phase {
  readonly duration: number;
  readonly length: number;
  readonly parts: number;
  private readonly formula: Formula;
  private readonly sign: number;

  /** All of u takes the time `period`, and covers `height`. */
  constructor(
    { formula, parts }: Swing,
    private readonly from: SwingEnd,
    private readonly to: SwingEnd,
    private readonly period: number,
    private readonly height: number,
  ) {
    this.formula = formula;
    this.parts = parts;
    this.sign = Math.sign(to.end - from.end);
    this.duration = period * Math.abs(to.end - from.end);
    this.length = this.sign * height * (to.value - from.value);
  }

  evaluate(elapsed: number, state: State): void {
    const { from, to, sign, period, height } = this;
    const share = elapsed / this.duration;
    this.formula(lerp(from.end, to.end, share), lerp(1 - from.end, 1 - to.end, share), state);
    state.distance = sign * height * (state.distance - from.value);
    state.speed *= height / period;
    state.acceleration *= (sign * height) / period / period;
  }
}

export function namedEasing(name: NamedEasing, duration: number): Eased[] {
  const family = EASING_FAMILIES.find((ending) => name.endsWith(ending)) as keyof typeof FAMILIES;
  const side = name.slice(0, -family.length) as (typeof EASING_SIDES)[number];
  const swings = FAMILIES[family](side === 'easeInOut');
  const height = side === 'easeInOut' ? 0.5 : 1;
  const period = height * duration;
  const startOf = (swing: number): SwingEnd => swings[swing - 1] ?? { end: 0, value: 0 };

  const inwards = swings.map((swing, i) => ({
    phase: new SwingPhase(swing, startOf(i), swing, period, height),
    end: period * swing.end,
    share: height * swing.value,
  }));
  const outwards = swings.map((swing, i) => ({
    phase: new SwingPhase(swing, swing, startOf(i), period, height),
    end: duration - period * startOf(i).end,
    share: 1 - height * startOf(i).value,
  }));
  return [...(side === 'easeOut' ? [] : inwards), ...(side === 'easeIn' ? [] : outwards.reverse())];
}
