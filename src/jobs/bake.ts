import { brief, Problem } from '../base/problem.js';
import type { Column, Facts, Report } from '../formats/report.js';
import { byRate } from '../numerics/even-steps.js';
import type { BakeRequest } from '../schema/requests.js';
import { type Bake, bakeKeys } from '../tables/bake.js';
import { Frames } from '../tables/frames/frames.js';
import { unreachable } from '../tables/partition.js';
import { Timeline } from '../tables/timeline.js';
import { checkEither, defaultBound, type Job } from './job.js';

export interface BakeResult extends Facts, Bake {
  interpolation: 'linear' | 'cubic';
  count: number;
}

const DEFAULT_ERROR_SHARE = 1e-4;
const DEFAULT_ANGLE_ERROR = 0.01;

function checkFitsGltf({ timing: { startTime = 0 } }: BakeRequest, dimension: number): void {
  if (dimension > 3)
    throw new Problem('invalid_option', `glb holds up to 3 dimensions, but the curve has ${dimension}.`, '/format');
  if (startTime < 0)
    throw new Problem(
      'invalid_option',
      `glb holds no time before 0, but startTime is ${brief(startTime)}.`,
      '/timing/startTime',
    );
}

export function bake(request: BakeRequest, job: Job): Report<Omit<BakeResult, 'time' | 'position'>> {
  checkEither(request, 'maxError', 'fps');
  if (request.format === 'glb') checkFitsGltf(request, job.curve.dimension);
  const { interpolation = 'linear', fps, orientation } = request;
  const { budget, grid } = job;
  const path = job.traceFinely(request.maxError);
  const { motion, facts } = job.plan(request.timing, path);
  const frames = orientation && new Frames(path, orientation, budget);
  const choice = fps
    ? { even: byRate(motion.startTime, motion.duration, fps), pointer: '/fps' }
    : { maxError: request.maxError ?? defaultBound(DEFAULT_ERROR_SHARE, path) };
  const maxAngleError = orientation?.maxAngleError ?? DEFAULT_ANGLE_ERROR;
  const timeline = new Timeline(path, motion, grid, budget, frames?.landmarks(budget));
  const { measuredError, measuredAngleError, ...keys } = bakeKeys(timeline, {
    isCubic: interpolation === 'cubic',
    choice,
    frames,
    maxAngleError,
  });

  if (fps && orientation?.maxAngleError && measuredAngleError && measuredAngleError > maxAngleError) {
    throw unreachable(
      { value: maxAngleError, pointer: '/orientation/maxAngleError' },
      `at ${fps} keys a second`,
      measuredAngleError,
    );
  }
  const count = keys.time.length;
  const columns = Object.entries(keys).map(
    ([name, values]): Column => ({ name, values, width: name === 'time' ? undefined : values.length / count }),
  );
  return {
    facts: { ...facts, interpolation, measuredError, ...(frames ? { measuredAngleError } : {}), count },
    columns,
  };
}
