// Replaces dist/schema/validators.js by a module with the same exports, compiled ahead of time.
import { writeFileSync } from 'node:fs';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { transformSync } from 'esbuild';
import { requestCompiler } from '../dist/schema/compiler.js';
import { REQUESTS } from '../dist/schema/requests.js';
import { TYPE_NAMES } from '../dist/schema/validators.js';

const jobs = Object.fromEntries(Object.keys(REQUESTS).map((job) => [job, job]));

/**
 * Inlined references check a long list of points faster. Without them the module is a third smaller, and loads sooner.
 * @param {{ inlineRefs: boolean }} options
 */
export function writeValidators({ inlineRefs }) {
  const compiled = standaloneCode(requestCompiler({ inlineRefs, code: { source: true } }), jobs);
  const { code } = transformSync(compiled, { minify: true, format: 'cjs' });
  writeFileSync(
    'dist/schema/validators.js',
    `import { createRequire } from 'node:module';
const validators = {};
((exports, require) => {${code}})(validators, createRequire(import.meta.url));
export const validatorOf = (job) => validators[job];
export const TYPE_NAMES = ${JSON.stringify(TYPE_NAMES)};
`,
  );
}
