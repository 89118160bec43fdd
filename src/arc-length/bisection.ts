import type { Places } from './places.js';
import type { Table } from './table.js';

/** Sets the row if the distance lies at or past an end of the curve, and says whether it did. */
export function placeAtEnd(table: Table, distance: number, places: Places, row: number): boolean {
  if (distance <= 0) places.set(row, 0, 0, 0);
  else if (distance >= table.length) places.set(row, table.pieces.length - 1, 1, 0);
  else return false;
  return true;
}

/** Halves one table interval until the distance is within `slack`, or no float is left between its ends. */
export function bisectInterval(
  table: Table,
  interval: number,
  distance: number,
  slack: number,
  places: Places,
  row: number,
): void {
  let low = table.fromOf(interval);
  let high = table.toOf(interval);
  let x = low;
  let steps = 0;
  for (
    let miss = table.distances[interval] - distance;
    miss !== 0 && (steps === 0 || Math.abs(miss) > slack);
    steps++
  ) {
    x = low + (high - low) / 2;
    if (x === low || x === high) break;
    miss = table.distanceIn(interval, x) - distance;
    if (miss < 0) low = x;
    else high = x;
  }
  places.set(row, table.pieceOf(interval), x, steps);
}

/** Finds the places at the first `count` distances by bisection alone. */
export function invertByBisection(
  table: Table,
  slack: number,
  distances: Float64Array,
  count: number,
  places: Places,
): void {
  for (let row = 0; row < count; row++) {
    const distance = distances[row];
    if (!placeAtEnd(table, distance, places, row))
      bisectInterval(table, table.intervalAt(distance), distance, slack, places, row);
  }
}
