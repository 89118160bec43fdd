import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sample } from '../../src/index.js';
import { BakePlayer, readBinary } from '../../src/player/index.js';
import { checksum } from '../../src/player/packed.js';
import { root } from '../support/examples.js';
import { angleOf, evenly, expectNear, gap, largest, range, rows } from '../support/maths.js';
import { BAKES, bakedFiles, binaryOf, PRECISIONS } from './support/bakes.js';
import { folderWith, playInTypeScript, usePlayers } from './support/conformance.js';
import { driver, has } from './support/needs.js';
import { buildC, SANITIZERS } from './support/runtimes.mjs';

const INSIDE = 300;

/** First a run through the bake, and then a clock that stops on ends and keys, leaps laps and turns back. */
function timesFor(bytes) {
  const { start, end } = new BakePlayer(bytes);
  const laps = [0, 1, 2, 2.4, 7.9, 3, 3, 1, 0.6, 0, -0.2, -1, -4.45, 0, 0.5].map((lap) => start + lap * (end - start));
  const shares = range(INSIDE).map((i) => (i + Math.SQRT1_2) / INSIDE);
  const keys = readBinary(bytes).time.slice(0, 20);
  return [...shares.map((share) => start + share * (end - start)), ...laps, ...keys, Number.NaN, Infinity, -1e300];
}

const stored = readdirSync(`${root}test/fixtures`, { recursive: true })
  .filter((path) => /bake[\w-]*\.bin$/.test(path))
  .map((path) => ({ name: path, bytes: readFileSync(`${root}test/fixtures/${path}`) }));
const sound = [...(await bakedFiles()), ...stored].map((file) => ({ ...file, times: timesFor(file.bytes) }));

const lap = BAKES['a sprite on a lap'];
const [plain, narrow, packed] = await Promise.all(PRECISIONS.map((precision) => binaryOf('bake', lap, precision)));

function edited(bytes, edit) {
  const copy = Buffer.from(bytes);
  edit(copy);
  return copy;
}
const resealed = (bytes) =>
  edited(bytes, (copy) => copy[4] === 2 && copy.writeUInt32LE(checksum(copy.subarray(20)), 16));
const reworded = (bytes, old, text) => resealed(edited(bytes, (copy) => copy.write(text, copy.indexOf(old))));
const timesAt = plain.readUInt32LE(36);

const refused = [
  [/not a motion table/, Buffer.from('glTF\x02\0\0\0'), Buffer.from('MTB'), Buffer.from('<html>')],
  [
    /cut off/,
    ...[plain, narrow, packed].flatMap((file) => [4, 15, 16, 23, 99, -1].map((end) => file.subarray(0, end))),
  ],
  [/format version/, edited(packed, (copy) => copy.writeUInt16LE(3, 4))],
  [/not a bake/, await binaryOf('fit', { curve: lap.curve })],
  [
    /damaged/,
    ...evenly(16, packed.length - 1, 9).map((at) => edited(packed, (copy) => (copy[Math.round(at)] ^= 4))),
    ...[plain, packed].flatMap((file) => [
      edited(file, (copy) => copy.writeUInt32LE(8, 8)),
      edited(file, (copy) => copy.writeUInt32LE(2 ** 32 - 1, 12)),
      edited(file, (copy) => copy.writeUInt16LE(2 ** 16 - 1, 6)),
      reworded(file, '{"', '["'),
      reworded(file, '"name"', '"nome"'),
      reworded(file, '"-y"', '"-w"'),
    ]),
    resealed(edited(packed, (copy) => copy.writeUInt32LE(2 ** 32 - 1, 20))),
    resealed(edited(packed, (copy) => copy.fill(0, copy.length - 12))),
    edited(plain, (copy) => copy.writeUInt32LE(2 ** 32 - 1, 40)),
    edited(plain, (copy) => copy.writeDoubleLE(Number.NaN, timesAt + 8)),
    edited(plain, (copy) => copy.writeDoubleLE(99, timesAt + 8)),
  ],
].flatMap(([reason, ...files]) => files.map((bytes) => ({ reason, bytes, times: [0] })));

const mangled = fc
  .sample(
    fc.tuple(fc.nat(2), fc.array(fc.noBias(fc.tuple(fc.nat(), fc.nat(255))), { minLength: 1, maxLength: 3 })),
    300,
  )
  .map(([kind, edits]) => {
    const file = [plain, narrow, packed][kind];
    const bytes = edits.reduce((copy, [at, value]) => copy.with(at % file.length, value), file);
    return { bytes: resealed(bytes), times: [0.3] };
  });

function conform({ name, rounding, play }) {
  // One run of the driver serves all tests.
  const cases = [...sound, ...refused, ...mangled];
  let run: Promise<object[]> | undefined;
  async function resultsOf(...files) {
    run ??= play(cases);
    return (await run).filter((_, i) => files.includes(cases[i]));
  }

  test.each(sound.filter(({ request }) => request))('keeps within its bounds of `sample`: $name', async (file) => {
    const { curve, timing, orientation, maxError } = file.request;
    const { measuredError, position } = readBinary(file.bytes);
    const truth = sample({ curve, timing, orientation, at: { times: file.times.slice(0, INSIDE) } });
    const [{ poses }] = await resultsOf(file);
    const dimension = truth.position.length / INSIDE;
    const reach = largest(position.map((value, i) => value - position[i % dimension]));
    const misses = rows(truth.position, dimension).map((point, i) => gap(point, poses[i].position));
    expect(largest(misses)).toBeLessThanOrEqual((maxError ?? 1.001 * measuredError) + rounding * reach);
    if (!orientation) return;
    const turns = rows(truth.rotation, 4).map((rotation, i) => angleOf(rotation, poses[i].rotation));
    expect(largest(turns)).toBeLessThanOrEqual((orientation.maxAngleError ?? 0.01) + 4 * rounding);
  });

  test.each(name === 'TypeScript' ? [] : sound)('gives what the TypeScript player does: $name', async (file) => {
    const expected = playInTypeScript(file);
    const [found] = await resultsOf(file);
    expect([found.error, found.markers]).toEqual([undefined, expected.markers]);
    const [first] = expected.poses;
    const reach = largest(expected.poses.map(({ position }) => gap(position, first.position)));
    const speeds = expected.poses.map(({ velocity }) => Math.hypot(...velocity));
    const usualSpeed = speeds[INSIDE / 2];
    const compare = (read, error) => expectNear(found.poses.map(read), expected.poses.map(read), error);
    compare(({ position }) => position, rounding * reach + 1e-15 * largest(first.position));
    compare(({ velocity }, i) => velocity.map((value) => value / (1 + usualSpeed + speeds[i])), 4 * rounding);
    compare(({ rotation, travelling }) => [rotation, travelling], 4 * rounding);
    compare(({ angle }) => [Math.cos(angle), Math.sin(angle)], 100 * rounding);
  });

  test('says whether a file is foreign, cut off, newer, not a bake or damaged', async () => {
    const errors = (await resultsOf(...refused)).map(({ error }) => error);
    expect(errors).toEqual(refused.map(({ reason }) => expect.stringMatching(reason)));
  });

  test('plays or refuses a mangled file, and never crashes', async () => {
    const errors = (await resultsOf(...mangled)).flatMap(({ error }) => error ?? []);
    expect(errors.filter((error) => !/^(The table|This is not a|This bake)/.test(error))).toEqual([]);
    expect([errors.length > 30, errors.length < mangled.length - 30]).toEqual([true, true]);
  });
}

for (const player of usePlayers()) describe.runIf(player.isThere)(`the ${player.name} player`, () => conform(player));

test.runIf(has('gcc'))('the C player stays within its memory on seeded mutations, under ASan and UBSan', async () => {
  const folder = folderWith(sound.filter(({ bytes }) => bytes.length < 3000));
  const mutations = await buildC(driver('mutations.c'), folder, SANITIZERS);
  const { seed, numRuns } = fc.readConfigureGlobal();
  const timesSeen = (await mutations(folder, String(seed), String(100 * numRuns))).match(/\d+/g).map(Number);
  expect(timesSeen.map((count) => count > 0)).toEqual(Array(7).fill(true));
});
