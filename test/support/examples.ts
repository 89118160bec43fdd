import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../', import.meta.url));
export const readProjectFile = (path) => readFileSync(root + path, 'utf8');

/** The requests in openapi/examples, each with the job that its name starts with. */
export const examples = readdirSync(`${root}openapi/examples`).map((file) => ({
  name: file.replace('.json', ''),
  job: file.split('-')[0],
  body: JSON.parse(readProjectFile(`openapi/examples/${file}`)),
}));

export const example = (name) => examples.find((each) => each.name === name).body;
