import { brief, Problem } from '../../base/problem.js';
import type { TimingOf } from '../../schema/timings.js';
import { Motion } from '../motion.js';
import { invalidTiming, notNegative, type Planner, type Planning, positive } from '../planning.js';
import type { Ceiling } from './ceiling.js';
import { corneringCeiling } from './cornering.js';
import { boundAt, fastestMotion, type Pass, sweep } from './fastest.js';
import { readZones, type Zone, zoneCeiling } from './zones.js';

type Limits = TimingOf<'limits'>;

/** The share of the squared cornering speed that may be given up. The duration suffers half as much. */
const LOSS = 1e-3;
/** Before a start or end speed is refused by less than `LOSS`, it is tried with this. */
const FINE_LOSS = 1e-6;
/** A squared speed may pass its bound by this share, which is rounding. */
const ROUNDING = 1e-11;

/** Names the limit that sets the ceiling at a cell end. */
function limitAt(ceiling: Ceiling, node: number, timing: Limits, zones: readonly Zone[]): string {
  const [distance, bound] = [ceiling.distances[node], boundAt(ceiling, node)];
  const zone = zones.find(({ from, to, maxSpeed }) => from <= distance && distance <= to && maxSpeed ** 2 === bound);
  const name = zone
    ? `maxSpeed of zone ${zone.index}`
    : bound === timing.maxSpeed ** 2
      ? 'maxSpeed'
      : 'maxLateralAcceleration';
  return `${name} allows ${brief(Math.sqrt(bound))} at distance ${brief(distance)}`;
}

/** Why the speed at one end cannot be met, given the pass that arrives there from the other. */
function infeasible(
  end: 'startSpeed' | 'endSpeed',
  ceiling: Ceiling,
  pass: Pass,
  timing: Limits,
  zones: readonly Zone[],
  planning: Planning,
): Problem {
  const [node, far] = end === 'startSpeed' ? [0, ceiling.count] : [ceiling.count, 0];
  const [rate, farSpeed] =
    end === 'startSpeed' ? (['maxDeceleration', 'endSpeed'] as const) : (['maxAcceleration', 'startSpeed'] as const);
  const { bottleneck, squares } = pass;
  const cause =
    bottleneck === far
      ? `${farSpeed} is ${timing[farSpeed] ?? 0} at distance ${brief(ceiling.distances[far])}`
      : limitAt(ceiling, bottleneck, timing, zones);
  const link =
    ceiling.distances[bottleneck] === ceiling.distances[node] ? '' : `, and ${rate} cannot bridge the difference`;
  const detail = `${end} ${timing[end]} cannot be met: ${cause}${link}. It can be at most ${brief(Math.sqrt(squares[node]))}.`;
  return new Problem('infeasible', detail, `${planning.pointer}/${end}`);
}

export const limits: Planner<'limits'> = (timing, planning) => {
  const {
    maxSpeed,
    maxAcceleration,
    maxDeceleration = maxAcceleration,
    maxLateralAcceleration,
    startSpeed = 0,
    endSpeed = 0,
  } = timing;
  for (const [field, value] of Object.entries({ maxSpeed, maxAcceleration, maxDeceleration, maxLateralAcceleration })) {
    if (value !== undefined) positive(value, field, planning);
  }
  for (const [field, speed] of Object.entries({ startSpeed, endSpeed })) {
    if (notNegative(speed, field, planning) <= maxSpeed) continue;
    const where = field === 'startSpeed' ? 0 : brief(planning.path.length);
    throw new Problem(
      'infeasible',
      `${field} ${speed} at distance ${where} is above maxSpeed ${maxSpeed}.`,
      `${planning.pointer}/${field}`,
    );
  }
  const zones = readZones(timing, planning);
  const { length } = planning.path;

  // No motion gets faster than this, so the ceiling need not be known above it.
  const top = Math.min(
    maxSpeed ** 2,
    2 * (Math.max(startSpeed, endSpeed) ** 2 + 2 * Math.min(maxAcceleration, maxDeceleration) * length),
  );
  if (!Number.isFinite(8 * (top + (maxAcceleration + maxDeceleration) * length)) || (top < 1e-290 && length > 0)) {
    throw invalidTiming(
      planning,
      '',
      'The squares of these speeds leave the range of floating point. Use milder numbers.',
    );
  }
  const zoned = zoneCeiling(zones, length, top);

  function plan(loss: number): Motion {
    const corners = maxLateralAcceleration !== undefined && length > 0;
    const ceiling = corners ? corneringCeiling(maxLateralAcceleration, top, loss, planning).cappedBy(zoned) : zoned;
    planning.budget.spend(10 * ceiling.count);
    const forwards = sweep(ceiling, 1, startSpeed, maxAcceleration);
    const backwards = sweep(ceiling, -1, endSpeed, maxDeceleration);
    const ends = [
      ['startSpeed', backwards, startSpeed ** 2 / backwards.squares[0]],
      ['endSpeed', forwards, endSpeed ** 2 / forwards.squares[ceiling.count]],
    ] as const;
    for (const [end, pass, excess] of ends) {
      if (!(excess > 1 + ROUNDING)) continue;
      if (corners && loss === LOSS && excess < 1 + 2 * LOSS) return plan(FINE_LOSS);
      throw infeasible(end, ceiling, pass, timing, zones, planning);
    }
    if (length === 0) return Motion.still();
    const squares = forwards.squares.map((square, node) => Math.min(square, backwards.squares[node]));
    [squares[0], squares[ceiling.count]] = [startSpeed ** 2, endSpeed ** 2];
    return fastestMotion(ceiling, squares, { acceleration: maxAcceleration, braking: maxDeceleration });
  }
  return plan(LOSS);
};
