import { monotoneSlopes } from '../../numerics/monotone-slopes.js';
import { clamp } from '../../numerics/scalar.js';
import { cubicAccelerations, type Leg } from './legs.js';

/** What a waypoint gives, besides its time and place. */
interface Given {
  speed?: number;
  acceleration?: number;
}

/** Speeds at the waypoints: those given, and for the rest ones with which no leg turns back. */
function chooseSpeeds(given: readonly Given[], times: number[], distances: number[]): number[] {
  const meanOf = (leg: number): number => (distances[leg + 1] - distances[leg]) / (times[leg + 1] - times[leg]);
  return monotoneSlopes(times, distances).map((slope, i) => {
    const { speed, acceleration = 0 } = given[i];
    if (speed !== undefined) return speed;
    // At the first waypoint only something that moves can slow down, and at the last only that can have gained.
    const towardsEnd = i === 0 ? -meanOf(0) : i === given.length - 1 ? meanOf(i - 1) : 0;
    if (slope === 0 && acceleration * towardsEnd > 0) return meanOf(Math.max(i - 1, 0));
    // A neighbour at 3 to 4 times the leg's mean speed narrows the choice (Fritsch and Carlson 1980).
    for (const neighbour of [i - 1, i + 1]) {
      const mean = meanOf(Math.min(i, neighbour));
      const ratio = (given[neighbour]?.speed ?? 0) / mean;
      if (!(mean > 0 && ratio > 3 && ratio <= 4 && slope >= 0)) continue;
      const reach = Math.sqrt(3 * ratio * (4 - ratio));
      const fitting = clamp(slope, (mean * (6 - ratio - reach)) / 2, (mean * (6 - ratio + reach)) / 2);
      if (!(fitting > 3 * meanOf(neighbour < i ? i : i - 1))) return fitting;
    }
    return slope;
  });
}

/** The legs between the waypoints, with every value that was left out chosen. */
export function chooseLegs(given: readonly Given[], times: number[], distances: number[], continuity: string): Leg[] {
  const speeds = chooseSpeeds(given, times, distances);
  const legs = times.slice(1).map((end, i): Leg => {
    const [duration, length] = [end - times[i], distances[i + 1] - distances[i]];
    return {
      duration,
      length,
      speeds: continuity === 'position' ? [length / duration, length / duration] : speeds.slice(i, i + 2),
    };
  });
  const natural = legs.map(cubicAccelerations);

  /** The acceleration at one end of a leg. At rest, only one that leads into the leg keeps it from turning back. */
  function accelerationAt(leg: number, end: 0 | 1): number {
    const waypoint = leg + end;
    const { acceleration } = given[waypoint];
    if (acceleration !== undefined) return acceleration;
    const sides = continuity === 'acceleration' ? [waypoint - 1, waypoint].filter((side) => legs[side]) : [leg];
    const mean = sides.reduce((sum, side) => sum + natural[side][waypoint - side], 0) / sides.length;
    const leadsIn = (side: number): boolean => mean * legs[side].length * (side === waypoint ? 1 : -1) > 0;
    return speeds[waypoint] !== 0 || sides.every(leadsIn) ? mean : 0;
  }

  return legs.map((leg, i) => {
    const isQuintic =
      continuity === 'acceleration' || (given[i].acceleration ?? given[i + 1].acceleration) !== undefined;
    return isQuintic ? { ...leg, accelerations: [accelerationAt(i, 0), accelerationAt(i, 1)] } : leg;
  });
}
