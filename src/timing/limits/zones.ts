import { distanceOfPlace } from '../../arc-length/named-place.js';
import { brief } from '../../base/problem.js';
import { firstAtOrAbove } from '../../numerics/search.js';
import type { TimingOf } from '../../schema/timings.js';
import { checkSize, invalidTiming, type Planning, positive } from '../planning.js';
import { Ceiling } from './ceiling.js';

export interface Zone {
  index: number;
  from: number;
  to: number;
  maxSpeed: number;
}

/** The zones, slowest first. */
export function readZones({ zones = [] }: TimingOf<'limits'>, planning: Planning): Zone[] {
  checkSize(zones, 'zones', planning);
  return zones
    .map((zone, index) => {
      const [from, to] = (['from', 'to'] as const).map((end) =>
        distanceOfPlace(zone[end], planning.path, `${planning.pointer}/zones/${index}/${end}`),
      );
      if (to < from)
        throw invalidTiming(
          planning,
          `zones/${index}/to`,
          `The zone ends at distance ${brief(to)}, before it starts at ${brief(from)}.`,
        );
      return { index, from, to, maxSpeed: positive(zone.maxSpeed, `zones/${index}/maxSpeed`, planning) };
    })
    .sort((a, b) => a.maxSpeed - b.maxSpeed);
}

/** The level ceiling that the zones set, with `top` outside them. */
export function zoneCeiling(zones: readonly Zone[], length: number, top: number): Ceiling {
  // Even cells are the points at which zones start or end, and odd cells the stretches between those.
  const points = [...new Set([0, length, ...zones.flatMap(({ from, to }) => [from, to])])].sort((a, b) => a - b);
  const levels = new Array<number>(2 * points.length - 1).fill(top);
  // The slowest zone over a cell sets it. `skipTo` leads past cells that are set, so overlaps cost no extra time.
  const skipTo = Array.from({ length: levels.length + 1 }, (_, cell) => cell);
  const nextUnset = (cell: number): number => {
    for (; skipTo[cell] !== cell; cell = skipTo[cell]) skipTo[cell] = skipTo[skipTo[cell]];
    return cell;
  };
  for (const { from, to, maxSpeed } of zones) {
    const last = 2 * firstAtOrAbove(points, to);
    for (let cell = nextUnset(2 * firstAtOrAbove(points, from)); cell <= last; cell = nextUnset(cell)) {
      levels[cell] = Math.min(top, maxSpeed ** 2);
      skipTo[cell] = cell + 1;
    }
  }
  const ceiling = new Ceiling();
  for (const [cell, level] of levels.entries()) ceiling.add(points[Math.ceil(cell / 2)], level, level);
  return ceiling;
}
