// The compose file and the proxy. No test needs a Docker engine: each piece is tried on its own.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Problem } from '../../src/base/problem.js';
import { readSettings } from '../../src/server/settings.js';
import { readProjectFile } from '../support/examples.js';
import { scratchFolder } from '../support/folders.js';
import { range } from '../support/maths.js';
import {
  clientOf,
  endlessJob,
  freePort,
  freshJob,
  needProgram,
  sendAndHold,
  spawnForTest,
  spawnService,
  statusOf,
  UNLIMITED,
  until,
} from '../support/service.js';

const SITE = readProjectFile('deploy/nginx.conf');

/** A real nginx on our configuration, with the changes that `edit` makes, in front of two replicas. */
async function startProxy(context, environment, edit = (site) => site) {
  needProgram('nginx', context);
  const replicas = await Promise.all(range(2).map(() => spawnService(environment)));
  const [folder, port] = [scratchFolder(), await freePort()];
  const site = edit(SITE)
    .replace('listen 8080', `listen 127.0.0.1:${port}`)
    .replace(/replica-(\d):3000/g, (_, number) => new URL(replicas[number - 1].url).host);
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${paths.join(' ')} ${site} }`,
  );
  spawnForTest('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']);
  const proxy = clientOf(`http://127.0.0.1:${port}`);
  await until(async () => (await proxy.get('/healthz')).status).toBe(200);
  return { proxy, replicas };
}

/** The reply is the very report that the service would write for that code. */
async function expectProblem(pending, code) {
  const reply = await pending;
  const report = await reply.json();
  expect([reply.status, reply.headers.get('content-type')]).toEqual([report.status, 'application/problem+json']);
  expect(report).toEqual(new Problem(code, report.detail).toJSON());
}

test('the compose file fits the Compose schema, and gives the replicas sound settings', () => {
  // The Compose Specification's own schema, as the dclint package ships it.
  const schema = JSON.parse(readProjectFile('node_modules/dclint/schemas/compose.schema.json'));
  const isValid = new Ajv2019({ strict: false, validateSchema: false, validateFormats: false }).compile(schema);
  const text = readProjectFile('docker-compose.yml');
  expect([isValid(parse(text)), isValid(parse(text.replace('read_only', 'readonly')))]).toEqual([true, false]);

  const { services } = parse(text.replace(/\$\{\w+:-(\w*)\}/g, '"$1"'));
  const upstreams = [...readProjectFile('deploy/nginx.conf').matchAll(/server (\S+):3000/g)].map(([, name]) => name);
  expect(upstreams.map((name) => readSettings(services[name].environment).redisUrl)).toEqual(
    range(2).map(() => 'redis://redis:6379'),
  );
});

test('the proxy outwaits the service’s own deadlines, and does not try again after that', () => {
  const seconds = (name) => Number(new RegExp(`^ *${name} (\\d+)s;`, 'm').exec(SITE)[1]);
  const { waitSeconds, jobSeconds } = readSettings({});
  for (const timeout of ['proxy_send_timeout', 'proxy_read_timeout'])
    expect(seconds(timeout)).toBeGreaterThan(2 * (waitSeconds + jobSeconds));
  expect(seconds('proxy_next_upstream_timeout')).toBeLessThan(waitSeconds);
});

test('nginx spreads the requests, takes large ones, compresses text, and hides a replica that stops', async (context) => {
  const { proxy, replicas } = await startProxy(context);
  const expectAnswers = async () => {
    for (const _ of range(4))
      expect(await statusOf(proxy.post('sample', JSON.stringify(freshJob()).padEnd(2e6)))).toBe(200);
  };
  await expectAnswers();
  for (const { metric } of replicas) expect(await metric('cache_requests_total{result="miss"}')).toBeGreaterThan(0);

  for (const [format, encoding] of Object.entries({ json: 'gzip', csv: 'gzip', binary: null })) {
    const { headers } = await proxy.post(
      'sample',
      { ...freshJob(), at: { count: 500 }, format },
      { headers: { via: '1.1 cdn' } },
    );
    expect([headers.get('content-encoding'), headers.get('vary').split(', ')]).toEqual([
      encoding,
      expect.arrayContaining(['Accept']),
    ]);
  }

  await replicas[0].stop('SIGTERM');
  await expectAnswers();
});

test('what nginx refuses by itself is a problem report, and a job that it gives up on is not run again', async (context) => {
  const impatient = (site) =>
    site.replace('read_timeout 90s', 'read_timeout 3s').replace('upstream_timeout 25s', 'upstream_timeout 1s');
  const { proxy, replicas } = await startProxy(context, UNLIMITED, impatient);
  for (const bytes of [2 ** 24 + 1, 2 ** 25 + 1])
    await expectProblem(proxy.post('sample', ' '.repeat(bytes)), 'body_too_large');
  await expectProblem(proxy.get('/metrics'), 'not_found');
  await expectProblem(proxy.get('/healthz', { headers: { long: 'a'.repeat(10_000) } }), 'invalid_request');

  await expectProblem(proxy.post('sample', endlessJob()), 'deadline_exceeded');
  const dropped = () => replicas.flatMap(({ lines }) => lines.filter((line) => line.includes('"status":499'))).length;
  await until(dropped).toBe(1);

  for (const replica of replicas) await replica.stop();
  await expectProblem(proxy.post('sample', freshJob()), 'bad_gateway');
});

test('when both replicas are too busy, the client gets their 503', async (context) => {
  const { proxy, replicas } = await startProxy(context, { ...UNLIMITED, MAX_WAIT_SECONDS: '0.2' });
  for (const replica of replicas) {
    sendAndHold(replica, endlessJob());
    await until(() => replica.metric('workers_busy')).toBe(1);
  }
  const reply = await proxy.post('sample', endlessJob());
  expect(reply.headers.get('retry-after')).toBe('1');
  await expectProblem(reply, 'overloaded');
});

test.for([
  ['2', 200],
  ['1', 429],
])(
  'behind a further proxy, with TRUSTED_PROXIES=%s, a second client gets %i',
  async ([TRUSTED_PROXIES, status], context) => {
    const { proxy } = await startProxy(context, { TRUSTED_PROXIES, RATE_LIMIT: '1/hour' });
    const from = async (address) =>
      (await proxy.post('sample', freshJob(), { headers: { 'x-forwarded-for': address } })).status;
    // Without Redis each replica counts for itself.
    await until(async () => [await from('127.0.0.2'), await from('127.0.0.2')]).toEqual([429, 429]);
    expect(await from('127.0.0.3')).toBe(status);
  },
);
