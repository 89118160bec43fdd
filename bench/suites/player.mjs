import { CatmullRomCurve3, Vector3 } from 'three';
import { fit, sample } from '../../dist/index.js';
import { FitPlayer } from '../../dist/player/index.js';
import { figure, printTable, race, randomPoints, ratios, seededRandom, spread, times, verdict } from '../harness.mjs';

const LOOKUPS = 100_000;
const random = seededRandom(1);
const points = randomPoints(random, 20);
const curve = { type: 'catmullRom', points, parameterRange: [0, 1] };
// As many pieces as three.js has chords.
const player = new FitPlayer(fit({ curve, intervals: 200 }));
const theirs = new CatmullRomCurve3(points.map((point) => new Vector3(...point)));

function ours(fractions) {
  let sum = 0;
  for (let i = 0; i < fractions.length; i++) sum += player.parameterAt(fractions[i] * player.end);
  return sum;
}

function three(fractions) {
  let sum = 0;
  for (let i = 0; i < fractions.length; i++) sum += theirs.getUtoTmapping(fractions[i]);
  return sum;
}

const ORDERS = { 'At random': times(LOOKUPS, random), 'In order': times(LOOKUPS, (i) => i / LOOKUPS) };

const rows = Object.entries(ORDERS).map(([order, list]) => {
  const results = race({ ours, three }, [Float64Array.from(list)], { rounds: 41, warmUps: 10 });
  const cells = Object.entries({ ours, three }).flatMap(([name, lookUp]) => {
    const { distance, length } = sample({ curve, at: { parameters: list.map((fraction) => lookUp([fraction])) } });
    const error = list.reduce((worst, fraction, i) => Math.max(worst, Math.abs(distance[i] / length - fraction)), 0);
    return [
      spread(
        results[name].map((microseconds) => (1000 * microseconds) / LOOKUPS),
        ' ns',
      ),
      figure(error),
    ];
  });
  const gain = ratios(results.three, results.ours);
  return [order, ...cells, spread(gain, '×'), verdict(gain, 5)];
});

printTable(
  'One lookup in an even fit, against getUtoTmapping',
  ['Lookups', 'Ours', 'Error', 'three.js', 'Error', 'Speed', 'Floor'],
  rows,
);
