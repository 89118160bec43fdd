import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { readProjectFile } from '../support/examples.js';
import { range } from '../support/maths.js';
import { freePort, freshJob, needProgram, spawnForTest, spawnService, until } from '../support/service.js';

async function startRedis(port) {
  const redis = spawnForTest('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', '']);
  await until(() => redis.lines.join()).toMatch(/Ready to accept/);
  return redis;
}

async function startReplicas(context, environment = {}) {
  needProgram('redis-server', context);
  const port = await freePort();
  const redis = await startRedis(port);
  const replicas = await Promise.all(
    range(2).map(() => spawnService({ REDIS_URL: `redis://127.0.0.1:${port}`, ...environment })),
  );
  return { port, redis, replicas };
}

async function sharesWork([first, second]) {
  const job = freshJob();
  await first.json('sample', job);
  return (await second.post('sample', job)).headers.get('x-cache') === 'hit';
}

test('replicas share results and curves, under keys that carry the version', async (context) => {
  const {
    port,
    replicas: [first, second],
  } = await startReplicas(context);
  const job = { ...freshJob(), format: 'binary' };
  const [computed, shared] = [await first.post('sample', job), await second.post('sample', job)];
  expect([shared.headers.get('x-cache'), shared.headers.get('content-type')]).toEqual([
    'hit',
    'application/octet-stream',
  ]);
  expect(await shared.arrayBuffer()).toEqual(await computed.arrayBuffer());

  const { hash, length } = await first.json('sample', freshJob());
  expect((await second.json('measure', { curve: { type: 'ref', hash } })).length).toBe(length);

  const keys = execFileSync('redis-cli', ['-p', String(port), 'keys', '*'], { encoding: 'utf8' })
    .trim()
    .split('\n');
  const prefix = `motion-tables:${JSON.parse(readProjectFile('package.json')).version}:`;
  expect(keys.map((key) => key.slice(0, prefix.length))).toEqual(range(5).map(() => prefix));
});

test('replicas share a rate limit', async (context) => {
  const { replicas } = await startReplicas(context, { RATE_LIMIT: '3/hour' });
  const statuses = [];
  for (const i of range(5)) statuses.push((await replicas[i % 2].post('sample', freshJob())).status);
  expect(statuses).toEqual([200, 200, 200, 429, 429]);
});

test.for(['stops', 'stalls'])(
  'when Redis %s requests succeed, and sharing resumes when it returns',
  async (failure, context) => {
    const { port, redis, replicas } = await startReplicas(context, { RATE_LIMIT: '100000' });
    if (failure === 'stops') await redis.stop();
    else redis.child.kill('SIGSTOP');

    const job = freshJob();
    for (const replica of replicas) {
      expect((await replica.post('sample', freshJob())).status).toBe(200);
      // From here on no request waits for Redis at all.
      await until(() => replica.metric('redis_up')).toBe(0);
      expect((await replica.get('/readyz')).status).toBe(200);
    }
    const { hash } = await replicas[0].json('sample', job);

    if (failure === 'stops') await startRedis(port);
    else redis.child.kill('SIGCONT');
    await until(() => sharesWork(replicas)).toBe(true);
    // A curve first seen during the outage is shared when it is sent again.
    await replicas[0].post('sample', job);
    await until(async () => (await replicas[1].get(`/v1/curves/${hash}`)).status).toBe(200);
  },
);

test('a replica starts and stops without its Redis', async () => {
  const replica = await spawnService({ REDIS_URL: `redis://127.0.0.1:${await freePort()}` });
  expect((await replica.post('sample', freshJob())).status).toBe(200);
  replica.child.kill('SIGTERM');
  expect(await replica.exited).toEqual([0, null]);
});
