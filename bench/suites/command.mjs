// How long the command takes from start to end, against a Node that does nothing.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { printTable, race, ratios, spread } from '../harness.mjs';

const cwd = fileURLToPath(new URL('../../', import.meta.url));
const RUNS = {
  'node -e 0': ['-e', '0'],
  'A bake of a request': ['dist/cli.js', 'bake', 'openapi/examples/bake-godot.json', '-f', 'binary'],
  'A bake of a Godot scene': [
    'dist/cli.js',
    'bake',
    'examples/level.tscn',
    '--path',
    'Track',
    '--speed',
    '12',
    '-f',
    'binary',
  ],
  'A bake of a Unity prefab': ['dist/cli.js', 'bake', 'examples/track.prefab', '--speed', '12', '-f', 'binary'],
  'A bake of an SVG drawing': [
    'dist/cli.js',
    'bake',
    'examples/logo.svg',
    '--path',
    'swoosh',
    '--duration',
    '2',
    '-f',
    'binary',
  ],
};

// An empty environment, since a setting such as NODE_EXTRA_CA_CERTS slows every start, which flatters the ratio.
const rivals = Object.entries(RUNS).map(([name, args]) => [
  name,
  () => execFileSync(process.execPath, args, { cwd, env: {} }),
]);
const results = race(Object.fromEntries(rivals), [undefined], { rounds: 15, warmUps: 1 });

printTable(
  'The command, from start to end',
  ['Run', 'Time', 'Over `node -e 0`'],
  Object.entries(results).map(([name, microseconds]) => [
    name,
    spread(
      microseconds.map((time) => time / 1000),
      ' ms',
    ),
    spread(ratios(microseconds, results['node -e 0']), '×'),
  ]),
);
