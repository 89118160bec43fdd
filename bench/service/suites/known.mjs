// One new query on a curve that the service has: its cost should not grow with the curve.
import { figure, printTable, randomPoints, seededRandom } from '../../harness.mjs';
import { drive, latencies, post } from '../driver.mjs';
import { startOurs } from '../servers.mjs';

/** @returns {Promise<void>} */
export default async function known() {
  const ours = await startOurs({ WORKERS: '1' });
  const random = seededRandom(3);
  const rows = [];
  for (const size of [1000, 10_000, 100_000]) {
    const curve = { type: 'catmullRom', points: randomPoints(random, size) };
    const { hash } = JSON.parse(await post(`${ours.url}/v1/measure`, JSON.stringify({ curve })));
    const body = () => JSON.stringify({ curve: { type: 'ref', hash }, at: { fractions: [random()] } });
    await drive(`${ours.url}/v1/sample`, body, { seconds: 3, connections: 1 });
    rows.push([size, await drive(`${ours.url}/v1/sample`, body, { seconds: 4, connections: 1 })]);
  }
  printTable(
    'One new query on a known curve, by `ref`, 1 worker',
    ['Control points', 'p50', 'p99', 'p50 over the smallest'],
    rows.map(([size, run]) => [figure(size), ...latencies([run]), `${figure(run.p50 / rows[0][1].p50)}×`]),
  );
  await ours.stop();
}
