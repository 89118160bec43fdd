// `sample` over HTTP, against plain Fastify routes.
import { newSamples } from '../bodies.mjs';
import { compare, post } from '../driver.mjs';
import { startOurs, startRival } from '../servers.mjs';

/** @returns {Promise<void>} */
export default async function throughput() {
  const [ours, rival] = await Promise.all([startOurs({ WORKERS: '2' }), startRival()]);
  const repeated = newSamples()();
  await post(`${rival.url}/ready`, await post(`${ours.url}/v1/sample`, repeated), 'PUT');
  const [three, ready] = ['Fastify with three.js', 'Fastify with ready bytes'];
  const sample = { server: ours, path: '/v1/sample', against: three };
  await compare(
    '1,000 positions on a Catmull-Rom through 20 points, 16 connections, 2 workers',
    [
      { name: three, server: rival, path: '/three', body: newSamples() },
      { ...sample, name: 'Every curve new, JSON', body: newSamples(), floor: 1.3 },
      { ...sample, name: 'Every curve new, binary', body: newSamples({ format: 'binary' }), floor: 3 },
      { ...sample, name: 'Every curve new, `decimals: 4`', body: newSamples({ decimals: 4 }) },
      { name: ready, server: rival, path: '/ready', body: repeated },
      { ...sample, name: 'Cache hit', body: repeated, against: ready, floor: 0.8 },
    ],
    { rounds: 5, seconds: 1 },
  );
  await Promise.all([ours.stop(), rival.stop()]);
}
