import fc from 'fast-check';
import { expect, test } from 'vitest';
import { render } from '../../src/index.js';
import { mangledExamples, mangledFormulas, mangledPaths } from '../support/mangling.js';
import { formula } from '../support/maths.js';

const numRuns = 10 * fc.readConfigureGlobal().numRuns;

/** A job either answers with finite numbers, or refuses with a problem of the client's making. The budget ends a hang. */
async function expectSound(job, request) {
  try {
    const { bytes, mediaType } = await render(job, request, { limits: { work: 1e6 } });
    if (mediaType !== 'application/json') return;
    const { curvature: _, ...reply } = JSON.parse(Buffer.from(bytes).toString());
    expect(JSON.stringify(reply, (key, value) => (key === 'detail' ? '' : value))).not.toMatch(/null/);
  } catch (error) {
    if (error.name !== 'Problem') throw error;
    expect([400, 404, 422]).toContain(error.status);
    expect(error.detail).not.toMatch(/NaN|undefined/);
  }
}

const everything = {
  timing: { type: 'sine', duration: 1 },
  at: { count: 7 },
  fields: ['position', 'tangent', 'acceleration', 'rotation'],
};

test('a curve that overflows is refused at once', async () => {
  const curve = {
    type: 'polyline',
    points: [
      [-1.7e308, 1.7e308],
      [3, 4],
    ],
  };
  await expect(render('measure', { curve }, { limits: { work: 1000 } })).rejects.toMatchObject({
    code: 'invalid_curve',
  });
});

test('mangled requests', async () => {
  await fc.assert(
    fc.asyncProperty(mangledExamples, ({ job, body }) => expectSound(job, body)),
    { numRuns },
  );
});

test('mangled SVG path data', async () => {
  await fc.assert(
    fc.asyncProperty(mangledPaths, (d) => expectSound('sample', { curve: { type: 'svg', d }, ...everything })),
    { numRuns },
  );
});

test('mangled formulas, as curves and as speeds', async () => {
  await fc.assert(
    fc.asyncProperty(mangledFormulas, fc.constantFrom(0, -1, 0.5), async (text, from) => {
      await expectSound('sample', { curve: formula(['t', text], from, 2), ...everything });
      await expectSound('sample', {
        curve: formula(['t'], 0, 1),
        ...everything,
        timing: { type: 'expression', duration: 2, speed: text },
      });
    }),
    { numRuns },
  );
});
