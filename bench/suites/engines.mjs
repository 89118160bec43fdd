// The players on their own runtimes. Each program plays one bake at the same times, in order as a game does, and prints
// {nanoseconds, poses}: the time of one lookup in each round, and a position and a quaternion for each time.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Quaternion, Vector3 } from 'three';
import { extract, render, sample } from '../../dist/index.js';
import { BakePlayer } from '../../dist/player/index.js';
import { hasGodot, startGodot } from '../../test/players/support/godot.mjs';
import { buildC, buildCSharp, findProgram } from '../../test/players/support/runtimes.mjs';
import { figure, printTable, race, ratios, spread, times } from '../harness.mjs';

const LOOKUPS = 5000;
const MAX_ERROR = 0.001;
const MAX_ANGLE_ERROR = 0.002;

/** @type {(name: string) => string} */
const program = (name) => fileURLToPath(new URL(`../players/${name}`, import.meta.url));

const level = readFileSync(new URL('../../examples/level.tscn', import.meta.url), 'utf8');
const { paths } = await extract({ files: [{ name: 'level.tscn', text: level }] });
const { curve, orientation, length } = paths.find(({ name }) => name.endsWith('Track'));
const motion = {
  curve,
  timing: { type: 'constant', speed: 1 },
  orientation: { ...orientation, maxAngleError: MAX_ANGLE_ERROR },
};
const { bytes } = await render('bake', { ...motion, maxError: MAX_ERROR, format: 'binary', precision: 'packed' });
const moments = Float64Array.from(times(LOOKUPS, (i) => (length * (i + 0.5)) / LOOKUPS));
const truth = sample({ ...motion, at: { times: [...moments] } });
const files = { '0.mtbl': bytes, '0.times': new Uint8Array(moments.buffer) };

/** @typedef {{nanoseconds: number[], poses: ArrayLike<number>}} Result */

/** @type {(name: string, result: Result) => string[]} */
function rowOf(name, { nanoseconds, poses }) {
  const gaps = times(LOOKUPS, (i) =>
    new Vector3().fromArray(poses, 7 * i).distanceTo(new Vector3().fromArray(truth.position, 3 * i)),
  );
  const angles = times(LOOKUPS, (i) =>
    new Quaternion()
      .fromArray(poses, 7 * i + 3)
      .normalize()
      .angleTo(new Quaternion().fromArray(truth.rotation, 4 * i)),
  );
  return [name, spread(nanoseconds, ' ns'), ...[gaps, angles].map((errors) => Math.max(...errors).toPrecision(2))];
}

/** @type {() => Result} */
function inJavaScript() {
  const player = new BakePlayer(bytes);
  const [position, rotation, poses] = [3, 4, 7 * LOOKUPS].map((size) => new Float64Array(size));
  const play = () => {
    for (let i = 0; i < LOOKUPS; i++) {
      poses.set(player.positionAt(moments[i], position), 7 * i);
      poses.set(player.rotationAt(moments[i], rotation), 7 * i + 3);
    }
  };
  return { nanoseconds: race({ play }, times(10, Number)).play.map((micro) => (1000 * micro) / LOOKUPS), poses };
}

const rows = [rowOf('JavaScript, in Node', inJavaScript())];
const folder = mkdtempSync(join(tmpdir(), 'motion-tables-'));
for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
const COMPILED = [
  ['C, with gcc -O2', 'gcc', () => buildC(program('lookups.c'), folder, ['-O2'])],
  ['C#, in Mono', 'mcs', () => buildCSharp([program('Lookups.cs')], folder)],
];
for (const [name, compiler, build] of COMPILED)
  if (findProgram(compiler)) rows.push(rowOf(name, JSON.parse(await (await build())(folder))));
rmSync(folder, { recursive: true });

let note = 'Some runtimes are missing. .ci/install-players installs them.';
if (hasGodot) {
  const godot = await startGodot();
  const { results, errors } = await godot.run(program('followers.gd'), { ...files, 'level.tscn': level });
  await godot.stop();
  if (errors.length > 0) throw new Error(errors.join('\n'));
  const [ours, theirs] = results;
  rows.push(rowOf('Godot: MotionFollower3D', ours), rowOf('Godot: PathFollow3D', theirs));
  if (rows.length === 5)
    note = `The add-on has ${spread(ratios(theirs.nanoseconds, ours.nanoseconds), '×')} PathFollow3D's speed.`;
}

printTable(
  `Position and rotation on a track of length ${figure(length)}, baked to ${MAX_ERROR} and ${MAX_ANGLE_ERROR} rad`,
  ['Player', 'One lookup', 'Error', 'Angle error'],
  rows,
);
console.log(`\n${note}`);
