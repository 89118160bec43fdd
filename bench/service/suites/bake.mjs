// A small bake over HTTP, against a plain Fastify route that bakes with three.js.
import { figure, median, printTable } from '../../harness.mjs';
import { newBakes } from '../bodies.mjs';
import { compare } from '../driver.mjs';
import { startOurs, startRival } from '../servers.mjs';

/** @returns {Promise<void>} */
export default async function bake() {
  const [ours, rival] = await Promise.all([startOurs({ WORKERS: '2' }), startRival()]);
  const three = 'Fastify with three.js, 30 keys a second';
  const onOurs = { server: ours, path: '/v1/bake', against: three, floor: 1 };
  const cases = [
    { name: three, server: rival, path: '/bake', body: newBakes(20, { fps: 30 }) },
    { ...onOurs, name: '`maxError` 0.01, linear', body: newBakes(20, { maxError: 0.01 }) },
    { ...onOurs, name: '`maxError` 0.01, cubic', body: newBakes(20, { maxError: 0.01, interpolation: 'cubic' }) },
    { ...onOurs, name: '`fps: 30`', body: newBakes(20, { fps: 30 }) },
  ];
  const title = 'A track of 20 points with rotations, as float32, every curve new, 16 connections, 2 workers';
  await compare(title, cases, { rounds: 5, seconds: 1 });

  const rows = [];
  for (const { name, server, path, body } of cases) {
    const sizes = [];
    for (let i = 0; i < 21; i++) {
      const reply = await fetch(server.url + path, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: body(),
      });
      sizes.push((await reply.arrayBuffer()).byteLength);
    }
    rows.push([name, figure(median(sizes))]);
  }
  printTable('The replies', ['Work', 'Bytes'], rows);
  await Promise.all([ours.stop(), rival.stop()]);
}
