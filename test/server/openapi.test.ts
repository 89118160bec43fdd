import { Ajv2020 } from 'ajv/dist/2020.js';
import { afterAll, expect, test } from 'vitest';
import { examples, readProjectFile } from '../support/examples.js';
import { referenceCurve } from '../support/maths.js';
import { startService } from '../support/service.js';

const committed = JSON.parse(readProjectFile('openapi/openapi.json'));
const ajv = new Ajv2020({ strict: false }).addSchema(committed, 'api');

const service = await startService();
afterAll(() => service.stop());

async function expectDocumented(path, method, reply) {
  const listed = committed.paths[path][method].responses[reply.status];
  const { content } = listed.$ref ? committed.components.responses[listed.$ref.split('/').at(-1)] : listed;
  const { schema } = content[reply.headers.get('content-type').split(';')[0]];
  const validate = ajv.compile(schema.$ref ? { $ref: `api${schema.$ref}` } : schema);
  validate(await reply.json());
  expect(validate.errors).toBeNull();
}

test('the committed document is the one served; `npm run openapi` rewrites it', async () => {
  expect(await (await service.get('/openapi.json')).json()).toEqual(committed);
  expect(committed.openapi).toBe('3.1.0');
});

test('every component has a description, and every job an example', () => {
  expect(Object.entries(committed.components.schemas).filter(([, { description }]) => !description)).toEqual([]);
  const jobs = Object.values(committed.paths).flatMap(({ post }) => post ?? []);
  expect(
    jobs.filter(({ requestBody }) => Object.keys(requestBody.content['application/json'].examples).length === 0),
  ).toEqual([]);
});

test.each(examples)('the reply to $name is as documented', async ({ job, body }) => {
  const reply = await service.post(job, body);
  expect(reply.status).toBe(200);
  await expectDocumented(`/v1/${job}`, 'post', reply);
});

test('so are every field, problems, curves and health', async () => {
  const curve = referenceCurve('cusp');
  const fields = committed.components.schemas.SampleRequest.properties.fields.items.enum;
  const all = { curve, timing: { type: 'constant', duration: 1 }, at: { parameters: [0.5] }, fields };
  for (const body of [all, {}, { curve, at: { times: [0] } }])
    await expectDocumented('/v1/sample', 'post', await service.post('sample', body));
  await expectDocumented('/v1/batch', 'post', await service.post('batch', { jobs: [{ job: 'fit', body: 1 }] }));
  const { hash } = await service.json('measure', { curve });
  for (const name of [hash, 'missing'])
    await expectDocumented('/v1/curves/{hash}', 'get', await service.get(`/v1/curves/${name}`));
  await expectDocumented('/healthz', 'get', await service.get('/healthz'));
});

test('Swagger UI is served, on the same document', async () => {
  expect(await (await service.get('/docs')).text()).toMatch(/swagger-ui/);
  expect((await (await service.get('/docs/json')).json()).paths).toEqual(committed.paths);
});
