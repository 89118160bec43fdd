// The ceiling that curvature sets. It is found closely only where a motion can come near it.

import type { Side } from '../../arc-length/heading.js';
import { EPSILON } from '../../numerics/scalar.js';
import type { Bends } from './bends.js';
import { CeilingBuilder } from './profile.js';
import type { Span } from './span.js';

export interface Cornering {
  lateral: number;
  /** No motion passes this squared speed. */
  top: number;
  /** The share of the squared cornering speed that may be given up. */
  loss: number;
  /** The most that the squared speed can gain over a unit of distance, towards the curve's end and towards its start. */
  gainAhead: number;
  gainBehind: number;
  /** Distances at which a start or end speed right on the limit must be met. */
  exactAt: readonly number[];
}

interface Probe {
  x: number;
  distance: number;
  curvature: number;
  /** Bounds on the squared speed here, which follow from this probe and those before it, and from those after it. */
  fromBehind: number;
  fromAhead: number;
}

/** Cells are not halved below this share of the length. */
const FINEST = 1e-13;
/** A cell beside one of `exactAt` is this short. */
const END_CELL = 1e-7;
/** Each table interval starts as two cells, of five probes each. */
const FIRST_STEPS = 8;
/** A ceiling that varies by less than this share is level, as on a circle. */
const LEVEL = 1e-10;

/**
 * A ceiling between two distances. No motion below it passes the lateral limit, or stays further from that than it need,
 * but for `loss`. Turns too tight to resolve are left out, and their distances added to `halts`.
 */
export function corneringCeiling(bends: Bends, low: number, high: number, rules: Cornering, halts: number[]): Span[] {
  const { lateral, top, loss, gainAhead, gainBehind, exactAt } = rules;
  const { table, length } = bends.path;
  const ceiling = new CeilingBuilder(low, LEVEL, loss);
  const boundOf = ({ curvature }: Probe): number => Math.min(lateral / curvature, 4 * top);

  function probe(interval: number, x: number, side: Side, from: number, to: number): Probe {
    const curvature = bends.curvatureIn(interval, x, side);
    const distance = Math.min(Math.max(table.distanceIn(interval, x), from), to);
    return { x, distance, curvature, fromBehind: lateral / curvature, fromAhead: lateral / curvature };
  }

  function link(a: Probe, b: Probe): void {
    b.fromBehind = Math.min(b.fromBehind, a.fromBehind + gainAhead * (b.distance - a.distance));
    a.fromAhead = Math.min(a.fromAhead, b.fromAhead + gainBehind * (b.distance - a.distance));
  }

  function between(interval: number, a: Probe, b: Probe): Probe {
    const middle = probe(interval, (a.x + b.x) / 2, 1, a.distance, b.distance);
    link(a, middle);
    link(middle, b);
    link(a, middle);
    return middle;
  }

  /** Covers the cell from a to e, given five probes that are evenly spaced in x. */
  function cover(interval: number, a: Probe, b: Probe, c: Probe, d: Probe, e: Probe): void {
    const size = e.distance - a.distance;
    const tightest = Math.max(a.curvature, b.curvature, c.curvature, d.curvature, e.curvature);
    // Between probes, the curvature passes their largest by about an eighth of its second difference.
    const doubt = Math.max(
      Math.abs(a.curvature - 2 * b.curvature + c.curvature),
      Math.abs(b.curvature - 2 * c.curvature + d.curvature),
      Math.abs(c.curvature - 2 * d.curvature + e.curvature),
    );
    const reachable = Math.min(a.fromBehind + gainAhead * size, e.fromAhead + gainBehind * size);
    if (lateral / (tightest + doubt) > Math.min(top, reachable * (1 + LEVEL))) {
      ceiling.add(e.distance, top, top);
      return;
    }
    if (size <= FINEST * length || e.x - a.x <= 8 * EPSILON) {
      const isCorner = tightest * Math.max(size, FINEST * length) >= 1;
      if (isCorner) halts.push(([a, e, b, c, d].find(({ curvature }) => curvature === tightest) as Probe).distance);
      const bound = isCorner ? top : Math.min(top, lateral / tightest);
      ceiling.add(e.distance, bound, bound);
      return;
    }

    const atStart = boundOf(a);
    const atEnd = boundOf(e);
    const slope = (atEnd - atStart) / size;
    const overB = atStart + slope * (b.distance - a.distance) - boundOf(b);
    const overC = atStart + slope * (c.distance - a.distance) - boundOf(c);
    const overD = atStart + slope * (d.distance - a.distance) - boundOf(d);
    const above = Math.max(0, overB, overC, overD);
    const below = Math.max(0, -overB, -overC, -overD);
    // Likewise the chord's excess between probes: half as much again covers it.
    const drop = above + Math.max(above, below) / 2;
    const isCoarse = size > END_CELL * length && (exactAt.includes(a.distance) || exactAt.includes(e.distance));
    const isClipped = Math.min(a.curvature, b.curvature, c.curvature, d.curvature, e.curvature) * 4 * top < lateral;
    if (!isCoarse && !isClipped && drop + below <= loss * Math.min(atStart, atEnd)) {
      ceiling.add(e.distance, atStart - drop, atEnd - drop);
    } else {
      cover(interval, a, between(interval, a, b), b, between(interval, b, c), c);
      cover(interval, c, between(interval, c, d), d, between(interval, d, e), e);
    }
  }

  const intervals: number[] = [];
  const probes: Probe[] = [];
  for (let interval = table.intervalAt(low); interval < table.count && table.distances[interval] < high; interval++) {
    if (table.lengthOf(interval) === 0) continue;
    const from = Math.max(low, table.distances[interval]);
    const to = Math.min(high, table.distances[interval + 1]);
    const first = bends.localIn(interval, from);
    const last = bends.localIn(interval, to);
    intervals.push(interval);
    probes.push(probe(interval, first, 1, from, from));
    for (let step = 1; step < FIRST_STEPS; step++) {
      const x = first + ((last - first) * step) / FIRST_STEPS;
      probes.push(probe(interval, x, 1, probes[probes.length - 1].distance, to));
    }
    probes.push(probe(interval, last, -1, to, to));
  }
  for (let i = 1; i < probes.length; i++) link(probes[i - 1], probes[i]);
  for (let i = probes.length - 1; i > 0; i--) link(probes[i - 1], probes[i]);
  intervals.forEach((interval, index) => {
    for (let i = index * (FIRST_STEPS + 1), end = i + FIRST_STEPS; i < end; i += 4) {
      cover(interval, probes[i], probes[i + 1], probes[i + 2], probes[i + 3], probes[i + 4]);
    }
  });
  return ceiling.finish();
}
