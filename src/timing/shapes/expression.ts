import { TooCoarse } from '../../arc-length/too-coarse.js';
import { calmCells } from '../../formulas/cells.js';
import { Formulas } from '../../formulas/formulas.js';
import { GaussPanel, PANEL_SAMPLES, PANEL_TERMS, panelIntegral, SAMPLE_SHARES } from '../../numerics/gauss.js';
import { lowestPoint } from '../../numerics/polynomial.js';
import { EPSILON, lerp } from '../../numerics/scalar.js';
import { largestMagnitude } from '../../numerics/vector.js';
import type { Phase, State } from '../phase.js';
import { positive } from '../planning.js';
import { negativeSpeed, type Outliner } from './shape.js';

/** One Gauss panel of a speed formula: the distance is the panel's polynomial, and the rest is the formula itself. */
class FormulaPhase implements Phase {
  readonly parts = 3;
  readonly duration: number;
  readonly length: number;
  private readonly terms = new Float64Array(PANEL_TERMS);

  constructor(
    private readonly formula: Formulas,
    private readonly from: number,
    readonly to: number,
    panel: GaussPanel,
  ) {
    this.duration = to - from;
    this.length = Math.max(0, panel.mean * this.duration);
    panel.writeIntegral(this.duration, this.terms, 0);
  }

  evaluate(elapsed: number, state: State): void {
    const { formula, from, to } = this;
    const share = elapsed / this.duration;
    formula.face(lerp(from, to, 0.5));
    formula.evaluate(lerp(from, to, share), 1);
    state.distance = panelIntegral(this.terms, 0, 2 * share - 1);
    state.speed = formula.result(0, 0);
    state.acceleration = formula.result(0, 1);
  }
}

export const expression: Outliner<'expression'> = ({ duration, speed }, planning) => {
  const { budget, path } = planning;
  const pointer = `${planning.pointer}/speed`;
  const formula = new Formulas([{ text: speed, pointer }], ['t'], budget);
  const cuts = calmCells(formula, 0, positive(duration, 'duration', planning), budget);
  const cells = cuts.slice(1).map((to, i) => [cuts[i], to]);
  const panel = new GaussPanel();

  function speedAt(time: number): number {
    formula.evaluate(time, 0);
    return formula.result(0, 0);
  }

  function sample(from: number, to: number): void {
    budget.spend(30 + PANEL_SAMPLES * formula.cost);
    for (let i = 0; i < PANEL_SAMPLES; i++) panel.samples[i] = speedAt(lerp(from, to, SAMPLE_SHARES[i]));
    panel.assess();
  }

  let roughArea = 0;
  let fastest = 0;
  for (const [from, to] of cells) {
    sample(from, to);
    roughArea += Math.abs(panel.mean) * (to - from);
    fastest = Math.max(fastest, largestMagnitude(panel.samples));
  }

  // Tighter than most tolerances need, so that the polynomials also show any dip below zero.
  const share = Math.min(path.tolerance, 1e-10) / 16;
  const phases: FormulaPhase[] = [];
  let error = 0;

  function tabulate(from: number, to: number): void {
    sample(from, to);
    const width = to - from;
    const middle = from + width / 2;
    const allowed = share * Math.max(Math.abs(panel.mean) * width, roughArea / (200 * cells.length));
    if (panel.error * width > allowed && middle > from && middle < to) {
      tabulate(from, middle);
      tabulate(middle, to);
      return;
    }
    const slowest = lerp(from, to, (lowestPoint(panel.polynomial(), -1, 1) + 1) / 2);
    const least = speedAt(slowest);
    if (!(least >= -64 * EPSILON * fastest)) throw negativeSpeed(planning, 'speed', least, slowest);
    error += panel.error * width;
    phases.push(new FormulaPhase(formula, from, to, panel));
  }

  for (const [from, to] of cells) tabulate(from, to);
  const area = phases.reduce((sum, phase) => sum + phase.length, 0);
  if (!(error <= (path.tolerance * area) / 4))
    throw new TooCoarse('Rounding in this formula is too coarse for the tolerance.', (8 * error) / area, pointer);
  return { phases, ends: phases.map((phase) => phase.to), speedsField: 'speed', cost: formula.cost };
};
