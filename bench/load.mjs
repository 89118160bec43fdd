// The service's benchmarks, on loopback: `npm run load`, or `npm run load -- throughput` for some of them.
import {
  figure,
  median,
  printTable,
  randomPoints,
  ratios,
  runSuites,
  seededRandom,
  spread,
  verdict,
} from './harness.mjs';
import { drive, everNew, ONE_BODY, post, startOurs, startRival } from './service/driver.mjs';

const ROUNDS = 5;
const latencies = (runs) => ['p50', 'p99'].map((key) => `${figure(median(runs.map((run) => run[key])))} ms`);

async function throughput() {
  const [two, one, rival] = [await startOurs({ WORKERS: '2' }), await startOurs({ WORKERS: '1' }), await startRival()];
  const [onTwo, onOne] = [two, one].map(({ url }) => `${url}/v1/sample`);
  await post(`${rival.url}/ready`, await post(onTwo, ONE_BODY), 'PUT');
  const [three, ready] = ['Fastify with three.js', 'Fastify with ready bytes'];
  const cases = [
    { name: three, url: `${rival.url}/three`, body: everNew() },
    { name: 'Every curve new, JSON', url: onTwo, body: everNew(), against: three, floor: 1.3 },
    { name: 'Every curve new, binary', url: onTwo, body: everNew({ format: 'binary' }), against: three, floor: 3 },
    { name: 'Every curve new, `decimals: 4`', url: onTwo, body: everNew({ decimals: 4 }), against: three },
    { name: 'Every curve new, JSON, 1 worker', url: onOne, body: everNew(), against: three },
    { name: 'Every curve new, binary, 1 worker', url: onOne, body: everNew({ format: 'binary' }), against: three },
    { name: ready, url: `${rival.url}/ready`, body: ONE_BODY },
    { name: 'Cache hit', url: onTwo, body: ONE_BODY, against: ready, floor: 0.8 },
  ];
  const runs = Object.fromEntries(cases.map(({ name }) => [name, []]));
  for (let round = -1; round < ROUNDS; round++) {
    for (const { name, url, body } of round % 2 === 0 ? cases : cases.toReversed()) {
      const run = await drive(url, body, { seconds: 3 });
      if (round >= 0) runs[name].push(run);
    }
  }
  const ratesOf = (name) => runs[name].map(({ rate }) => rate);
  printTable(
    '1,000 positions on a Catmull-Rom through 20 points, 16 connections, 2 workers',
    ['Work', 'Requests a second', 'p50', 'p99', 'Over the plain route', 'Floor'],
    cases.map(({ name, against, floor }) => {
      const gain = against && ratios(ratesOf(name), ratesOf(against));
      return [
        name,
        spread(ratesOf(name)),
        ...latencies(runs[name]),
        gain ? spread(gain, '×') : '',
        floor ? verdict(gain, floor) : '',
      ];
    }),
  );
  for (const server of [two, one, rival]) await server.stop();
}

async function neighbours() {
  const ours = await startOurs({ WORKERS: '2' });
  const small = (seconds) => drive(`${ours.url}/v1/sample`, everNew(), { seconds, connections: 1 });
  const points = randomPoints(seededRandom(2), 500);
  await small(2);
  const alone = await small(4);

  let isDone = false;
  const heavy = (async () => {
    for (let duration = 1; !isDone && duration < 1000; duration++) {
      const body = {
        curve: { type: 'catmullRom', points },
        timing: { type: 'sine', duration },
        maxError: 0.01,
        interpolation: 'cubic',
        orientation: {},
      };
      await post(`${ours.url}/v1/bake`, JSON.stringify(body));
    }
  })();
  const beside = await small(6);
  isDone = true;
  await heavy;
  printTable(
    'Small jobs, one at a time, 2 workers',
    ['The other worker', 'p50', 'p99'],
    [
      ['Idle', ...latencies([alone])],
      ['Baking 500 points with rotations, without pause', ...latencies([beside])],
    ],
  );
  await ours.stop();
}

async function known() {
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

async function memory() {
  const ours = await startOurs({ WORKERS: '2' });
  const body = everNew();
  const rows = [];
  for (let seconds = 0; seconds <= 120; seconds += 20) {
    if (seconds > 0) await drive(`${ours.url}/v1/sample`, body, { seconds: 20 });
    const metrics = await (await fetch(`${ours.url}/metrics`)).text();
    const mebibytes = (name) => `${Math.round(new RegExp(`^${name} (\\d+)`, 'm').exec(metrics)[1] / 2 ** 20)} MiB`;
    rows.push([`${seconds} s`, mebibytes('motion_tables_cache_bytes'), mebibytes('process_resident_memory_bytes')]);
  }
  printTable(
    'Memory under ever-new curves, with CACHE_BYTES at 256 MiB and 2 workers',
    ['After', 'Cached', 'Resident'],
    rows,
  );
  await ours.stop();
}

const SUITES = { throughput, neighbours, known, memory };
await runSuites(Object.keys(SUITES), (name) => SUITES[name]());
