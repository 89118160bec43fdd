import { Ajv, type ValidateFunction } from 'ajv';
import { enforce, type Limits } from '../base/limits.js';
import { COMPONENTS } from './components.js';
import { explain } from './explain.js';
import { REQUESTS, type Requests } from './requests.js';

// Ajv's own defaults neither coerce values nor drop keys; Fastify's do both, which is why it is not asked to validate.
const ajv = new Ajv({ discriminator: true, verbose: true, strictNumbers: true, keywords: ['components'] });
ajv.addSchema({ $id: 'api', components: { schemas: COMPONENTS } });

const validators = new Map<keyof Requests, ValidateFunction>();

/** Compiled on first use, since a program that embeds the library rarely needs every job. */
export function validatorOf(job: keyof Requests): ValidateFunction {
  let validator = validators.get(job);
  if (!validator) {
    validator = ajv.compile({ $ref: `api${(REQUESTS[job] as { $ref?: string }).$ref}` });
    validators.set(job, validator);
  }
  return validator;
}

/** Runs ahead of the schema, whose recursion a deep enough request would overflow. */
function checkNesting(curve: unknown, depth: number, pointer: string, limits: Limits): void {
  const segments = (curve as { segments?: unknown } | null | undefined)?.segments;
  if (!Array.isArray(segments)) return;
  enforce(depth + 1, limits.nesting, 'levels of composite curves', pointer);
  for (const [i, segment] of segments.entries()) {
    if (segment?.segments) checkNesting(segment, depth + 1, `${pointer}/segments/${i}`, limits);
  }
}

/** Returns the body, untouched, if it has the shape of the job's request; otherwise throws a `Problem`. */
export function validate<Job extends keyof Requests>(job: Job, body: unknown, limits: Limits): Requests[Job] {
  checkNesting((body as { curve?: unknown } | null | undefined)?.curve, 0, '/curve', limits);
  const validator = validatorOf(job);
  if (!validator(body)) throw explain(validator.errors ?? []);
  return body as Requests[Job];
}

export type Validate = typeof validate;
