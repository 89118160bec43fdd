// All that bounds the speed at a place, put together: the top speed, zones, bends, corners and stops.

import { Bends } from './bends.js';
import { type Cornering, corneringCeiling } from './cornering.js';
import { type Corner, Corners, type Squeeze } from './corners.js';
import type { Course } from './course.js';
import type { Dynamics } from './dynamics.js';
import { CeilingBuilder, crop, lower, type Profile } from './profile.js';
import { Span } from './span.js';
import type { Stop } from './stops.js';
import { type Zone, zoneCeiling } from './zones.js';

/** What a request says of the road, as against how the vehicle gains and loses speed. */
export interface Road {
  course: Course;
  zones: readonly Zone[];
  stops: readonly Stop[];
  lateral: number | undefined;
  cornerTolerance: number | undefined;
  periodic: boolean;
}

export interface Ceiling {
  profile: Profile;
  /** The sorted progresses at which it is zero. */
  halts: number[];
  /** Those at which it is zero, or as good as, for a sharp turn alone. */
  sharpTurns: number[];
}

export interface Fineness {
  /** No motion passes this squared speed, so the ceiling need not be known above it. */
  top: number;
  /** The share of the squared cornering speed that may be given up. */
  loss: number;
  /** The progresses at which none may be. */
  exactAt: readonly number[];
}

/** Over one lap: from each corner of a dense polyline to the next, the speed goes evenly. */
function steadyCeiling(corners: readonly Corner[], length: number, lateral: number, { top, loss }: Fineness): Span[] {
  const ceiling = new CeilingBuilder(0, loss / 2);
  let end = 0;
  for (const { distance, radius, leadsTo } of corners) {
    if (!leadsTo) continue;
    if (distance > end) ceiling.add(distance, top, top);
    end = leadsTo.distance || length;
    ceiling.add(end, lateral * radius, lateral * leadsTo.radius);
  }
  if (end < length) ceiling.add(length, top, top);
  return ceiling.finish();
}

/** Over part of a lap: what the curvature allows, but for the squeezed turns. */
function bendCeiling(
  bends: Bends,
  [low, high]: [number, number],
  squeezes: readonly Squeeze[],
  rules: Cornering,
  halts: number[],
): Span[] {
  const parts: Span[][] = [];
  let from = low;
  for (const squeeze of squeezes) {
    if (squeeze.to <= from || squeeze.from >= high) continue;
    if (squeeze.from > from) parts.push(corneringCeiling(bends, from, squeeze.from, rules, halts));
    const [start, end] = [Math.max(from, squeeze.from), Math.min(high, squeeze.to)];
    parts.push([Span.level(start, end, Math.sqrt(Math.min(rules.top, rules.lateral * squeeze.radius)))]);
    from = end;
  }
  if (from < high) parts.push(corneringCeiling(bends, from, high, rules, halts));
  return parts.length > 1 ? parts.flat() : (parts[0] ?? [Span.level(low, high, Math.sqrt(rules.top))]);
}

/** A ceiling that is `top` but at some points, each a progress and a squared speed. */
function pointCeiling(points: [number, number][], length: number, top: number): Span[] {
  const ceiling = new CeilingBuilder(0);
  for (const [progress, square] of points.sort((a, b) => a[0] - b[0])) {
    ceiling.add(progress, top, top);
    ceiling.add(progress, square, square);
  }
  ceiling.add(length, top, top);
  return ceiling.finish();
}

export function ceilingOf(road: Road, { acceleration, braking }: Dynamics, fineness: Fineness): Ceiling {
  const { course, zones, stops, lateral, periodic } = road;
  const { path, budget } = course.planning;
  const { top, loss } = fineness;
  const zoned = zoneCeiling(zones, path.length, top);
  const points: [number, number][] = [];
  let halts = stops.map(({ progress }) => progress);

  /** Two stops a rounding apart would need a move between them. */
  function addHalts(progresses: readonly number[]): number[] {
    const added = progresses.filter(
      (progress, i) => !(progress - progresses[i - 1] <= course.doubt) && course.markAt(progress, halts) === undefined,
    );
    halts = [...halts, ...added].sort((a, b) => a - b);
    return added;
  }
  const passagesAt = (distances: number[], withEnds: boolean): number[] =>
    course
      .passagesOf(
        distances.map((distance) => ({ distance })),
        withEnds,
      )
      .map(([progress]) => progress);

  let profile: Profile;
  let sharpTurns: number[] = [];
  if (lateral === undefined || path.length === 0) profile = course.profileFrom((low, high) => crop(zoned, low, high));
  else {
    const bends = new Bends(path, budget);
    const { corners, squeezes, sharp } = new Corners(bends, road.cornerTolerance, top / lateral);
    const levels = lower(zoned, steadyCeiling(corners, path.length, lateral, fineness));
    const [gainAhead, gainBehind] =
      course.stretch.direction > 0 ? [2 * acceleration, 2 * braking] : [2 * braking, 2 * acceleration];
    const exactAt = fineness.exactAt.map((progress) => course.distanceAt(progress));
    const rules = { lateral, top, loss, gainAhead, gainBehind, exactAt };
    const tooTight: number[] = [];
    profile = course.profileFrom((low, high) =>
      lower(bendCeiling(bends, [low, high], squeezes, rules, tooTight), crop(levels, low, high)),
    );
    sharpTurns = passagesAt(sharp, periodic).filter(
      (progress) => progress < course.length && course.markAt(progress, halts) === undefined,
    );
    const passages = course.passagesOf(corners, periodic);
    for (const [progress, { radius }] of passages)
      if (radius > 0) points.push([progress, Math.min(top, lateral * radius)]);
    addHalts(passages.filter(([, { radius }]) => radius === 0).map(([progress]) => progress));
    addHalts(
      passagesAt(
        tooTight.sort((a, b) => a - b),
        true,
      ),
    );
  }
  for (const progress of halts) points.push([progress, 0]);
  if (points.length > 0) profile = lower(profile, pointCeiling(points, course.length, top));
  return { profile, halts, sharpTurns };
}
