import type { Path } from '../../arc-length/path.js';
import { Problem } from '../../base/problem.js';
import { byCount, byRate, byStep, type EvenSteps, SAME_AS_END } from '../../numerics/even-steps.js';
import type { SampleRequest } from '../../schema/jobs/sample.js';
import type { Timing } from '../../schema/timings.js';
import type { Motion } from '../../timing/motion.js';

/**
 * The values that a request's `at` stands for. `elapsed` counts from the motion's start, and `time` by the clock.
 * `unwrapped` is a distance as the motion counts it, laps and all.
 */
export interface Rows extends EvenSteps {
  kind: 'distance' | 'unwrapped' | 'fraction' | 'parameter' | 'time' | 'elapsed';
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

/** From where to where `spacing` goes: along a timing's stretch, or over all that it reaches if it may wander. */
function spacedWay(motion: Motion, timing: Timing | undefined): number[] {
  const [start, [least, most]] = [motion.distances[0], motion.range];
  if (timing?.type === 'waypoints') return [least, most];
  if (timing?.type === 'sequence') return start === most ? [most, least] : [least, most];
  return [start, motion.endDistance];
}

function spaced([from, to]: number[], spacing: number, { tolerance, length, table }: Path): EvenSteps {
  const laps = Math.max(1, Math.abs(to - from) / length || 0);
  const slack = laps * (Math.min(SAME_AS_END, tolerance) * length + table.errorEstimate);
  return byStep(from, to, to < from ? -spacing : spacing, 1, slack);
}

export function readRows({ at, timing }: SampleRequest, path: Path, motion: Motion | undefined): Rows {
  const [key] = Object.keys(at);
  const rows = (kind: Rows['kind'], { count, fill }: EvenSteps): Rows => ({ kind, pointer: `/at/${key}`, count, fill });
  if (at.distances) return rows('distance', listed(at.distances));
  if (at.fractions) return rows('fraction', listed(at.fractions));
  if (at.parameters) return rows('parameter', listed(at.parameters));
  if (at.count)
    return motion
      ? rows('elapsed', byCount(0, motion.duration, at.count))
      : rows('distance', byCount(0, path.length, at.count));
  if (at.spacing)
    return motion
      ? rows('unwrapped', spaced(spacedWay(motion, timing), at.spacing, path))
      : rows('distance', spaced([0, path.length], at.spacing, path));
  if (motion && at.times) return rows('time', listed(at.times));
  if (motion && at.fps) return rows('elapsed', byRate(0, motion.duration, at.fps));
  const detail = motion ? `at.${key} has no value.` : `at.${key} needs a "timing". Add one, or ask by distance.`;
  throw new Problem('invalid_option', detail, `/at/${key}`);
}
