import { Heading, type Side } from '../../arc-length/heading.js';
import { junctionsOf, SMOOTH_TURN } from '../../arc-length/junctions.js';
import { EPSILON, lerp, shareOf } from '../../numerics/scalar.js';
import type { Planning } from '../planning.js';
import { Ceiling } from './ceiling.js';

interface Probe {
  x: number;
  distance: number;
  /** The squared speed at which the lateral limit is reached here. */
  bound: number;
}

/** Cells are not halved below this share of the length. */
const FINEST = 1e-13;
/** The first and last cell are this short, so that a start or end speed right on the limit can be met. */
const END_CELL = 1e-7;

/**
 * A ceiling that stays below the squared speed `lateral` / curvature everywhere, and within the share `loss` of it
 * wherever that is below `top`. It is zero at corners and cusps.
 */
export function corneringCeiling(lateral: number, top: number, loss: number, { path, budget }: Planning): Ceiling {
  const { table } = path;
  const heading = new Heading(path);
  const ceiling = new Ceiling();
  let interval = 0;

  function probe(x: number, side: Side = 1): Probe {
    budget.spend(3 * path.cost);
    heading.evaluate(table.pieceOf(interval), x, 2, side);
    return { x, distance: table.distanceIn(interval, x), bound: lateral / heading.curvature };
  }

  const between = (a: Probe, b: Probe): Probe => probe((a.x + b.x) / 2);

  function cover(start: Probe, middle: Probe, end: Probe, depth: number): void {
    const probes = [start, between(start, middle), middle, between(middle, end), end];
    const lowest = Math.min(...probes.map(({ bound }) => bound));
    const highest = Math.max(...probes.map(({ bound }) => bound));
    const size = end.distance - start.distance;
    if (size <= FINEST * path.length || end.x - start.x <= 8 * EPSILON) {
      // A turn tighter than this cell is long is a corner: the motion stops at the cell's ends, but must get across.
      const isCorner = lowest <= lateral * size;
      const least = Math.min(top, isCorner ? lateral * size : lowest);
      ceiling.add(middle.distance, isCorner ? 0 : least, least);
      ceiling.add(end.distance, least, isCorner ? 0 : least);
      return;
    }
    // Between probes, the curvature passes their largest by less than it varies among them.
    if (depth > 0 && 2 / lowest - 1 / highest <= 1 / top) {
      ceiling.add(end.distance, top, top);
      return;
    }

    const [atStart, atEnd] = [start, end].map(({ bound }) => Math.min(bound, 4 * top));
    let [above, below] = [0, 0];
    for (const { distance, bound } of probes) {
      const excess = lerp(atStart, atEnd, shareOf(distance, start.distance, end.distance)) - Math.min(bound, 4 * top);
      [above, below] = [Math.max(above, excess), Math.max(below, -excess)];
    }
    // Likewise the chord's excess between probes: half as much again covers it.
    const drop = above + Math.max(above, below) / 2;
    const isAtEnd = start.distance === 0 || end.distance === path.length;
    const isFineEnough = depth > 0 && (!isAtEnd || size <= END_CELL * path.length);
    if (isFineEnough && drop + below <= loss * Math.min(atStart, atEnd) && highest <= 4 * top) {
      ceiling.add(end.distance, atStart - drop, atEnd - drop);
    } else {
      cover(start, probes[1], middle, depth + 1);
      cover(middle, probes[3], end, depth + 1);
    }
  }

  const corners = new Set(
    junctionsOf(path, budget).flatMap(({ distance, turn }) => (turn > SMOOTH_TURN ? [distance] : [])),
  );
  for (; interval < table.count; interval++) {
    if (table.lengthOf(interval) === 0) continue;
    if (corners.has(table.distances[interval])) ceiling.add(table.distances[interval], 0, 0);
    const [start, end] = [probe(table.fromOf(interval), 1), probe(table.toOf(interval), -1)];
    cover(start, between(start, end), end, 0);
  }
  return ceiling;
}
