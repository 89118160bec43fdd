// Under a jerk limit, a place can be passed at many accelerations. The search for a timetable tries one for each speed.

import { shareOf } from '../../numerics/scalar.js';
import { paceOnCrest, peakAt, toSummit } from './crests.js';
import { type Profile, paceAt } from './profile.js';
import type { Pace } from './span.js';

/** The paces at one place, in a row from standing still at the *level* 0 up to that of the fastest motion, at its speed. */
export type Paces = (level: number) => Pace;

/** Past this share of the way, a crest differs from the fastest motion by too little to tell where they meet. */
const NEAR_TOP = 0.999;

/** The paces with the least acceleration that fit below the fastest motion. These suit cruising. */
export function levelPaces(fastest: Profile, place: number, jerk: number, period: number | undefined): Paces {
  const top = paceAt(fastest, place);
  if (jerk === Number.POSITIVE_INFINITY) return (speed) => ({ speed, acceleration: 0 });
  const peakWith = (summit: number): number =>
    peakAt(fastest, period ? summit - period * Math.floor(summit / period) : summit, jerk);
  const steady = Math.min(top.speed, peakWith(place));
  return (level) => {
    if (level <= steady && level < top.speed) return { speed: level, acceleration: 0 };
    const share = level < top.speed ? shareOf(level, steady, top.speed) : 1;
    if (share > NEAR_TOP) return top;
    const summit = place + share * toSummit(top.speed, top.acceleration, jerk);
    return paceOnCrest(summit, peakWith(summit), place, jerk);
  };
}

/** The paces of the fastest motion, played slower. These suit arrivals so close that the speed cannot level off between them. */
export function slowedPaces(fastest: Profile, place: number): Paces {
  const top = paceAt(fastest, place);
  return (speed) => ({ speed, acceleration: top.acceleration * shareOf(speed, 0, top.speed) ** 2 });
}
