// Guards for things that hold other things: scenes in scenes, prefabs in prefabs, and SVG's `use`.

import type { Problem } from '../base/problem.js';
import type { Source } from './source.js';

/** Far more than a real file has, and far less than the stack holds. */
export const DEEPEST = 256;
export const TOO_DEEP = `It nests more than ${DEEPEST} levels deep.`;

export function checkDepth(depth: number, source: Source, line?: number): void {
  if (depth > DEEPEST) throw source.invalid(TOO_DEEP, line);
}

export interface Nesting<Part> {
  /** What a part weighs alone. */
  own(part: Part): number;
  /** What it holds or refers to. */
  inner(part: Part): Iterable<Part>;
  /** The refusal of a part that holds itself. */
  cycle(part: Part): Problem;
}

/**
 * Gives what a part would weigh with all its references spelt out, and visits each part only once. So a small file
 * that would grow without measure is refused before it has grown.
 */
export function weigher<Part>(source: Source, { own, inner, cycle }: Nesting<Part>): (part: Part) => number {
  const weights = new Map<Part, number>();
  const open = new Set<Part>();
  return function weigh(part: Part): number {
    let weight = weights.get(part);
    if (weight !== undefined) return weight;
    if (open.has(part)) throw cycle(part);
    open.add(part);
    checkDepth(open.size, source);
    weight = own(part);
    for (const held of inner(part)) weight += weigh(held);
    open.delete(part);
    weights.set(part, weight);
    return weight;
  };
}
