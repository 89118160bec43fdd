// Drives every player alike. A driver reads 0.mtbl and 0.times (float64s), 1.mtbl and so on, and prints a line of JSON
// for each, whose members are in hexadecimal. It is {error}, or {numbers, markers} for each of the three modes and each time:
// - numbers: position (3), velocity (3), rotation facing the path (4) and the way of travel (4), and that one's angle;
// - markers: the names met since the time before, each with a ";" after it, and then a "|".

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BakePlayer, TableError } from '../../../src/player/index.js';
import { scratchFolder } from '../../support/folders.js';
import { rows } from '../../support/maths.js';
import { driver, has, useGodot } from './needs.js';
import { buildC, buildCSharp, SANITIZERS } from './runtimes.mjs';

export const MODES = ['clamp', 'loop', 'pingPong'];

const filesOf = (cases) =>
  Object.fromEntries(
    cases.flatMap(({ bytes, times }, i) => [
      [`${i}.mtbl`, bytes],
      [`${i}.times`, new Uint8Array(Float64Array.from(times).buffer)],
    ]),
  );

export function folderWith(cases) {
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(filesOf(cases))) writeFileSync(join(folder, name), bytes);
  return folder;
}

function decode({ error, numbers, markers }) {
  const text = (hex) => Buffer.from(hex, 'hex').toString();
  if (error) return { error: text(error) };
  const poses = rows(new Float64Array(Uint8Array.from(Buffer.from(numbers, 'hex')).buffer), 15).map((row) => ({
    position: row.slice(0, 3),
    velocity: row.slice(3, 6),
    rotation: row.slice(6, 10),
    travelling: row.slice(10, 14),
    angle: row[14],
  }));
  return { poses, markers: text(markers) };
}

export function playInTypeScript({ bytes, times }) {
  try {
    const player = new BakePlayer(bytes);
    const rotation = (...query) => (player.hasRotation ? player.rotationAt(...query) : [0, 0, 0, 1]);
    const frames = MODES.flatMap((mode) => times.map((time, i) => [mode, time, times[Math.max(i - 1, 0)]]));
    const poses = frames.map(([mode, time]) => ({
      position: player.positionAt(time, [0, 0, 0], mode),
      velocity: player.velocityAt(time, [0, 0, 0], mode),
      rotation: rotation(time, [], mode),
      travelling: rotation(time, [], mode, 'travel'),
      angle: player.hasRotation ? player.angleAt(time, mode, 'travel') : 0,
    }));
    const met = frames.map(([mode, time, before]) => player.markersBetween(before, time, mode));
    return { poses, markers: met.map((markers) => `${markers.map(({ name }) => `${name};`).join('')}|`).join('') };
  } catch (error) {
    if (error instanceof TableError) return { error: error.message };
    throw error;
  }
}

const compiled = (build) => async (cases) => {
  const folder = folderWith(cases);
  const printed = await (await build(folder))(folder);
  return printed.match(/.+/g).map((line) => decode(JSON.parse(line)));
};

/** Each with `play(cases)`, and the share of a number's size by which its own arithmetic may err. */
export function usePlayers() {
  const runGodot = useGodot();
  async function playInGodot(cases) {
    const { results, errors } = await runGodot('conformance.gd', filesOf(cases));
    // The engine itself remarks on text that is not UTF-8, and on a number with a huge exponent.
    const faults = errors.filter((line) => !/Unicode parsing error|Exponent too high|at: built_in_strtod/.test(line));
    if (faults.length > 0) throw new Error(faults.join('\n'));
    return results.map(decode);
  }
  const inC = (flags, language) => compiled((folder) => buildC(driver('conformance.c'), folder, flags, language));
  const inCSharp = compiled((folder) => buildCSharp([driver('Conformance.cs')], folder));
  return [
    { name: 'TypeScript', isThere: true, rounding: 1e-14, play: async (cases) => cases.map(playInTypeScript) },
    { name: 'C', isThere: has('gcc'), rounding: 1e-14, play: inC(SANITIZERS, 'c') },
    { name: 'C++', isThere: has('g++'), rounding: 1e-14, play: inC(['-O2'], 'c++') },
    { name: 'C#', isThere: has('mcs'), rounding: 1e-14, play: inCSharp },
    // Its vectors and quaternions are float32.
    { name: 'Godot', isThere: has('Godot'), rounding: 4e-7, play: playInGodot },
  ];
}
