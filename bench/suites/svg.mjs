import paper from 'paper';
import { svgPathProperties } from 'svg-path-properties';
import { evenPositions, spacingError } from '../accuracy.mjs';
import { figure, median, printTable, race, randomPoints, ratios, seededRandom, spread, times } from '../harness.mjs';

paper.setup([1, 1]);

const evenly = (length, pointAt) =>
  times(1000, (i) => pointAt(Math.min(length, (length * i) / 999))).flatMap(({ x, y }) => [x, y]);

const RIVALS = {
  ours: (curve) => evenPositions(curve),
  'svg-path-properties': ({ d }) => {
    const path = new svgPathProperties(d);
    return evenly(path.getTotalLength(), (distance) => path.getPointAtLength(distance));
  },
  'paper.js': ({ d }) => {
    const path = new paper.Path({ pathData: d, insert: false });
    return evenly(path.length, (distance) => path.getPointAt(distance) ?? path.lastSegment.point);
  },
};

const random = seededRandom(1);
const pairs = (count) =>
  randomPoints(random, count, 2)
    .flat()
    .map((value) => value.toFixed(3))
    .join(' ');
const WORK = {
  '8 cubics': () => `M${pairs(1)}C${pairs(24)}`,
  '2 each of line, quadratic, cubic and arc': () =>
    `M${pairs(1)}${times(2, () => `L${pairs(1)}Q${pairs(2)}C${pairs(3)}A80 60 20 0 1 ${pairs(1)}`).join('')}`,
};

const rows = Object.entries(WORK).flatMap(([work, makePath]) => {
  const curves = times(15, () => ({ type: 'svg', d: makePath() }));
  // So few paths would leave our code cold; the rivals loop a thousand times in each call.
  for (let i = 0; i < 200; i++) curves.forEach(RIVALS.ours);
  const results = race(RIVALS, curves, { rounds: 9, warmUps: 2 });
  return Object.entries(RIVALS).map(([name, run]) => [
    work,
    name,
    spread(results[name], ' µs'),
    figure(median(curves.map((curve) => spacingError(curve, run(curve), 2)))),
    name === 'ours' ? '' : spread(ratios(results[name], results.ours), '×'),
  ]);
});

printTable('1,000 even points on a new SVG path', ['Path', 'Library', 'Time', 'Error', 'Our speed'], rows);
