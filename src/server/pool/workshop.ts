import { LRUCache } from 'lru-cache';
import type { Path } from '../../arc-length/path.js';
import type { Budget } from '../../base/budget.js';
import { Problem } from '../../base/problem.js';
import { type DefinedCurve, defineCurve } from '../../curves/define.js';
import { plainReference, resolveReferences } from '../../curves/references.js';
import { buildPath } from '../../jobs/context.js';
import type { Resources } from '../../jobs/jobs.js';
import type { Curve } from '../../schema/curves.js';
import { type CurveText, curveTextOf, jsonOf, type RunOrder } from './tasks.js';

interface Kept {
  curve: DefinedCurve;
  path: Path;
  /** What building it cost. Reuse is charged the same, so that a kept table buys no extra work. */
  work: number;
}

/** A table of fewer intervals is rebuilt in under a millisecond, so it is kept only once its curve has come twice. */
const WORTH_KEEPING = 1000;

export function unknownCurve(hash: string, pointer?: string): Problem {
  return new Problem(
    'unknown_curve',
    `No curve with the hash ${hash} is cached. Send the curve itself again.`,
    pointer,
  );
}

/** A worker's memory of the tables that it has built: one for each curve, at the tolerance last asked. */
export class Workshop {
  private readonly kept: LRUCache<string, Kept>;
  /** The last table that was too large for `kept`. The worker had to hold it anyway, to build it. */
  private oversized?: Kept;

  constructor(private readonly tableBytes: number) {
    this.kept = new LRUCache({ maxSize: Math.max(1, Math.floor(tableBytes)) });
  }

  /** A resources for one request. Each curve that proves sound is added to `used`, with its text if that is new. */
  open({ references, familiar }: RunOrder, budget: Budget, used: Map<string, CurveText | undefined>): Resources {
    const texts = new Map(references);
    const parsed = new Map<string, Curve>();
    const spelt = new Map<string, Curve>();

    const lookUp = (hash: string, pointer: string): Curve => {
      const text = texts.get(hash);
      const earlier = used.has(hash) ? spelt.get(hash) : undefined;
      if (earlier) return earlier;
      if (text === undefined) throw unknownCurve(hash, pointer);
      budget.spend(text.length / 10);
      const curve = parsed.get(hash) ?? JSON.parse(jsonOf(text));
      parsed.set(hash, curve);
      used.set(hash, used.get(hash));
      return curve;
    };

    return {
      budget,
      define: (given, limits) => {
        const hash = plainReference(given);
        const known = hash !== undefined && texts.has(hash) ? this.find(hash)?.curve : undefined;
        if (known) return known;
        const curve = resolveReferences(given, lookUp);
        const defined = defineCurve(curve, limits);
        spelt.set(defined.hash, curve);
        return defined;
      },
      tracer: (curve, tolerance, share) => {
        const isKnown = curve.hash === familiar || texts.has(curve.hash);
        const path = this.trace(curve, tolerance, share, isKnown || used.has(curve.hash));
        if (!used.has(curve.hash))
          used.set(curve.hash, isKnown ? undefined : curveTextOf(JSON.stringify(spelt.get(curve.hash))));
        return path;
      },
    };
  }

  private find(hash: string): Kept | undefined {
    return this.oversized?.curve.hash === hash ? this.oversized : this.kept.get(hash);
  }

  private trace(curve: DefinedCurve, tolerance: number, budget: Budget, isRepeat: boolean): Path {
    const found = this.find(curve.hash);
    if (found?.path.tolerance === tolerance) {
      budget.spend(found.work);
      return found.path;
    }
    const before = budget.remaining;
    const path = buildPath(curve, tolerance, budget);
    if (this.tableBytes > 0 && (isRepeat || path.table.count >= WORTH_KEEPING)) {
      const entry = { curve, path, work: before - budget.remaining };
      // The definition holds the control points, which take about half as much again as the pieces' numbers.
      const size = Math.ceil(path.bytes + 48 * path.dimension * path.joins.length);
      if (found === this.oversized) this.oversized = undefined;
      if (size > this.kept.maxSize) this.oversized = entry;
      else this.kept.set(curve.hash, entry, { size });
    }
    return path;
  }
}
