import { enforce, type Limits } from '../base/limits.js';
import { Problem, type ProblemReport } from '../base/problem.js';
import { quote, suggest } from '../base/suggest.js';
import type { Report } from '../formats/report.js';
import type { BatchRequest, CurveRequest } from '../schema/requests.js';
import type { Validate } from '../schema/validate.js';
import { CURVE_JOBS, type CurveJobName, isCurveJob, type Resources, runJob } from './jobs.js';

/** One job's reply: its result, or the problem with it, whose pointer leads into that job's own body. */
export type Outcome<Body> = { status: 200; body: Body } | { status: number; body: ProblemReport };

export interface BatchOptions<Body> {
  validate: Validate;
  /** Gives a report its final form, so that its columns can go before the next job starts. */
  deliver(report: Report, name: CurveJobName, request: CurveRequest): Body;
  onProgress?(done: number, total: number): void;
}

/** The rows that a body asks for outright. One past the limit fails alone, so it does not count. */
function declaredRows(body: unknown, limits: Limits): number {
  const { at, intervals } = (body ?? {}) as { at?: { count?: unknown }; intervals?: unknown };
  const rows = at?.count ?? intervals;
  return typeof rows === 'number' && rows > 0 && rows <= limits.rows ? rows : 0;
}

function nameOf(job: string): CurveJobName {
  if (isCurveJob(job)) return job;
  throw new Problem(
    'invalid_request',
    `There is no job ${quote(job)} in a batch. ${suggest(job, Object.keys(CURVE_JOBS))}`,
  );
}

/** Runs the jobs in order. They share the limits of one request, and each may use half the work that is left. */
export function runBatch<Body>(
  { jobs, tolerance }: BatchRequest,
  resources: Resources,
  options: BatchOptions<Body>,
): Outcome<Body>[] {
  const { limits } = resources.budget;
  enforce(jobs.length, limits.batchJobs, 'jobs in the batch', '/jobs');
  enforce(
    jobs.reduce((sum, { body }) => sum + declaredRows(body, limits), 0),
    limits.rows,
    'rows in the batch',
    '/jobs',
  );

  return jobs.map(({ job, body }, i): Outcome<Body> => {
    try {
      const name = nameOf(job);
      const request = { tolerance, ...options.validate(name, body, limits) };
      if ((request.format ?? 'json') !== 'json')
        throw new Problem(
          'invalid_option',
          `A batch holds only JSON, but this job asks for ${request.format}.`,
          '/format',
        );
      const report = resources.budget.lend(i < jobs.length - 1 ? 0.5 : 1, (budget) =>
        runJob(name, request, { ...resources, budget }),
      );
      return { status: 200, body: options.deliver(report, name, request) };
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      return { status: error.status, body: error.toJSON() };
    } finally {
      options.onProgress?.(i + 1, jobs.length);
    }
  });
}
