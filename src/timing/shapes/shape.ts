// What a shape has to provide.

import { brief, type Problem } from '../../base/problem.js';
import type { Shape, TimingOf } from '../../schema/timings.js';
import type { Phase } from '../phase.js';
import { invalidTiming, type Planning } from '../planning.js';

/** A speed over time, before it is scaled to cover its stretch. */
export interface Outline {
  phases: Phase[];
  /** When each phase ends. */
  ends: number[];
  /** The share of the stretch covered by then, for a shape that turns back. Otherwise no speed is negative. */
  shares?: number[];
  /** The field that holds the shape's own speeds, if it has any. */
  speedsField?: string;
  /** Work units for one evaluation, where that is dear. */
  cost?: number;
}

/** All that a shape has to provide. `length` is that of the stretch which it will cover. */
export type Outliner<Name extends Shape['type']> = (
  shape: TimingOf<Name>,
  planning: Planning,
  length: number,
) => Outline;

export const singlePhase = (phase: Phase, speedsField?: string): Outline => ({
  phases: [phase],
  ends: [phase.duration],
  speedsField,
});

export function negativeSpeed(planning: Planning, field: string, speed: number, time: number): Problem {
  return invalidTiming(
    planning,
    field,
    `The speed is ${brief(speed)} at time ${brief(time)}. A shape must never be negative.`,
  );
}
