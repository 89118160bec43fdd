import { calmCells } from '../../formulas/cells.js';
import { checkFormulaLength, Formulas } from '../../formulas/formulas.js';
import { canonicalFormula } from '../../formulas/parse.js';
import { EPSILON, lerp } from '../../numerics/scalar.js';
import { checkInterval, type Family } from '../family.js';
import { GeometryBuilder } from '../geometry.js';
import { Piece } from '../pieces/piece.js';

const VARIABLES = ['u', 't'];

/** One calm cell of a curve given by formulas. */
class FormulaPiece extends Piece {
  constructor(
    readonly dimension: number,
    private readonly formulas: Formulas,
    private readonly from: number,
    private readonly to: number,
    private readonly isFirst: boolean,
  ) {
    super();
  }

  override get cost(): number {
    return this.formulas.cost;
  }

  override get bytes(): number {
    return 120 + (this.isFirst ? this.formulas.bytes : 0);
  }

  override grainAt(x: number): number {
    return EPSILON * Math.max(x, Math.abs(lerp(this.from, this.to, x)) / (this.to - this.from));
  }

  position(x: number, out: Float64Array, offset: number): void {
    this.formulas.evaluate(lerp(this.from, this.to, x), 0);
    for (let axis = 0; axis < this.dimension; axis++) out[offset + axis] = this.formulas.result(axis, 0);
  }

  taylor(x: number, order: number, out: Float64Array): number {
    const { formulas, dimension, from, to } = this;
    const reached = formulas.reach(order);
    formulas.face(lerp(from, to, 0.5));
    formulas.evaluate(lerp(from, to, x), reached);
    for (let k = 1, factor = 1; k <= reached; k++) {
      factor *= (to - from) / k;
      for (let axis = 0; axis < dimension; axis++) out[(k - 1) * dimension + axis] = factor * formulas.result(axis, k);
    }
    return reached;
  }
}

export const expression: Family<'expression'> = ({ coordinates, domain }, reading) => {
  checkInterval(domain, 'domain', reading);
  reading.count(1, 'coordinates');
  const sources = coordinates.map((text, axis) => ({ text, pointer: `${reading.pointer}/coordinates/${axis}` }));
  for (const source of sources) checkFormulaLength(source, reading.limits);
  return {
    dimension: coordinates.length,
    domain,
    canonical: [domain, ...coordinates.map((text) => canonicalFormula(text, VARIABLES))],
    build(budget) {
      const formulas = new Formulas(sources, VARIABLES, budget);
      const cuts = calmCells(formulas, domain[0], domain[1], budget);
      const geometry = new GeometryBuilder(domain[0]);
      for (let i = 1; i < cuts.length; i++) {
        geometry.addPiece(new FormulaPiece(coordinates.length, formulas, cuts[i - 1], cuts[i], i === 1), cuts[i]);
      }
      geometry.endSegment();
      return geometry;
    },
  };
};
