import type { Budget } from '../base/budget.js';
import { brief, Problem } from '../base/problem.js';
import { EPSILON, lerp } from '../numerics/scalar.js';
import type { Formulas } from './formulas.js';
import type { Graph, Term } from './graph.js';
import { ANGLE, type Behaviour, DIVISION, KINK_AT_ZERO, powerBehaviour } from './primitives.js';

const SAMPLES = 17;
const SHARES = Array.from({ length: SAMPLES }, (_, i) => (1 - Math.cos((Math.PI * i) / (SAMPLES - 1))) / 2);
/** How far a calm operand may pass the range of its samples, as a share of that range. */
const OVERSHOOT = 0.1;
/** Poles are followed this far towards zero, where floats are dense: log(u) may start at 1e-40. */
const FINEST_AT_POLE = 2 ** -200;
const FINEST = 2 ** -64;

interface Watch {
  term: Term;
  operand: Term;
  behaviour: Behaviour;
}

function watchOf({ nodes }: Graph, term: Term): Watch[] {
  const { operation, left, right, margin, primitive } = nodes[term];
  if (operation === '/') return [{ term, operand: right, behaviour: DIVISION }];
  if (operation === 'atan2') {
    // Its own value is watched for the jump from π to −π.
    return [
      { term, operand: margin, behaviour: DIVISION },
      { term, operand: term, behaviour: ANGLE },
    ];
  }
  if (operation === 'max') return [{ term, operand: margin, behaviour: KINK_AT_ZERO }];
  const behaviour = operation === '^' ? powerBehaviour(nodes[right].value) : primitive;
  return behaviour ? [{ term, operand: left, behaviour }] : [];
}

/**
 * Cuts [start, end] into cells on which the formulas are smooth, and calm enough that quadrature cannot step over
 * a feature. Sampling the result alone would miss exp(−1e6·(u − 0.37)²); watching every operand does not.
 * Returns the cell ends in order. Kinks and singular points are among them; a pole is a `Problem`.
 */
export function calmCells(formulas: Formulas, start: number, end: number, budget: Budget): number[] {
  // Kinks come last: a cell that is halved only to find one has no other reason to stay cut.
  const watches = formulas.valueProgram
    .flatMap((term) => watchOf(formulas.graph, term))
    .sort((a, b) => Number(a.behaviour.hazard === 'kink') - Number(b.behaviour.hazard === 'kink'));
  const lows = new Float64Array(watches.length);
  const highs = new Float64Array(watches.length);
  const cuts = [start];
  const singularities = new Map<number, Watch>();
  formulas.domain = [start, end];

  function refuse(term: Term, what: string, where: number): never {
    const detail = `The formula ${what} ${brief(where)}. It must be finite and continuous from ${start} to ${end}.`;
    throw new Problem('invalid_formula', detail, formulas.sourceOf(term).pointer);
  }

  function firstRestless(from: number, to: number): Watch | undefined {
    budget.spend(SAMPLES * formulas.cost);
    lows.fill(Number.POSITIVE_INFINITY);
    highs.fill(Number.NEGATIVE_INFINITY);
    for (const share of SHARES) {
      const variable = lerp(from, to, share);
      formulas.evaluate(variable, 0);
      const broken = formulas.firstNotFinite();
      if (broken !== undefined) refuse(broken, 'has no finite value at', variable);
      watches.forEach(({ operand }, i) => {
        lows[i] = Math.min(lows[i], formulas.registers[operand]);
        highs[i] = Math.max(highs[i], formulas.registers[operand]);
      });
    }
    return watches.find(({ behaviour }, i) => {
      const margin = OVERSHOOT * (highs[i] - lows[i]);
      return margin > 0 && !behaviour.isCalm(lows[i] - margin, highs[i] + margin);
    });
  }

  /** How far the operand is from its singular value, which is 0 or ±1. */
  function missAt({ operand }: Watch, variable: number): number {
    formulas.evaluate(variable, 0);
    return Math.abs(formulas.registers[operand] - Math.round(formulas.registers[operand]));
  }

  /** Several neighbouring floats may look singular. The cut goes to the one that misses least. */
  function cutAtSingular(watch: Watch, from: number, to: number): void {
    const point = from <= 0 && to >= 0 ? 0 : missAt(watch, from) <= missAt(watch, to) ? from : to;
    const resolution = Math.max(16 * EPSILON * Math.abs(point), 4 * FINEST * (end - start));
    const last = cuts.length - 1;
    if (end - point <= resolution) return;
    singularities.set(point, watch);
    if (point - cuts[last] > resolution) cuts.push(point);
    else if (last > 0 && point > cuts[last] && missAt(watch, point) < missAt(watch, cuts[last])) cuts[last] = point;
  }

  /** Returns whether the cell holds a singular point. */
  function divide(from: number, to: number): boolean {
    const watch = firstRestless(from, to);
    if (!watch) return false;
    const { hazard } = watch.behaviour;
    const middle = from < 0 && to > 0 && hazard === 'root' ? 0 : from + (to - from) / 2;
    const finest = (hazard === 'pole' ? FINEST_AT_POLE : FINEST) * (end - start);
    if (!(middle > from && middle < to) || to - from < finest) {
      if (!(Math.abs(formulas.registers[watch.operand]) < 1e300))
        refuse(watch.term, 'has a part that overflows near', middle);
      if (hazard === 'pole') refuse(watch.term, 'has a pole or a jump near', middle);
      if (hazard === 'wave') refuse(watch.term, 'changes faster than floating point can follow near', middle);
      cutAtSingular(watch, from, to);
      return true;
    }
    const singularBefore = divide(from, middle);
    const slot = cuts.length;
    const singular = divide(middle, to) || singularBefore;
    // One cut at a singular point serves better than the ever smaller cells that led to it, except on the way up
    // to zero: there only small cells can reach the ever denser floats.
    const staysCut = hazard !== 'kink' && !(hazard === 'root' && singular && to !== 0);
    if (staysCut && middle > cuts[slot - 1] && middle < (cuts[slot] ?? end)) cuts.splice(slot, 0, middle);
    return singular;
  }

  /** Where an operand only grazes its singular value, rounding makes a staircase of it. One cut there is enough. */
  function withoutStairs(): number[] {
    const stairs = new Set<number>();
    const misses = cuts.flatMap((point, index) => {
      const watch = singularities.get(point);
      return watch ? [{ index, watch, miss: missAt(watch, point) }] : [];
    });
    for (const { index, watch } of misses.sort((a, b) => a.miss - b.miss)) {
      const isStair = (i: number): boolean =>
        i > 0 && Math.abs(cuts[i] - cuts[index]) < 1e-6 * Math.abs(cuts[index]) && missAt(watch, cuts[i]) < 1e-13;
      if (!stairs.has(index))
        for (const step of [-1, 1]) for (let i = index + step; isStair(i); i += step) stairs.add(i);
    }
    return cuts.filter((_, index) => !stairs.has(index));
  }

  if (EPSILON * Math.max(-start, end) > 1e-6 * (end - start)) {
    throw new Problem(
      'invalid_formula',
      `Floating point has too few values from ${start} to ${end}. Move the domain nearer 0.`,
      formulas.sourceOf(0).pointer,
    );
  }
  divide(start, end);
  return [...withoutStairs(), end];
}
