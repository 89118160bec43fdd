import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { root } from '../support/examples.js';
import { scratchFolder } from '../support/folders.js';
import { binaryOf, LINE } from './support/bakes.js';
import { driver, has } from './support/needs.js';
import { buildCSharp } from './support/runtimes.mjs';

async function runOnLine(...sources) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'line.bytes'), await binaryOf('bake', LINE, 'packed'));
  return (await buildCSharp(sources, folder))(join(folder, 'line.bytes'));
}

describe.runIf(has('mcs'))('in Mono', () => {
  test('lookups allocate nothing', async () => {
    expect(await runOnLine(driver('Allocations.cs'))).toBe('301 markers, 0 bytes');
  });

  test('the Unity component moves, turns round and reports markers, on stand-ins for Unity', async () => {
    const printed = await runOnLine(driver('UnityFollower.cs'), `${root}players/csharp/Unity/MotionFollower.cs`);
    expect(printed).toBe('0 0\nS m 5 1\nE 6 0\nTrue\n');
  });
});

test('everything in the Unity package has a .meta file, without which Unity passes it over', () => {
  const paths = readdirSync(`${root}players/csharp`, { recursive: true });
  const metas = paths.filter((path) => path.endsWith('.meta'));
  expect(metas.map((path) => path.slice(0, -5)).sort()).toEqual(paths.filter((path) => !metas.includes(path)).sort());
});
