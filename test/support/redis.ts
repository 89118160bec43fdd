import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { onTestFinished } from 'vitest';
import { scratchFolder } from './folders.js';
import { freePort, needProgram, spawnForTest, until } from './service.js';

/** A Redis of the test's own, and a client of it. */
export async function startRedis(context, { port, password } = {}) {
  needProgram('redis-server', context);
  port ??= await freePort();
  const options = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--dir', scratchFolder()];
  const server = spawnForTest('redis-server', [...options, '--requirepass', password ?? '']);
  await until(() => server.lines.join()).toMatch(/Ready to accept/);
  const client = new Redis({ host: '127.0.0.1', port, password }).on('error', () => {});
  onTestFinished(() => client.disconnect());
  return { ...server, port, client, url: `redis://127.0.0.1:${port}` };
}

/** Passes connections on to `relay.port`, and holds what they send for `relay.delay` ms. The test may change both. */
export async function startRelay(port) {
  const relay = { port, delay: 0, sent: '' };
  const server = createServer((near) => {
    const far = connect(relay.port, '127.0.0.1');
    let due = Promise.resolve();
    near.on('data', (bytes) => {
      relay.sent += bytes;
      due = Promise.all([due, sleep(relay.delay)]).then(() => far.write(bytes));
    });
    far.pipe(near);
    near.on('error', () => {}).on('close', () => far.destroy());
    far.on('error', () => {}).on('close', () => near.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return Object.assign(relay, { url: `redis://127.0.0.1:${server.address().port}` });
}
