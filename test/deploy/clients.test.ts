import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import openapiTypescript, { astToString } from 'openapi-typescript';
import { expect, test } from 'vitest';
import { compileIn, runIn, scratchFolder } from '../support/folders.js';
import { serviceForTest } from '../support/service.js';

const clientFor = (url) => `
import type { components, paths } from './api.js';

type Sample = paths['/v1/sample']['post'];
type Reply = Sample['responses'][200]['content']['application/json'];

const request: Sample['requestBody']['content']['application/json'] = {
  curve: { type: 'composite', segments: [{ type: 'polyline', points: [[0, 0], { x: 3, y: 4 }] }] },
  timing: { type: 'sequence', legs: [{ to: { fraction: 1 }, timing: { type: 'constant', duration: 2 } }] },
  at: { count: 3 },
};
// @ts-expect-error A sine has no speed.
const wrong: components['schemas']['Timing'] = { type: 'sine', duration: 1, speed: 2 };

const reply: Reply = await (await fetch('${url}/v1/sample', { method: 'POST', body: JSON.stringify(request) })).json();
const middle: number[] | undefined = reply.position?.[1];
console.log(JSON.stringify(middle));
`;

test('a client typed by openapi-typescript compiles, and calls the service', async () => {
  const { url, get } = await serviceForTest();
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{"type": "module"}');
  writeFileSync(
    join(project, 'api.ts'),
    astToString(await openapiTypescript(await (await get('/openapi.json')).json())),
  );
  writeFileSync(join(project, 'client.ts'), clientFor(url));
  await compileIn(project, 'client.ts');
  expect(JSON.parse(await runIn(project, process.execPath, 'client.js'))).toEqual([1.5, 2]);
});
