import type { Timing, TimingOf } from '../../schema/timings.js';
import { significant } from '../numbers.js';
import { type Draft, draftOf } from '../request/pointer.js';

/** What a new timing should suit. */
export interface Trip {
  length: number;
  duration: number;
}

type Starters = { [Type in Timing['type']]: Omit<TimingOf<Type>, 'type'> };

function startersFor(trip: Trip): Starters {
  const duration = significant(trip.duration || 4, 2);
  const seconds = (share: number): number => significant(share * duration, 3);
  const speed = (ofMean: number): number => significant((ofMean * (trip.length || 1)) / duration, 2);
  return {
    constant: { duration },
    polynomial: { duration, coefficients: [0, 1] },
    keys: {
      keys: [0, 3, 1, 0].map((value, key) => ({ time: seconds([0, 0.25, 0.75, 1][key]), speed: value })),
      interpolation: 'smooth',
    },
    sine: { duration },
    trapezoid: { duration, rampUp: seconds(0.25), rampDown: seconds(0.25) },
    easing: { duration, easing: 'ease-in-out' },
    expression: { duration, speed: `2 + sin(4*pi*t/${duration})` },
    sequence: {
      legs: [0.5, 1].map((fraction) => ({ to: { fraction }, timing: { type: 'sine', duration: seconds(0.5) } })),
    },
    waypoints: {
      waypoints: [
        { time: 0, fraction: 0, speed: 0 },
        { time: seconds(0.4), fraction: 0.6 },
        { time: duration, fraction: 1, speed: 0 },
      ],
    },
    speedByDistance: { keys: [0.4, 1.6, 0.4].map((ofMean, key) => ({ fraction: key / 2, speed: speed(ofMean) })) },
    limits: {
      maxSpeed: speed(1.6),
      maxAcceleration: speed(8 / duration),
      maxLateralAcceleration: speed(8 / duration),
    },
  };
}

/** A valid timing of a type, which takes about as long as the trip does now. */
export function starter(type: string, trip: Trip): Draft {
  return { type, ...startersFor(trip)[type as Timing['type']] };
}

/** Halfway between two rows in each number that both have; `undefined` if they do not have the same keys. */
function between(first: Draft, second: Draft): Draft | undefined {
  if (String(Object.keys(first).sort()) !== String(Object.keys(second).sort())) return undefined;
  const mean = (key: string): number => significant((Number(first[key]) + Number(second[key])) / 2, 6);
  return Object.fromEntries(Object.keys(first).map((key) => [key, mean(key)]));
}

/** A timing's list with one more row, chosen so that the timing stays valid where it can. */
export function withNewRow(name: string, rows: unknown[], { length, duration }: Trip): unknown[] {
  const last = draftOf(rows.at(-1));
  if (name === 'legs') return [...rows, { to: last.to ?? { fraction: 1 }, timing: { type: 'sine', duration: 1 } }];
  if (name === 'zones') {
    const maxSpeed = significant(length / duration / 2 || 1, 2);
    return [...rows, { from: { fraction: 0.4 }, to: { fraction: 0.6 }, maxSpeed }];
  }
  if (typeof last.time === 'number') return [...rows, { ...last, time: significant(last.time + 1, 15) }];
  const middle = rows.length > 1 && between(draftOf(rows.at(-2)), last);
  return middle ? rows.toSpliced(-1, 0, middle) : [...rows, { fraction: 1, speed: last.speed ?? 1 }];
}
