// The names that a formula may use.

import type { Graph, Term } from './graph.js';
import { PRIMITIVES, type PrimitiveName } from './primitives.js';

interface Definition {
  /** The numbers of arguments allowed. */
  takes: number[];
  build(graph: Graph, ...operands: Term[]): Term;
}

export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ['pi', Math.PI],
  ['tau', 2 * Math.PI],
  ['e', Math.E],
]);

const hypot = (g: Graph, ...operands: Term[]): Term =>
  g.call(
    'sqrt',
    operands.map((x) => g.raise(x, 2)).reduce((a, b) => g.add(a, b)),
  );

const direct = (name: PrimitiveName): Definition => ({ takes: [1], build: (g, x) => g.call(name, x) });
const logarithm = (factor: number): Definition => ({ takes: [1], build: (g, x) => g.scale(factor, g.call('log', x)) });

/** The functions that a formula may call. */
export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map<string, Definition>([
  ...(Object.keys(PRIMITIVES) as PrimitiveName[])
    .filter((name) => name !== 'side')
    .map((name): [string, Definition] => [name, direct(name)]),
  ['ln', direct('log')],
  ['log2', logarithm(Math.LOG2E)],
  ['log10', logarithm(Math.LOG10E)],
  ['pow', { takes: [2], build: (g, base, exponent) => g.power(base, exponent) }],
  ['hypot', { takes: [2, 3], build: hypot }],
  ['min', { takes: [2], build: (g, a, b) => g.negate(g.max(g.negate(a), g.negate(b))) }],
  ['max', { takes: [2], build: (g, a, b) => g.max(a, b) }],
  ['atan2', { takes: [2], build: (g, y, x) => g.atan2(y, x) }],
]);
