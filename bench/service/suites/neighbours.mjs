// Light jobs beside heavy ones: they must not wait for them, and the heavy ones must still finish.
import { figure, printTable } from '../../harness.mjs';
import { newBakes, newSamples } from '../bodies.mjs';
import { drive, latencies } from '../driver.mjs';
import { startOurs } from '../servers.mjs';

const SECONDS = 6;

/**
 * Each client sends its next heavy job as soon as it has any answer to the last.
 * @type {(url: string, clients: number, signal: AbortSignal) => Promise<{finished: number, refused: number}>}
 */
async function keepBusy(url, clients, signal) {
  const body = newBakes(200, { maxError: 1e-5, precision: 'float64' });
  const counts = { finished: 0, refused: 0 };
  const client = async () => {
    while (!signal.aborted) {
      const reply = await fetch(`${url}/v1/bake`, { method: 'POST', body: body(), signal: AbortSignal.any([signal]) });
      await reply.arrayBuffer();
      if (!reply.ok && reply.status !== 503) throw new Error(`A heavy job got a ${reply.status}.`);
      counts[reply.ok ? 'finished' : 'refused']++;
    }
  };
  const unlessAborted = (error) => signal.aborted || Promise.reject(error);
  await Promise.all(Array.from({ length: clients }, () => client().catch(unlessAborted)));
  return counts;
}

/** @returns {Promise<void>} */
export default async function neighbours() {
  const ours = await startOurs({ WORKERS: '2' });
  const light = (seconds) => drive(`${ours.url}/v1/sample`, newSamples(), { seconds, connections: 1 });
  await light(2);
  const rows = [];
  for (const clients of [0, 2, 20, 200, 300]) {
    const stop = new AbortController();
    const heavy = keepBusy(ours.url, clients, stop.signal);
    const run = await light(SECONDS);
    stop.abort();
    const { finished, refused } = await heavy;
    rows.push([clients, ...latencies([run]), figure(finished), figure(refused)]);
  }
  printTable(
    `Light jobs, one at a time, for ${SECONDS} s beside clients that bake 200 points to 1e-5 without pause; 2 workers`,
    ['Heavy clients', 'p50', 'p99', 'Heavy jobs finished', 'Refused'],
    rows,
  );
  await ours.stop();
}
