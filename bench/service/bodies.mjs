// The requests that several suites send.
import { wanderingPoints } from '../baselines/three-bake.mjs';
import { randomPoints, seededRandom, times } from '../harness.mjs';

const random = seededRandom(1);

/**
 * Makes bodies with a curve that no one has seen. Only the first number is new, so that the client has little to do.
 * @type {(makePoints: () => number[][], fields: object) => () => string}
 */
export function everNew(makePoints, fields) {
  const templates = times(64, () => {
    const [[first, ...rest], ...others] = makePoints();
    const points = [['?', ...rest], ...others];
    return { first, halves: JSON.stringify({ curve: { type: 'catmullRom', points }, ...fields }).split('"?"') };
  });
  let count = 0;
  return () => {
    const { first, halves } = templates[count++ % templates.length];
    return halves.join(String(first + random()));
  };
}

/**
 * 1,000 positions on a Catmull-Rom through 20 points.
 * @type {(fields?: object) => () => string}
 */
export const newSamples = (fields) =>
  everNew(() => randomPoints(random, 20), { at: { count: 1000 }, fields: ['position'], ...fields });

/**
 * A wandering track at speed 20, with rotations.
 * @type {(points: number, fields: object) => () => string}
 */
export const newBakes = (points, fields) =>
  everNew(() => wanderingPoints(random, points), {
    timing: { type: 'constant', speed: 20 },
    orientation: {},
    format: 'binary',
    precision: 'float32',
    ...fields,
  });
