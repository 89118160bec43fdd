import { measure, sample } from '../../src/index.js';
import { angleOf, evenly, gap, range, rows } from './maths.js';

// Fits and bakes are played here from the contract's own formulas, not through the product's player.

/** Times inside every span, each with its span and share. The shares follow no pattern that the fitter uses. */
function unseenTimes(keys, total = 3000) {
  const perSpan = Math.max(7, Math.ceil(total / keys.length));
  return range(keys.length - 1).flatMap((span) =>
    range(perSpan).map((i) => {
      const width = keys[span + 1] - keys[span];
      const time = keys[span] + (width * (i + (((span + i) * Math.E + 0.1) % 1))) / perSpan;
      return { span, time, width, x: (time - keys[span]) / width };
    }),
  );
}

const worstOf = (errors) => errors.reduce((a, b) => Math.max(a, b), 0);
const truthOf = ({ curve, timing, orientation }, times, fields) =>
  sample({ curve, timing, orientation, tolerance: 1e-12, at: { times }, fields });

export const polynomialAt = (terms, x) => terms.reduceRight((sum, term) => sum * x + term, 0);

/** The largest error of a fit along the curve, and the largest step that it takes backwards within a piece. */
export function playFit({ curve, timing }, { breaks, coefficients, degree }) {
  const pieces = rows(coefficients, degree + 1);
  const probes = unseenTimes(breaks);
  const parameters = probes.map(({ span, x }) => polynomialAt(pieces[span], x));
  const values = probes.map(({ time }) => time);
  const truth = timing ? truthOf({ curve, timing }, values, ['distance']).distance : values;
  const { distance, length } = sample({ curve, tolerance: 1e-12, at: { parameters } });
  // A fit waits at an open end, and on a closed curve the two ends are one place.
  const isLoop = timing !== undefined && measure({ curve }).closed;
  const apart = (a, b) =>
    isLoop ? Math.min(Math.abs(a - b), length - Math.abs(a - b)) : Math.abs(a - Math.min(Math.max(b, 0), length));
  return {
    error: worstOf(values.map((_, i) => apart(distance[i], truth[i]))),
    backwards: worstOf(
      parameters.map((parameter, i) =>
        i > 0 && probes[i].span === probes[i - 1].span ? parameters[i - 1] - parameter : 0,
      ),
    ),
  };
}

/** The longest span in which the manual lets a bake turn a corner or jump, if the span ends at this time. */
function longestLeap({ format, precision, decimals }, time, turningTime) {
  const stepAt = (bits) => 2 ** (Math.floor(Math.log2(Math.abs(time))) - bits);
  if (precision === 'packed' || decimals !== undefined) return 1.5e-3;
  return Math.max(
    turningTime,
    format === 'glb' || precision === 'float32' ? Math.max(stepAt(23), 2 ** -126) : stepAt(52),
  );
}

/**
 * The largest of the errors, save in spans that are short enough for a leap, and in which `field` really changes by
 * much at once.
 */
function worstOutsideLeaps(request, { time }, probes, errors, { field, apart, turningTime }) {
  let worst = 0;
  const leaps = new Set();
  for (const i of range(errors.length).sort((a, b) => errors[b] - errors[a])) {
    const { span, width } = probes[i];
    if (Number.isNaN(errors[i])) return Number.NaN;
    if (errors[i] <= worst || leaps.has(span)) continue;
    const longest = longestLeap(request, Math.max(-time[span], time[span + 1]), turningTime);
    if (width <= turningTime) leaps.add(span);
    else if (width <= longest) {
      const flat = truthOf(request, evenly(time[span], time[span + 1], 33), [field])[field];
      const values = rows(flat, flat.length / 33);
      const steps = values.slice(1).map((value, k) => apart(value, values[k]));
      if (worstOf(steps) > errors[i] / 4) leaps.add(span);
    }
    if (!leaps.has(span)) worst = errors[i];
  }
  return worst;
}

/** A bake's position at each probe. */
function positionsAt({ position, inVelocity, outVelocity, count }, probes) {
  const width = position.length / count;
  return probes.map(({ span, x, width: seconds }) =>
    range(width).map((axis) => {
      const [from, to] = [span * width + axis, (span + 1) * width + axis];
      if (!inVelocity) return position[from] + x * (position[to] - position[from]);
      const [chord, m0, m1] = [position[to] - position[from], seconds * outVelocity[from], seconds * inVelocity[to]];
      return position[from] + polynomialAt([0, m0, 3 * chord - 2 * m0 - m1, m0 + m1 - 2 * chord], x);
    }),
  );
}

/** A bake's positions, densely and in order of time. */
export const playInOrder = (result) => positionsAt(result, unseenTimes(result.time, 20_000));

/** The largest distance between a bake and the true position at the same time, outside the steps in which it jumps. */
export function playPositions(request, result) {
  const probes = unseenTimes(result.time);
  const times = probes.map(({ time }) => time);
  const truth = rows(truthOf(request, times, ['position']).position, result.position.length / result.count);
  const errors = positionsAt(result, probes).map((point, i) => gap(point, truth[i]));
  if (request.fps) return worstOf(errors);
  return worstOutsideLeaps(request, result, probes, errors, { field: 'position', apart: gap, turningTime: 1e-14 });
}

/** The largest angle between a bake's slerp and the true rotation, outside the brief spans in which corners are turned. */
export function playRotations(request, result, perSpan = 0) {
  const keys = rows(result.rotation, 4);
  const probes = unseenTimes(result.time, Math.max(3000, perSpan * keys.length));
  const times = probes.map(({ time }) => time);
  const truth = rows(truthOf(request, times, ['rotation']).rotation, 4);
  const errors = probes.map(({ span, x }, i) => {
    const half = angleOf(keys[span], keys[span + 1]) / 2 + 1e-12;
    const blended = keys[span].map(
      (value, k) => Math.sin((1 - x) * half) * value + Math.sin(x * half) * keys[span + 1][k],
    );
    return angleOf(blended, truth[i]);
  });
  if (request.fps) return worstOf(errors);
  const turningTime = 1e-6 * Math.min(result.duration, 8);
  return worstOutsideLeaps(request, result, probes, errors, { field: 'rotation', apart: angleOf, turningTime });
}
