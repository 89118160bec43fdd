import type { Budget } from '../base/budget.js';
import { brief, Problem } from '../base/problem.js';
import { EPSILON, lerp } from '../numerics/scalar.js';
import type { Formulas } from './formulas.js';
import type { Graph, Term } from './graph.js';
import { type Behaviour, DIVISION, KINK_AT_ZERO, powerBehaviour } from './primitives.js';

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

  function cutAt(point: number): void {
    const resolution = Math.max(8 * EPSILON * Math.abs(point), 4 * FINEST * (end - start));
    if (point - cuts[cuts.length - 1] > resolution && end - point > resolution) cuts.push(point);
  }

  /** Of two neighbouring floats, the one at the singular point: where the operand is nearer 0 or ±1. */
  function singularEnd({ operand }: Watch, from: number, to: number): number {
    if (from <= 0 && to >= 0) return 0;
    const [missFrom, missTo] = [from, to].map((variable) => {
      formulas.evaluate(variable, 0);
      return Math.abs(formulas.registers[operand] - Math.round(formulas.registers[operand]));
    });
    return missFrom <= missTo ? from : to;
  }

  /** Returns whether the cell holds a singular point. */
  function divide(from: number, to: number): boolean {
    const watch = firstRestless(from, to);
    if (!watch) return false;
    const { hazard } = watch.behaviour;
    const middle = from < 0 && to > 0 && hazard === 'root' ? 0 : from + (to - from) / 2;
    const finest = (hazard === 'pole' ? FINEST_AT_POLE : FINEST) * (end - start);
    if (!(middle > from && middle < to) || to - from < finest) {
      if (hazard === 'pole') refuse(watch.term, 'has a pole near', middle);
      if (hazard === 'wave') refuse(watch.term, 'changes faster than floating point can follow near', middle);
      cutAt(singularEnd(watch, from, to));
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

  divide(start, end);
  return [...cuts, end];
}
