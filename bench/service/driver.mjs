import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import autocannon from 'autocannon';
import { quantile, randomPoints, seededRandom } from '../harness.mjs';

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

async function start(script, args, environment) {
  const port = await freePort();
  const env = { PATH: process.env.PATH, PORT: String(port), ...environment };
  const child = spawn(process.execPath, [fileURLToPath(new URL(script, import.meta.url)), ...args], {
    env,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  process.on('exit', () => child.kill());
  const url = `http://127.0.0.1:${port}`;
  for (let attempt = 0; !(await fetch(url).catch(() => undefined)); attempt++) {
    if (attempt === 300) throw new Error(`${script} did not start.`);
    await sleep(100);
  }
  const stop = async () => {
    child.kill();
    await once(child, 'exit');
  };
  return { url, stop };
}

/** Neither side logs its requests. */
export const startOurs = (environment) => start('../../dist/cli.js', ['serve'], { LOG_LEVEL: 'warn', ...environment });
export const startRival = () => start('rival.mjs', [], {});

const random = seededRandom(1);
const request = (points, more) => ({
  curve: { type: 'catmullRom', points },
  at: { count: 1000 },
  fields: ['position'],
  ...more,
});
export const ONE_BODY = JSON.stringify(request(randomPoints(random, 20)));

/** Makes bodies with a curve that no one has seen. Only the first point is new, so that the client has little to do. */
export function everNew(more) {
  const halves = Array.from({ length: 256 }, () =>
    JSON.stringify(request(['?', ...randomPoints(random, 19)], more)).split('"?"'),
  );
  let count = 0;
  return () => halves[count++ % halves.length].join(JSON.stringify(randomPoints(random, 1)[0]));
}

/** autocannon decodes every reply as UTF-8, which on binary costs it more than the reply cost the server. */
function skipDecoding(client) {
  client.pipelinedRequests.addBody = () => {};
}

/** Posts `body`, or what it makes, for some seconds. Any reply other than 2xx fails the run. */
export async function drive(url, body, { seconds, connections = 16 }) {
  const bodies =
    typeof body === 'string' ? { body } : { requests: [{ setupRequest: (base) => ({ ...base, body: body() }) }] };
  const latencies = [];
  const run = autocannon({
    url,
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    connections,
    duration: seconds,
    setupClient: skipDecoding,
    ...bodies,
  });
  run.on('response', (_client, _status, _bytes, milliseconds) => latencies.push(milliseconds));
  const { non2xx, errors, duration } = await run;
  if (non2xx > 0 || errors > 0 || latencies.length === 0)
    throw new Error(`${url}: ${non2xx} replies other than 2xx, and ${errors} errors.`);
  return { rate: latencies.length / duration, p50: quantile(latencies, 0.5), p99: quantile(latencies, 0.99) };
}

export async function post(url, body, method = 'POST') {
  const reply = await fetch(url, { method, headers: { 'content-type': 'application/json' }, body });
  if (!reply.ok) throw new Error(`${url}: ${reply.status} ${await reply.text()}`);
  return reply.text();
}
