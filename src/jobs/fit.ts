import { fitParameter } from '../baking/fit.js';
import { Timeline } from '../baking/timeline.js';
import type { Facts, Report } from '../formats/report.js';
import { byCount } from '../numerics/even-steps.js';
import type { FitRequest } from '../schema/jobs/fit.js';
import { Motion } from '../timing/motion.js';
import { checkEither, defaultBound, type JobContext } from './context.js';

export interface FitResult extends Facts {
  variable: 'distance' | 'time';
  degree: number;
  measuredError: number;
  breaks: Float64Array;
  /** degree + 1 numbers for each piece, lowest power first. */
  coefficients: Float64Array;
}

const DEFAULT_ERROR_SHARE = 1e-6;

export function fit(request: FitRequest, context: JobContext): Report<Omit<FitResult, 'breaks' | 'coefficients'>> {
  checkEither(request, 'maxError', 'intervals');
  const { timing, degree = 3, intervals } = request;
  const path = context.traceFinely(request.maxError);
  const { motion, facts } = timing
    ? context.plan(timing, path)
    : { motion: Motion.unit(path.length), facts: context.facts(path) };
  const choice = intervals
    ? { even: byCount(motion.startTime, motion.endTime, intervals + 1), pointer: '/intervals' }
    : { maxError: request.maxError ?? defaultBound(DEFAULT_ERROR_SHARE, path) };
  const { breaks, coefficients, measuredError } = fitParameter(
    new Timeline(path, motion, context.grid, context.budget),
    degree,
    choice,
  );
  const pieces = { name: 'coefficients', values: coefficients, width: degree + 1 };
  return {
    facts: { ...facts, variable: timing ? 'time' : 'distance', degree, measuredError },
    columns: [{ name: 'breaks', values: breaks }, pieces],
    sheet: () => [{ name: 'from', values: breaks.subarray(0, -1) }, { name: 'to', values: breaks.subarray(1) }, pieces],
  };
}
