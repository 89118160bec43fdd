import { LRUCache } from 'lru-cache';
import type { Path } from '../../arc-length/path.js';
import type { DefinedCurve } from '../../curves/define.js';

export interface CachedTable {
  curve: DefinedCurve;
  path: Path;
  /** What building it cost. */
  work: number;
}

/** A table of fewer intervals is rebuilt in under a millisecond, so it is kept only once its curve has come twice. */
const WORTH_KEEPING = 1000;

/** A worker's memory of the tables that it has built: one for each curve, at the tolerance last asked. */
export class TableCache {
  private readonly tables: LRUCache<string, CachedTable>;
  /** The last table that was too large for `tables`. The worker had to hold it anyway, to build it. */
  private oversized?: CachedTable;

  constructor(private readonly bytes: number) {
    this.tables = new LRUCache({ maxSize: Math.max(1, Math.floor(bytes)) });
  }

  get(hash: string): CachedTable | undefined {
    return this.oversized?.curve.hash === hash ? this.oversized : this.tables.get(hash);
  }

  /** Keeps the table if it is likely to pay. */
  offer(table: CachedTable, isRepeat: boolean): void {
    const { curve, path } = table;
    if (this.bytes === 0 || !(isRepeat || path.table.count >= WORTH_KEEPING)) return;
    // The definition holds the control points, which take about half as much again as the pieces' numbers.
    const size = Math.ceil(path.bytes + 48 * path.dimension * path.joins.length);
    if (this.oversized?.curve.hash === curve.hash) this.oversized = undefined;
    if (size > this.tables.maxSize) this.oversized = table;
    else this.tables.set(curve.hash, table, { size });
  }
}
