import type { Warning } from '../base/problem.js';
import { printable } from '../base/suggest.js';
import { encodeRecords } from '../formats/csv.js';
import { FORMATS, type FormatName } from '../formats/formats.js';
import { encodeJson } from '../formats/json.js';
import { concatenate } from '../formats/text-writer.js';
import type { ExtractRequest, ExtractResult } from '../schema/jobs/extract.js';
import type { BatchRequest, Requests } from '../schema/requests.js';
import { type BatchOptions, runBatch } from './batch.js';
import { type CurveJobName, type JobName, type Resources, runJob } from './jobs.js';

/** A reply, as the service sends it and the command writes it. */
export interface Rendered {
  mediaType: string;
  bytes: Uint8Array;
  /** How many jobs of a batch failed. */
  failures: number;
  warnings: Warning[];
}

type Progress = BatchOptions<unknown>['onProgress'];

async function renderBatch(request: BatchRequest, resources: Resources, onProgress: Progress): Promise<Rendered> {
  // Loading the schemas is slow, so a worker does so only when it first needs them.
  const { validate } = await import('../schema/validate.js');
  const outcomes = runBatch(request, resources, {
    validate,
    onProgress,
    deliver: (report, _, { decimals }) => encodeJson(report, decimals),
  });
  const parts = outcomes.flatMap(({ status, body }, i) => [
    `${i > 0 ? ',' : ''}{"status":${status},"body":`,
    body instanceof Uint8Array ? body : JSON.stringify(body),
    '}',
  ]);
  const bytes = concatenate(
    ['{"results":[', ...parts, ']}'].map((part) => (typeof part === 'string' ? Buffer.from(part) : part)),
  );
  return {
    mediaType: FORMATS.json.mediaType,
    bytes,
    failures: outcomes.filter(({ status }) => status !== 200).length,
    warnings: [],
  };
}

/** Names come from the file, and the reply may be shown on a terminal. */
export function renderPaths(result: ExtractResult, format?: FormatName): Rendered {
  const isCsv = format === 'csv';
  const bytes = isCsv
    ? encodeRecords(['name', 'hash', 'length', 'dimension', 'closed'], result.paths)
    : new TextEncoder().encode(printable(JSON.stringify(result)));
  return { mediaType: FORMATS[isCsv ? 'csv' : 'json'].mediaType, bytes, failures: 0, warnings: result.warnings };
}

/** Runs any job on a request that has been validated, and encodes the result in the request's format. */
export async function renderJob(
  name: JobName,
  request: Requests[JobName],
  resources: Resources,
  onProgress?: Progress,
): Promise<Rendered> {
  if (name === 'batch') return renderBatch(request as BatchRequest, resources, onProgress);
  if (name === 'extract') {
    // The readers are loaded only for a request that has files.
    const { extract } = await import('./extract.js');
    return renderPaths(extract(request as ExtractRequest, resources), request.format);
  }
  const { mediaType, encode } = FORMATS[request.format ?? 'json'];
  const report = runJob(name, request as Requests[CurveJobName], resources);
  return { mediaType, bytes: await encode(report, request), failures: 0, warnings: report.facts.warnings };
}
