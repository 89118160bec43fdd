import type { Path } from '../../arc-length/path.js';
import { Problem } from '../../base/problem.js';
import { byCount, byRate, byStep, type EvenSteps, SAME_AS_END } from '../../numerics/even-steps.js';
import type { At } from '../../schema/jobs/sample.js';
import type { Motion } from '../../timing/motion.js';

/** The values that a request's `at` stands for. `elapsed` counts from the motion's start, and `time` by the clock. */
export interface Rows extends EvenSteps {
  kind: 'distance' | 'fraction' | 'parameter' | 'time' | 'elapsed';
  pointer: string;
}

function listed(values: readonly number[]): EvenSteps {
  return {
    count: values.length,
    fill(first, size, out) {
      for (let i = 0; i < size; i++) out[i] = values[first + i];
    },
  };
}

export function readRows(at: At, path: Path, motion: Motion | undefined): Rows {
  const [key] = Object.keys(at);
  const rows = (kind: Rows['kind'], { count, fill }: EvenSteps): Rows => ({ kind, pointer: `/at/${key}`, count, fill });
  if (at.distances) return rows('distance', listed(at.distances));
  if (at.fractions) return rows('fraction', listed(at.fractions));
  if (at.parameters) return rows('parameter', listed(at.parameters));
  if (at.count)
    return motion
      ? rows('elapsed', byCount(0, motion.duration, at.count))
      : rows('distance', byCount(0, path.length, at.count));
  if (at.spacing) {
    const [from, to] = motion?.range ?? [0, path.length];
    const slack = Math.min(SAME_AS_END, path.tolerance) * path.length + path.table.errorEstimate;
    return rows('distance', byStep(from, to, at.spacing, 1, slack));
  }
  if (motion && at.times) return rows('time', listed(at.times));
  if (motion && at.fps) return rows('elapsed', byRate(0, motion.duration, at.fps));
  const detail = motion ? `at.${key} has no value.` : `at.${key} needs a "timing". Add one, or ask by distance.`;
  throw new Problem('invalid_option', detail, `/at/${key}`);
}
