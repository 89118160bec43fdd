import { EPSILON } from '../numerics/scalar.js';
import { bisectInterval, placeAtEnd } from './bisection.js';
import type { Places } from './places.js';
import { BEND, CHORD, END_SPEED, FROM, PIECE, RECORD, START_SPEED, type Table, TERMS, TO } from './table.js';

/** After this many steps only bisection is used, which bounds the count whatever the polynomial. */
const MOST_NEWTON_STEPS = 40;
/** Beside a cusp the curvature changes by orders within the tolerance, so the miss is also held to this share of the way there. */
const NEAR_STOP = 1e-4;

/**
 * Solves the rows from `row` on, for as long as they lie in this interval, and returns the first that does not.
 * Newton runs on the interval's polynomial F(z), never on the curve, and always inside a bracket: a step that would
 * leave it gives way to bisection (Eberly). No row's answer depends on any other row.
 */
function solveRun(
  table: Table,
  interval: number,
  slack: number,
  distances: Float64Array,
  row: number,
  count: number,
  places: Places,
): number {
  const { records } = table;
  const { pieces, locals, iterations } = places;
  const at = interval * RECORD;
  const start = table.distances[interval];
  const end = table.distances[interval + 1];
  const piece = records[at + PIECE];
  const from = records[at + FROM];
  const halfWidth = (records[at + TO] - from) / 2;
  const bend = records[at + BEND];
  const c0 = records[at + TERMS];
  const c1 = records[at + TERMS + 1];
  const c2 = records[at + TERMS + 2];
  const c3 = records[at + TERMS + 3];
  const c4 = records[at + TERMS + 4];
  const c5 = records[at + TERMS + 5];
  const c6 = records[at + TERMS + 6];
  const c7 = records[at + TERMS + 7];
  const c8 = records[at + TERMS + 8];
  const c9 = records[at + TERMS + 9];
  const c10 = records[at + TERMS + 10];
  const c11 = records[at + TERMS + 11];
  const c12 = records[at + TERMS + 12];
  // The first guess is the cubic Hermite inverse. Slopes of at most 3 keep it inside the interval.
  const startLead = Math.min(1 / records[at + START_SPEED], 3) - 1;
  const endLead = Math.min(1 / records[at + END_SPEED], 3) - 1;
  const hasStop = startLead === 2 || endLead === 2;

  for (; row < count; row++) {
    const distance = distances[row];
    if (!(distance >= start && distance < end && distance > 0)) break;
    const target = distance - start;
    const share = target / (end - start);
    pieces[row] = piece;
    if (bend === 0 || target === 0) {
      locals[row] = from + 2 * halfWidth * share;
      iterations[row] = 0;
      continue;
    }

    let z = 2 * (share + share * (1 - share) * (startLead * (1 - share) - endLead * share)) - 1;
    const allowed = hasStop
      ? Math.min(slack, Math.max(NEAR_STOP * Math.min(target, end - distance), EPSILON * end))
      : slack;
    let low = -1;
    let high = 1;
    let steps = 0;
    for (;;) {
      steps++;
      const z2 = z * z;
      const z4 = z2 * z2;
      const z8 = z4 * z4;
      const miss =
        c0 -
        target +
        c1 * z +
        (c2 + c3 * z) * z2 +
        (c4 + c5 * z + (c6 + c7 * z) * z2) * z4 +
        (c8 + c9 * z + (c10 + c11 * z) * z2 + c12 * z4) * z8;
      const slope =
        c1 +
        2 * c2 * z +
        (3 * c3 + 4 * c4 * z) * z2 +
        (5 * c5 + 6 * c6 * z + (7 * c7 + 8 * c8 * z) * z2) * z4 +
        (9 * c9 + 10 * c10 * z + (11 * c11 + 12 * c12 * z) * z2) * z8;
      const step = miss / slope;
      const next = z - step;
      // By Taylor's theorem the step leaves a miss of at most bend · step², so the last one needs no check.
      if (bend * step * step <= allowed && next >= -1 && next <= 1) {
        z = next;
        break;
      }
      if (Math.abs(miss) <= allowed) break;
      if (miss < 0) low = z;
      else high = z;
      z = next > low && next < high && steps < MOST_NEWTON_STEPS ? next : (low + high) / 2;
      if (z === low || z === high) break;
    }
    locals[row] = Math.min(from + halfWidth * (z + 1), 1);
    iterations[row] = steps;
  }
  return row;
}

/** Finds the places at the first `count` distances, each to within `slack`. Sorted distances need no search. */
export function invertByNewton(
  table: Table,
  slack: number,
  distances: Float64Array,
  count: number,
  places: Places,
): void {
  let interval = -1;
  for (let row = 0; row < count; ) {
    const distance = distances[row];
    if (placeAtEnd(table, distance, places, row)) {
      row++;
      continue;
    }
    interval++;
    const isNext =
      interval < table.count && distance >= table.distances[interval] && distance < table.distances[interval + 1];
    if (!isNext) interval = table.intervalAt(distance);
    if (table.records[interval * RECORD + BEND] === CHORD)
      bisectInterval(table, interval, distance, slack, places, row++);
    else row = Math.max(row + 1, solveRun(table, interval, slack, distances, row, count, places));
  }
}
