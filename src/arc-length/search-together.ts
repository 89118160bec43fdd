import { RECORD, type Table } from './table.js';

/** A table of more intervals than this no longer fits the processor's nearest caches. */
export const CACHED_INTERVALS = 1000;

let found = new Int32Array(0);
/** Only there so that the compiler keeps the loads that fill it. */
const touched = new Float64Array(1);

/**
 * The intervals of scattered distances, valid until the next call; undefined if they lie close and in order, where
 * walking is quicker. One search after another would wait for memory at every step. Here all rows take each step
 * together, and then touch their records, so that the processor fetches many at once.
 */
export function searchTogether(table: Table, distances: Float64Array, count: number): Int32Array | undefined {
  let isSorted = true;
  for (let row = 1; row < count && isSorted; row++) isSorted = distances[row] >= distances[row - 1];
  if (isSorted && table.intervalAt(distances[count - 1]) - table.intervalAt(distances[0]) < count) return undefined;

  if (found.length < count) found = new Int32Array(count);
  const intervals = found.fill(0, 0, count);
  const { records, distances: starts } = table;
  for (let size = table.count; size > 1; size -= size >>> 1) {
    const half = size >>> 1;
    for (let row = 0; row < count; row++) intervals[row] += half & -+(starts[intervals[row] + half] <= distances[row]);
  }
  let sum = 0;
  for (let row = 0; row < count; row++) {
    const at = intervals[row] * RECORD;
    sum += records[at] + records[at + 8] + records[at + 16] + records[at + RECORD - 1];
  }
  touched[0] = sum;
  return intervals;
}
