import { measure } from '../../dist/index.js';
import { evenPositions } from '../accuracy.mjs';
import { figure, median, printTable, race, randomPoints, seededRandom, sink, spread, times } from '../harness.mjs';
import { geometryOf, locator, pathOf } from '../internals.mjs';

const random = seededRandom(1);
const curveOf = (size) => ({ type: 'catmullRom', points: randomPoints(random, size) });
const QUERIES = 1_000_000;

/** What a value keeps alive, in bytes. */
function bytesHeld(make) {
  const used = () => {
    globalThis.gc();
    globalThis.gc();
    return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
  };
  sink.last = undefined;
  const before = used();
  sink.last = make();
  return used() - before;
}

const SIZES = [1000, 10_000, 100_000];
const curves = SIZES.map(curveOf);
const few = { rounds: 7, warmUps: 2 };
const building = race({ ...curves.map((curve) => () => measure({ curve })) }, [0], few);
const paths = curves.map((curve) => pathOf(geometryOf(curve)));

/** Nanoseconds for one query on each path, asked in blocks as `sample` asks them. */
function queryCosts(fractionAt) {
  const rivals = paths.map((path) => {
    const locate = locator(path, 1000);
    const blocks = times(QUERIES / 1000, (block) =>
      Float64Array.from(times(1000, (i) => fractionAt(1000 * block + i) * path.length)),
    );
    return () => blocks.forEach(locate);
  });
  return Object.values(race({ ...rivals }, [0], few)).map((rounds) =>
    rounds.map((microseconds) => (1000 * microseconds) / QUERIES),
  );
}

const queries = [queryCosts((i) => i / QUERIES), queryCosts(random)];
printTable(
  'Growth with the control points (Catmull-Rom)',
  ['Points', '`measure`, for each point', 'Memory, for each point', 'One query, in order', 'One query, at random'],
  SIZES.map((size, i) => [
    figure(size),
    spread(
      building[i].map((microseconds) => microseconds / size),
      ' µs',
    ),
    `${figure(bytesHeld(() => pathOf(geometryOf(curves[i]))) / size)} B`,
    ...queries.map((costs) => `${spread(costs[i], ' ns')} (${figure(median(costs[i]) / median(costs[0]))}×)`),
  ]),
);

const ROWS = [10_000, 100_000, 1_000_000];
const curve = curveOf(20);
const sampling = race({ ...ROWS.map((count) => () => evenPositions(curve, count)) }, [0]);
printTable(
  'Growth with the rows (Catmull-Rom through 20 points)',
  ['Rows', '`sample`, for each row', 'Memory, for each row'],
  ROWS.map((count, i) => [
    figure(count),
    spread(
      sampling[i].map((microseconds) => (1000 * microseconds) / count),
      ' ns',
    ),
    `${figure(bytesHeld(() => evenPositions(curve, count)) / count)} B`,
  ]),
);
