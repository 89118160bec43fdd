import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, test, vi } from 'vitest';
import { root } from '../support/examples.js';
import { endlessJob, freshJob, serviceForTest, spawnService, UNLIMITED, until } from '../support/service.js';

/** Sends a request whose client can hang up. */
function sendAndHold(service, body) {
  const controller = new AbortController();
  const reply = service.post('sample', body, { signal: controller.signal }).catch(() => 'hung up');
  return { reply, hangUp: () => controller.abort() };
}

test('a heavy job holds up neither health checks, nor cache hits, nor small jobs while a worker is free', async () => {
  const service = await spawnService({ ...UNLIMITED, WORKERS: '2' });
  const known = freshJob();
  sendAndHold(service, endlessJob());
  await until(() => service.metric('workers_busy')).toBe(1);
  expect((await service.post('sample', known)).status).toBe(200);

  sendAndHold(service, endlessJob());
  await until(() => service.metric('workers_busy')).toBe(2);
  expect((await service.get('/healthz')).status).toBe(200);
  expect((await service.post('sample', known)).headers.get('x-cache')).toBe('hit');
});

test('a full queue answers 503, and a client that hangs up frees its place, waiting or running', async () => {
  const service = await spawnService({ ...UNLIMITED, QUEUE_SIZE: '1' });
  const running = sendAndHold(service, endlessJob());
  await until(() => service.metric('workers_busy')).toBe(1);
  const waiting = sendAndHold(service, endlessJob());
  await until(() => service.metric('queue_length')).toBe(1);

  const refused = await service.post('sample', freshJob());
  expect([refused.status, refused.headers.get('retry-after'), (await refused.json()).code]).toEqual([
    503,
    '1',
    'overloaded',
  ]);

  waiting.hangUp();
  await until(() => service.metric('queue_length')).toBe(0);
  const next = service.post('sample', freshJob());
  await until(() => service.metric('queue_length')).toBe(1);
  running.hangUp();
  expect((await next).status).toBe(200);
});

test('shared work goes on while any of its clients waits', async () => {
  const service = await serviceForTest(UNLIMITED);
  const blocker = sendAndHold(service, endlessJob());
  await until(() => service.pool.busy).toBe(1);
  const job = freshJob();
  const leaver = sendAndHold(service, job);
  await until(() => service.pool.queued).toBe(1);
  const stayer = service.post('sample', job);
  await service.get('/healthz');
  leaver.hangUp();
  await leaver.reply;
  blocker.hangUp();
  expect((await stayer).status).toBe(200);
});

test('small jobs that queue share trips to a worker, and a heavy one among them holds up no other', async () => {
  const service = await serviceForTest(UNLIMITED);
  const blocker = sendAndHold(service, endlessJob());
  await until(() => service.pool.busy).toBe(1);
  sendAndHold(service, endlessJob());
  await until(() => service.pool.queued).toBe(1);
  const small = [freshJob(), freshJob(), freshJob()];
  const replies = small.map((job) => service.json('sample', job));
  await until(() => service.pool.queued).toBe(4);

  const run = vi.spyOn(service.pool.threads, 'run');
  blocker.hangUp();
  expect((await Promise.all(replies)).map(({ position }) => position)).toEqual(small.map(({ curve }) => curve.points));
  expect(run.mock.calls.map(([kind]) => kind)).toEqual(['runLight', 'run']);
});

test('a job past its deadline is a 504, and its worker is stopped without being killed', async () => {
  const service = await serviceForTest({ ...UNLIMITED, MAX_JOB_SECONDS: '1' });
  const [thread] = service.pool.threads.piscina.threads;
  expect(await service.json('sample', endlessJob())).toMatchObject({ status: 504, code: 'deadline_exceeded' });
  expect((await service.post('sample', freshJob())).status).toBe(200);
  expect(service.pool.threads.piscina.threads).toEqual([thread]);
});

test('a worker that dies costs one request, and is replaced', async () => {
  const service = await serviceForTest(UNLIMITED);
  const doomed = service.json('sample', endlessJob());
  await until(() => service.pool.busy).toBe(1);
  const queued = service.post('sample', freshJob());
  await until(() => service.pool.queued).toBe(1);
  await service.pool.threads.piscina.threads[0].terminate();
  expect(await doomed).toMatchObject({ status: 500, code: 'internal_error' });
  expect((await queued).status).toBe(200);
  expect((await service.post('sample', freshJob())).status).toBe(200);
});

test('SIGTERM turns /readyz red, turns new jobs away, finishes those in flight, and exits', async () => {
  const service = await spawnService();
  expect((await service.get('/readyz')).status).toBe(200);
  // A request whose body has not come yet stays in flight for as long as the test likes.
  const slow = request(`${service.url}/v1/sample`, { method: 'POST', headers: { expect: '100-continue' } });
  const reply = new Promise((resolve) => slow.on('response', resolve));
  await new Promise((resolve) => slow.on('continue', resolve));

  service.child.kill('SIGTERM');
  await until(async () => (await service.get('/readyz')).status).toBe(503);
  await until(async () => (await service.json('sample', freshJob())).code).toBe('shutting_down');
  expect((await service.get('/healthz')).status).toBe(200);

  slow.end(JSON.stringify({ ...freshJob(), at: { count: 300_000 } }));
  expect((await json(await reply)).position.length).toBe(300_000);
  expect(await service.exited).toEqual([0, null]);
});

test('SIGTERM to `npm start` reaches the service', async () => {
  const service = await spawnService(
    { HOME: process.env.HOME },
    { command: ['npm', 'start', '--ignore-scripts'], cwd: root },
  );
  service.child.kill('SIGTERM');
  expect(await service.exited).toEqual([0, null]);
  expect(service.lines.join()).toMatch(/Stopping on SIGTERM/);
});
