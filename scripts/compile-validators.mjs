// Replaces dist/schema/validators.js by a module with the same exports, compiled ahead of time.
import { writeFileSync } from 'node:fs';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { requestCompiler } from '../dist/schema/compiler.js';
import { REQUESTS } from '../dist/schema/requests.js';
import { TYPE_NAMES } from '../dist/schema/validators.js';

const jobs = Object.keys(REQUESTS);
const compiled = standaloneCode(requestCompiler({ source: true }), Object.fromEntries(jobs.map((job) => [job, job])));

writeFileSync(
  'dist/schema/validators.js',
  `import { createRequire } from 'node:module';
const validators = {};
((exports, require) => {${compiled}})(validators, createRequire(import.meta.url));
export const validatorOf = (job) => validators[job];
export const TYPE_NAMES = ${JSON.stringify(TYPE_NAMES)};
`,
);
