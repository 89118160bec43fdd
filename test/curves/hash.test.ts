import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { measure } from '../../src/index.js';
import { formula, references } from '../support/maths.js';

const hashOf = (curve) => measure({ curve }).hash;
const points = [
  [0, 0],
  [1, 2],
  [3, 1],
  [4, 4],
];

test('the hash is the SHA-256 of the canonical form that the manual describes', () => {
  const name = [...'polyline'].map((letter) => letter.charCodeAt(0));
  const items = Float64Array.of(name.length, ...name, 2, 2, 0, 1, 4, 0, 0, 3, 4, 0);
  expect(
    hashOf({
      type: 'polyline',
      points: [
        [0, 0],
        [3, 4],
      ],
    }),
  ).toBe(createHash('sha256').update(items).digest('hex'));
});

test('no release changes a hash', () => {
  const released = JSON.parse(readFileSync(new URL('../fixtures/hashes.json', import.meta.url), 'utf8'));
  expect(Object.fromEntries(references.map(({ name, curve }) => [name, hashOf(curve)]))).toEqual(released);
  expect(new Set(Object.values(released)).size).toBe(references.length);
});

test.each([
  [
    {
      type: 'polyline',
      points: [
        [0, 0],
        [1, 2],
      ],
    },
    {
      closed: false,
      points: [
        { x: -0, y: 0 },
        { Y: 2, X: 1 },
      ],
      parameterRange: [0, 1],
    },
  ],
  [{ type: 'bezier', points }, { degree: 3 }],
  [
    { type: 'catmullRom', points },
    { alpha: 0.5, tension: 0.5 },
  ],
  [
    { type: 'kochanekBartels', points },
    { tension: 0, bias: -0, continuity: 0 },
  ],
  [{ type: 'hermite', points, tangents: points }, { inTangents: points }],
  [
    { type: 'bspline', points },
    { degree: 3, knots: [0, 0, 0, 0, 1, 1, 1, 1] },
  ],
  [
    { type: 'handles', nodes: [{ position: [0, 0, 0] }, { position: [1, 0, 0] }] },
    {
      nodes: [
        { position: [0, 0, 0], in: [0, 0, 0], rotation: [0, 0, 0, 1] },
        { position: [1, 0, 0], rotation: [0, 0, 0, 0] },
      ],
    },
  ],
  [formula(['2*u^2'], 0, 1), { coordinates: [' 2.0 * t ^ 2e0'] }],
  [{ type: 'svg', d: 'M0 0L1 2L3 4z' }, { d: 'M 0,0 1.0,2 3,4 Z' }],
  [{ type: 'composite', segments: [{ type: 'bezier', points }] }, { breaks: [0, 1] }],
])('spelling and defaults do not change the hash of %j', (curve, respelt) => {
  expect(hashOf({ ...curve, ...respelt })).toBe(hashOf(curve));
});

test('every field that matters changes it', () => {
  const changes = [
    {},
    { closed: true },
    { alpha: 0 },
    { alpha: 0, tension: 0.4 },
    { parameterRange: [0, 1] },
    { type: 'polyline' },
    { points: points.flat().map((x) => [x]) },
  ];
  expect(new Set(changes.map((change) => hashOf({ type: 'catmullRom', points, ...change }))).size).toBe(changes.length);
});
