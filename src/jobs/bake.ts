import { type Bake, bakeKeys } from '../baking/bake.js';
import { unreachable } from '../baking/partition.js';
import { Timeline } from '../baking/timeline.js';
import { brief, Problem } from '../base/problem.js';
import type { Column, Facts, Report } from '../formats/report.js';
import { byRate } from '../numerics/even-steps.js';
import { Frames } from '../orientation/frames.js';
import type { BakeRequest } from '../schema/jobs/bake.js';
import { checkEither, defaultBound, type JobContext } from './context.js';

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

export function bake(request: BakeRequest, context: JobContext): Report<Omit<BakeResult, 'time' | 'position'>> {
  checkEither(request, 'maxError', 'fps');
  if (request.format === 'glb') checkFitsGltf(request, context.curve.dimension);
  const { interpolation = 'linear', fps, orientation } = request;
  const { budget, grid } = context;
  const path = context.traceFinely(request.maxError);
  const { motion, facts } = context.plan(request.timing, path);
  const frames = orientation && new Frames(path, orientation, budget);
  const choice = fps
    ? { even: byRate(motion.startTime, motion.duration, fps), pointer: '/fps' }
    : { maxError: request.maxError ?? defaultBound(DEFAULT_ERROR_SHARE, path) };
  const maxAngleError = orientation?.maxAngleError ?? DEFAULT_ANGLE_ERROR;
  const timeline = new Timeline(
    path,
    motion,
    grid,
    budget,
    frames && Float64Array.from(frames.landmarks(budget)).sort(),
  );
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
