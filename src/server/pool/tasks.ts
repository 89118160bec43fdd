import type { Limits } from '../../base/limits.js';
import type { ProblemReport } from '../../base/problem.js';
import type { FormatName } from '../../formats/formats.js';
import type { JobName } from '../../jobs/jobs.js';
import type { Identity } from '../identify.js';

// What crosses between the main thread and the workers. All of it is plain data: an Error would lose its code.

export interface WorkerSetup {
  limits: Limits;
  /** How much each worker may keep in tables. */
  tableBytes: number;
  /** One flag for each running task; 1 asks it to stop. Shared between the threads. */
  stopFlags: Int32Array;
}

/** A curve's JSON. A long one lies in shared memory, so that handing it to a worker copies nothing. */
export type CurveText = string | Uint8Array;

const LONG_TEXT = 65_536;

export function curveTextOf(json: string): CurveText {
  if (json.length < LONG_TEXT) return json;
  const bytes = new Uint8Array(new SharedArrayBuffer(Buffer.byteLength(json)));
  Buffer.from(bytes.buffer).write(json);
  return bytes;
}

export const jsonOf = (text: CurveText): string =>
  typeof text === 'string' ? text : Buffer.from(text.buffer).toString();

export interface Submission {
  job: JobName;
  /** The request's bytes, or its text once decoded. */
  body: Uint8Array | string;
  /** The format to use if the request names none. */
  format: FormatName;
}

export interface RunOrder extends Submission {
  references: [hash: string, text: CurveText][];
  /** The request's curve, if the service has it already. Such a curve is likely to come again. */
  familiar?: string;
}

export interface RunResult {
  mediaType: string;
  bytes: Uint8Array;
  /** Whether any job of a batch failed. */
  hasFailures: boolean;
  /** The curves that were used, each with its text unless the service has it. */
  curves: [hash: string, text?: CurveText][];
}

/** Each kind of task, with what it takes and gives. */
export interface Tasks {
  warmUp: [undefined, undefined];
  identify: [Submission, Identity];
  run: [RunOrder, RunResult];
  /** Gives no result for a job that fails, or turns out not to be light. */
  runLight: [RunOrder[], (RunResult | undefined)[]];
}

export type Task = { [Kind in keyof Tasks]: { kind: Kind; input: Tasks[Kind][0]; flag: number } }[keyof Tasks];

export type Outcome<Value> = { value: Value; problem?: undefined } | { problem: ProblemReport };
