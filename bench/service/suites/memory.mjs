// Memory levels off once the cache is full.
import { printTable } from '../../harness.mjs';
import { newSamples } from '../bodies.mjs';
import { drive } from '../driver.mjs';
import { startOurs } from '../servers.mjs';

/** @returns {Promise<void>} */
export default async function memory() {
  const ours = await startOurs({ WORKERS: '2' });
  const body = newSamples();
  const rows = [];
  for (let seconds = 0; seconds <= 40; seconds += 8) {
    if (seconds > 0) await drive(`${ours.url}/v1/sample`, body, { seconds: 8 });
    const cached = Math.round((await ours.metric('motion_tables_cache_bytes')) / 2 ** 20);
    rows.push([`${seconds} s`, `${cached} MiB`, `${await ours.mebibytes()} MiB`]);
  }
  printTable(
    'Memory under ever-new curves, with CACHE_BYTES at 256 MiB and 2 workers',
    ['After', 'Cached', 'Resident'],
    rows,
  );
  await ours.stop();
}
