import { Piscina } from 'piscina';
import { Budget } from '../../base/budget.js';
import { Problem } from '../../base/problem.js';
import { decodeText } from '../../formats/request-text.js';
import { renderJob } from '../../jobs/render.js';
import { type Identity, identify } from '../identify.js';
import type { CurveText, Outcome, RunOrder, RunResult, Submission, Task, WorkerSetup } from './tasks.js';
import { Workshop } from './workshop.js';

const { limits, tableBytes, stopFlags }: WorkerSetup = Piscina.workerData;
/** A few milliseconds' work. */
const lightLimits = { ...limits, work: Math.min(limits.work, 20_000) };
const workshop = new Workshop(tableBytes);

/** Not a `Problem`, so that a batch does not take it for one job's failure. */
class Stopped extends Error {}

const textOf = ({ body }: Submission): string => (typeof body === 'string' ? body : decodeText(body));

async function identifyLarge(submission: Submission): Promise<Identity> {
  const { validate } = await import('../../schema/validate.js');
  return identify(submission.job, textOf(submission), submission.format, limits, validate);
}

/** The request has been through `identify`, so it is valid. */
async function run(order: RunOrder, budget: Budget): Promise<RunResult> {
  const request = JSON.parse(textOf(order));
  request.format ??= order.format;
  const used = new Map<string, CurveText | undefined>();
  const { mediaType, bytes, failures } = await renderJob(order.job, request, workshop.open(order, budget, used));
  return { mediaType, bytes, hasFailures: failures > 0, curves: [...used] };
}

function stoppableBudget(flag: number): Budget {
  return new Budget(limits, () => {
    if (Atomics.load(stopFlags, flag) !== 0) throw new Stopped();
  });
}

async function runLight(orders: RunOrder[]): Promise<(RunResult | undefined)[]> {
  const results: (RunResult | undefined)[] = [];
  for (const order of orders) results.push(await run(order, new Budget(lightLimits)).catch(() => undefined));
  return results;
}

/** Moves the results' bytes to the main thread instead of copying them. */
function moving(value: RunResult | (RunResult | undefined)[]): unknown {
  const buffers = [value].flat().flatMap((result) => result?.bytes.buffer ?? []);
  const carrier = { [Piscina.transferableSymbol]: buffers, [Piscina.valueSymbol]: { value } };
  return Piscina.move(carrier as unknown as ArrayBuffer);
}

export default async function perform({ kind, input, flag }: Task): Promise<Outcome<unknown> | unknown> {
  try {
    if (kind === 'run') return moving(await run(input, stoppableBudget(flag)));
    if (kind === 'runLight') return moving(await runLight(input));
    return { value: kind === 'identify' ? await identifyLarge(input) : undefined };
  } catch (error) {
    if (error instanceof Problem) return { problem: error.toJSON() };
    if (error instanceof Stopped) return { problem: new Problem('deadline_exceeded', 'The job was stopped.').toJSON() };
    throw error;
  }
}
