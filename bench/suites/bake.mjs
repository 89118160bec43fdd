// Baking a wandering track with rotations, against three.js at 30 keys a second.
import { bake, fit, measure, render, sample } from '../../dist/index.js';
import { BakePlayer } from '../../dist/player/index.js';
import { bakeWithThree, FPS, KEY_WIDTH, SPEED, wanderingPoints } from '../baselines/three-bake.mjs';
import { figure, printTable, race, ratios, seededRandom, spread, times, verdict } from '../harness.mjs';

const timing = { type: 'constant', speed: SPEED };
const WORK = {
  'linear, 0.01': { maxError: 0.01 },
  'cubic, 0.01': { maxError: 0.01, interpolation: 'cubic' },
  [`${FPS} fps`]: { fps: FPS },
};

/**
 * The largest distance between a bake as it plays and the true position, at the same share of the duration.
 * @param {object} curve
 * @param {object} table
 * @returns {number}
 */
function playedError(curve, table) {
  const player = new BakePlayer(table);
  const count = 5 * table.time.length + 3;
  const { position } = sample({ curve, at: { count }, fields: ['position'] });
  const played = [0, 0, 0];
  return times(count, (row) => {
    player.positionAt((player.end * row) / (count - 1), played);
    return Math.hypot(...played.map((value, axis) => value - position[3 * row + axis]));
  }).reduce((a, b) => Math.max(a, b));
}

/** @type {(keys: Float32Array) => { time: Float32Array, position: Float32Array }} */
const tableOf = (keys) => ({
  time: keys.filter((_, i) => i % KEY_WIDTH === 0),
  position: keys.filter((_, i) => i % KEY_WIDTH >= 1 && i % KEY_WIDTH <= 3),
});

const [rows, fits] = [[], []];
for (const size of [20, 200, 2000]) {
  const random = seededRandom(size);
  const curves = times(Math.ceil(1000 / size), () => ({ type: 'catmullRom', points: wanderingPoints(random, size) }));
  const requestOf = (curve, keys) => ({ curve, timing, orientation: {}, ...keys });
  const { three, fitting, measuring, ...ours } = race(
    {
      three: ({ points }) => bakeWithThree(points),
      fitting: (curve) => fit({ curve }),
      measuring: (curve) => measure({ curve }),
      ...Object.fromEntries(
        Object.entries(WORK).map(([name, keys]) => [name, (curve) => bake(requestOf(curve, keys))]),
      ),
    },
    curves,
    { rounds: 15 },
  );
  const milliseconds = (values) =>
    spread(
      values.map((value) => value / 1000),
      ' ms',
    );
  const [curve] = curves;
  const theirs = bakeWithThree(curve.points);
  const theirError = figure(playedError(curve, tableOf(theirs)));
  rows.push([
    size,
    'three.js',
    milliseconds(three),
    theirs.length / KEY_WIDTH,
    theirs.byteLength,
    '',
    theirError,
    '',
    '',
    '',
  ]);
  for (const [name, keys] of Object.entries(WORK)) {
    const request = requestOf(curve, keys);
    const bytesIn = async (precision) =>
      (await render('bake', { ...request, format: 'binary', precision })).bytes.length;
    const result = bake(request);
    const gain = ratios(three, ours[name]);
    const sizes = [result.count, await bytesIn('float32'), await bytesIn('packed')];
    const error = playedError(curve, result).toPrecision(2);
    rows.push([
      size,
      name,
      milliseconds(ours[name]),
      ...sizes,
      error,
      spread(gain, '×'),
      verdict(gain, 1),
      verdict(gain, 5),
    ]);
  }
  fits.push([size, milliseconds(fitting), fit({ curve }).breaks.length - 1, spread(ratios(fitting, measuring), '×')]);
}

printTable(
  'A bake with rotations of a new Catmull-Rom track, against three.js',
  ['Points', 'Bake', 'Time', 'Keys', 'float32 bytes', 'Packed bytes', 'Error', 'Speed', 'Floor', 'Goal'],
  rows,
);
printTable('The default fit of the same tracks', ['Points', 'Time', 'Pieces', 'Over measure'], fits);
