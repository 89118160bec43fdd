import Type, { type Static } from 'typebox';
import { choice, record } from './components.js';
import { BakeRequest } from './jobs/bake.js';
import { ClosestRequest } from './jobs/closest.js';
import { ExtractRequest } from './jobs/extract.js';
import { tolerance } from './jobs/fields.js';
import { FitRequest } from './jobs/fit.js';
import { MeasureRequest } from './jobs/measure.js';
import { SampleRequest } from './jobs/sample.js';

const BatchEntry = record('BatchEntry', 'One job of a batch.', {
  job: Type.String({ description: '`measure`, `sample`, `fit`, `bake` or `closest`.' }),
  body: Type.Unknown({ description: 'That job’s request. It is checked apart from the others.' }),
});

export const BatchRequest = record('BatchRequest', 'Several jobs at once. One failure spoils no other.', {
  jobs: Type.Array(BatchEntry),
  tolerance,
  format: Type.Optional(choice(['json'], 'A batch is always JSON.')),
});
export type BatchRequest = Static<typeof BatchRequest>;

/** Each job's request type, by the job's name. */
export interface Requests {
  measure: MeasureRequest;
  sample: SampleRequest;
  fit: FitRequest;
  bake: BakeRequest;
  closest: ClosestRequest;
  batch: BatchRequest;
  extract: ExtractRequest;
}

/** The fields that every job on a curve has. */
export type CurveRequest = Omit<MeasureRequest, 'table'>;

export const REQUESTS = {
  measure: MeasureRequest,
  sample: SampleRequest,
  fit: FitRequest,
  bake: BakeRequest,
  closest: ClosestRequest,
  batch: BatchRequest,
  extract: ExtractRequest,
} satisfies Record<keyof Requests, unknown>;
