import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { sample } from '../../src/index.js';
import { BakePlayer } from '../../src/player/index.js';
import { readProjectFile, root } from '../support/examples.js';
import { runIn, scratchFolder } from '../support/folders.js';
import { gap, rows } from '../support/maths.js';
import { startService } from '../support/service.js';
import { binaryOf, LINE } from './support/bakes.js';
import { filesIn } from './support/godot.mjs';
import { has, useGodot } from './support/needs.js';

const runGodot = useGodot();
const hasGodot = has('Godot');

test.runIf(hasGodot)(
  'a scene’s tilted, closed path under a turned parent is baked and played as PathFollow3D does',
  async () => {
    const folder = scratchFolder();
    const options = '--path Track --speed 12 --max-error 0.005 --precision packed -o track.mtbl'.split(' ');
    await runIn(folder, process.execPath, `${root}dist/cli.js`, 'bake', `${root}examples/level.tscn`, ...options);
    const { results, errors } = await runGodot('level.gd', {
      'level.tscn': readProjectFile('examples/level.tscn'),
      'track.mtbl': readFileSync(join(folder, 'track.mtbl')),
    });
    expect(errors).toEqual([]);
    const [{ gap, angle, laps }] = results;
    expect(laps).toBeCloseTo(2.2, 2);
    // The bake's bounds, and what PathFollow3D itself errs by: it sums 14,000 chords in float32.
    expect(gap).toBeLessThan(0.005 + 0.001);
    expect(angle).toBeLessThan(0.01 + 0.0002);
  },
);

describe.runIf(hasGodot)('the add-on', () => {
  let seen = {};
  beforeAll(async () => {
    const service = await startService({ CORS_ORIGINS: '*' });
    const files = { 'line.mtbl': await binaryOf('bake', LINE, 'packed'), 'service.txt': service.url };
    const { results, errors } = await runGodot('followers.gd', files).finally(service.stop);
    expect(errors).toEqual([]);
    [seen] = results;
  });

  // Each look is the follower's x, the x of its own +x, its speed along x, and its signals.
  test.each(['Node2D', 'Node3D'])('has a %s that plays, pauses, seeks, loops and signals', (type) => {
    expect(seen[type]).toEqual({
      plays: '3 1 2 S m',
      seeks: '1 1 0',
      ends: '8 1 0 m E finished',
      'starts again': '4 1 4 S m',
      loops: '2 1 4 E S m',
      returns: '6 -1 -4 E',
      reverses: '1 -1 -2 m',
      'ends at the start': '0 -1 0 S finished',
    });
  });

  test('follows in global or in the parent’s space, and keeps its scale', () => {
    expect(seen['turned parents']).toEqual(['4 3 2', '96 -3 2', '4 3 2', '96 -3 2']);
  });

  test('gives a duplicated follower a clock of its own', () => {
    expect(seen.twin).toEqual([0, 2]);
  });

  test('moves by itself in idle or in physics frames', () => {
    expect(seen.frames).toEqual([
      [8, false],
      [8, true],
    ]);
  });

  test('loads a bake from a pack, as a file and as a saved resource', () => {
    expect(seen.stored).toEqual(Array(2).fill([6, ['S', 'm', 'E']]));
  });

  test('names a missing file, and a bake with an error stands still', () => {
    expect(seen.faults).toEqual([expect.stringMatching(/none.mtbl cannot be opened/), 0]);
  });

  test('has a demo that runs', () => {
    expect(seen.demo).toBe('Passed: start');
  });

  test('has an example that asks the service, and reports a refusal', () => {
    const near = (value) => expect.closeTo(value, 2);
    expect(seen.service).toEqual([near(16 + Math.PI), near(10), near(1), expect.stringMatching(/timing\/speed/)]);
  });
});

test('the demo’s bake is that of the request beside it', () => {
  const { curve, timing, maxError } = JSON.parse(readProjectFile('players/godot/demo/lap.json'));
  const player = new BakePlayer(readFileSync(`${root}players/godot/demo/lap.mtbl`));
  const { time, position } = sample({ curve, timing, at: { count: 200 } });
  const misses = rows(position, 3).map((point, i) => gap(point, player.positionAt(time[i], [])));
  expect(Math.max(...misses)).toBeLessThanOrEqual(maxError);
});

// A release build of the engine gives no warnings, so this stands in for its `untyped_declaration`.
test('every declaration in the add-on and the demo has a type', () => {
  const scripts = Object.entries(filesIn(`${root}players/godot`)).filter(([name]) => name.endsWith('.gd'));
  const untyped =
    /^\s*(@\w+ )?(var|const|for) \w+\b(?!:| :=).*|func \w*\([^)]*\)(?! ->).*|func \w*\(([^)]*, )?\w+[,)].*/gm;
  expect(scripts.length).toBeGreaterThan(5);
  expect(scripts.flatMap(([, text]) => String(text).match(untyped) ?? [])).toEqual([]);
});
