import { Ajv, type Options } from 'ajv';
import { COMPONENTS } from './components.js';
import { REQUESTS } from './requests.js';

/** An Ajv that knows each job's request by the job's name, and compiles it when it is first asked for. */
export function requestCompiler(options: Options = {}): Ajv {
  // Ajv's own defaults neither coerce values nor drop keys; Fastify's do both, which is why it is not asked to validate.
  const ajv = new Ajv({
    discriminator: true,
    verbose: true,
    strictNumbers: true,
    keywords: ['components'],
    ...options,
  });
  ajv.addSchema({ $id: 'api', components: { schemas: COMPONENTS } });
  for (const [job, request] of Object.entries(REQUESTS))
    ajv.addSchema({ $ref: `api${(request as { $ref?: string }).$ref}` }, job);
  return ajv;
}
