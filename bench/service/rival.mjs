// What a team would write without this project: plain Fastify routes, in one thread.
import Fastify from 'fastify';
import { CatmullRomCurve3, Vector3 } from 'three';
import { bakeWithThree } from '../baselines/three-bake.mjs';

const app = Fastify();

app.post('/three', async ({ body: { curve, at } }) => {
  const spline = new CatmullRomCurve3(curve.points.map(([x, y, z]) => new Vector3(x, y, z)));
  return { length: spline.getLength(), position: spline.getSpacedPoints(at.count - 1).map(({ x, y, z }) => [x, y, z]) };
});

app.post('/bake', async ({ body: { curve } }, reply) =>
  reply.type('application/octet-stream').send(Buffer.from(bakeWithThree(curve.points).buffer)),
);

app.get('/metrics', async () => {
  const { user, system } = process.cpuUsage();
  return `process_cpu_seconds_total ${(user + system) / 1e6}\n`;
});

let ready = Buffer.alloc(0);
app.put('/ready', async ({ body }) => {
  ready = Buffer.from(JSON.stringify(body));
  return {};
});
app.post('/ready', async (_request, reply) => reply.type('application/json').send(ready));

console.log(`Server listening at ${await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT) })}`);
