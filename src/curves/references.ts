// Curves that name another by its hash.

import type { Curve } from '../schema/curves.js';

/** The curve with each `ref` in it replaced by what `lookUp` gives. `pointer` leads to the ref's hash. */
export function resolveReferences(
  curve: Curve,
  lookUp: (hash: string, pointer: string) => Curve,
  pointer = '/curve',
): Curve {
  if (curve.type === 'composite') {
    const segments = curve.segments.map((segment, i) => resolveReferences(segment, lookUp, `${pointer}/segments/${i}`));
    return { ...curve, segments };
  }
  if (curve.type !== 'ref') return curve;
  const found = lookUp(curve.hash, `${pointer}/hash`);
  return curve.parameterRange ? { ...found, parameterRange: curve.parameterRange } : found;
}

/** The hashes that a curve refers to. The curve need not be valid, as in a batch that is yet to be checked. */
export function referencesIn(curve: unknown): string[] {
  const { type, hash, segments } = (curve ?? {}) as Record<string, unknown>;
  if (type === 'ref') return typeof hash === 'string' ? [hash] : [];
  return Array.isArray(segments) ? segments.flatMap(referencesIn) : [];
}

/** The hash of a ref that means just the curve it names. */
export function plainReference(curve: Curve): string | undefined {
  return curve.type === 'ref' && !curve.parameterRange ? curve.hash : undefined;
}
