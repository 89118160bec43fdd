// How long `extract` takes on large files that are mostly not paths, and how that grows with their size.
import { readFileSync } from 'node:fs';
import { extract } from '../../dist/index.js';
import { printTable, race, ratios, spread, times } from '../harness.mjs';

const MIB = 2 ** 20;

/** @type {(name: string) => string} */
const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), 'utf8');

/** @type {(size: number, part: (index: number) => string) => string} */
const filler = (size, part) => times(Math.floor(size / part(100_000).length), part).join('');

/** @type {Record<string, (size: number) => string>} */
const FILES = {
  'A Godot scene of meshes': (size) =>
    example('level.tscn').replace(
      '[node',
      `${filler(size, (i) => `[sub_resource type="ArrayMesh" id="m${i}"]\n_surfaces = [{\n"vertex_data": PackedByteArray(${'12, 200, '.repeat(1000)}3)\n}]\n`)}[node`,
    ),
  'A Godot scene of small nodes': (size) =>
    example('level.tscn') +
    filler(
      size,
      (i) =>
        `[node name="Rock${i}" type="MeshInstance3D" parent="."]\ntransform = Transform3D(0.866025, 0, 0.5, 0, 1, 0, -0.5, 0, 0.866025, ${i}, 0, 2.5)\nmesh = SubResource("rock")\n\n`,
    ),
  'A Unity scene of meshes': (size) =>
    example('track.prefab') +
    filler(size, (i) => `--- !u!43 &${i + 1}\nMesh:\n  _typelessdata: ${'0f'.repeat(5000)}\n`),
  'An SVG with an image': (size) =>
    example('logo.svg').replace('<g', `<image href="data:image/png;base64,${'A'.repeat(size)}"/><g`),
  'An OBJ of meshes': (size) =>
    example('rail.obj') + filler(size, () => 'v 1.000000 2.000000 3.000000\nf 1/1/1 2/2/2 3/3/3\n'),
};

printTable(
  'Extracting the paths of a large file',
  ['File', '16 MiB', 'Over 2 MiB'],
  Object.entries(FILES).map(([name, make]) => {
    const [small, large] = [2, 16].map((size) => ({ files: [{ name, text: make(size * MIB) }] }));
    const results = race({ small: () => extract(small), large: () => extract(large) }, [undefined], {
      rounds: 5,
      warmUps: 1,
    });
    const milliseconds = results.large.map((time) => time / 1000);
    return [name, spread(milliseconds, ' ms'), spread(ratios(results.large, results.small), '×')];
  }),
);
