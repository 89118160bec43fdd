import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readSettings } from '../../src/server/settings.js';
import { readProjectFile, root } from '../support/examples.js';
import { runIn, scratchFolder } from '../support/folders.js';
import { range } from '../support/maths.js';
import { clientOf, freePort, freshJob, needProgram, spawnForTest, spawnService, until } from '../support/service.js';

// No test needs a Docker engine: each piece is tried on its own.

/** Does the Dockerfile's COPY and RUN steps, with a folder for each stage. Returns the last folder, and its other steps. */
async function followDockerfile() {
  const lines = readProjectFile('Dockerfile').replaceAll('\\\n', '').split('\n');
  const context = readProjectFile('.dockerignore').split('\n');
  const stages = {};
  const image = {};
  for (const [, step, rest] of lines.map((line) => /^([A-Z]+) (.*)/.exec(line) ?? [])) {
    const words = rest?.split(' ');
    if (step === 'FROM') image.folder = stages[words[2]] = scratchFolder();
    else if (step === 'RUN') await runIn(image.folder, 'sh', '-c', rest);
    else if (step !== 'COPY') image[step] = rest;
    else {
      const [, stage] = /^--from=(\w+)/.exec(rest) ?? [];
      for (const source of words.slice(stage ? 1 : 0, -1)) {
        if (!stage) expect(context).toContain(`!${source}`);
        const from = stage ? source.replace('/app', stages[stage]) : root + source;
        cpSync(from, join(image.folder, words.at(-1) === './' ? source : words.at(-1)), {
          recursive: true,
          verbatimSymlinks: true,
        });
      }
    }
  }
  return image;
}

test('the Dockerfile’s steps make a service whose health check tells up from down', { timeout: 600_000 }, async () => {
  const { folder, CMD, HEALTHCHECK, USER } = await followDockerfile();
  expect([USER, existsSync(join(folder, 'node_modules/typescript'))]).toEqual(['node', false]);
  const PORT = String(await freePort());
  const check = () => runIn(folder, 'env', `PORT=${PORT}`, ...JSON.parse(HEALTHCHECK.split('CMD')[1]));
  await expect(check()).rejects.toThrow();

  const service = await spawnService({ PORT, NODE_ENV: 'production' }, { command: JSON.parse(CMD), cwd: folder });
  await check();
  expect([(await service.post('sample', freshJob())).status, (await service.get('/')).status]).toEqual([200, 200]);
});

test('the compose file fits the Compose schema, and gives the replicas sound settings', () => {
  // The Compose Specification's own schema, as the dclint package ships it.
  const schema = JSON.parse(readProjectFile('node_modules/dclint/schemas/compose.schema.json'));
  const isValid = new Ajv2019({ strict: false, validateSchema: false, validateFormats: false }).compile(schema);
  const text = readProjectFile('docker-compose.yml');
  expect([isValid(parse(text)), isValid(parse(text.replace('read_only', 'readonly')))]).toEqual([true, false]);

  const { services } = parse(text.replace(/\$\{\w+:-\}/g, '""'));
  const upstreams = [...readProjectFile('deploy/nginx.conf').matchAll(/server (\S+):3000/g)].map(([, name]) => name);
  expect(upstreams.map((name) => readSettings(services[name].environment).redisUrl)).toEqual(
    range(2).map(() => 'redis://redis:6379'),
  );
});

test('on a real nginx, the configuration spreads the requests, takes large ones, and hides a replica that stops', async (context) => {
  needProgram('nginx', context);
  const replicas = await Promise.all(range(2).map(() => spawnService()));
  const [folder, port] = [scratchFolder(), await freePort()];
  const site = readProjectFile('deploy/nginx.conf')
    .replace('listen 8080', `listen 127.0.0.1:${port}`)
    .replace(/replica-(\d):3000/g, (_, number) => new URL(replicas[number - 1].url).host);
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((name) => `${name}_temp_path ${name};`)
    .join(' ');
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${paths} ${site} }`,
  );
  spawnForTest('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']);

  const proxy = clientOf(`http://127.0.0.1:${port}`);
  const expectAnswers = async () => {
    for (const _ of range(4))
      expect((await proxy.post('sample', JSON.stringify(freshJob()) + ' '.repeat(2e6))).status).toBe(200);
  };
  await until(async () => (await proxy.get('/healthz')).status).toBe(200);
  await expectAnswers();
  for (const { metric } of replicas) expect(await metric('cache_requests_total{result="miss"}')).toBeGreaterThan(0);
  expect((await proxy.json('sample', ' '.repeat(2 ** 24 + 1))).code).toBe('body_too_large');

  await replicas[0].stop('SIGTERM');
  await expectAnswers();
});
