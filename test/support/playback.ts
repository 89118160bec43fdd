import { sample } from '../../src/index.js';
import { angleOf, gap, range, rows } from './maths.js';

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
  const { distance } = sample({ curve, tolerance: 1e-12, at: { parameters } });
  return {
    error: worstOf(values.map((_, i) => Math.abs(distance[i] - truth[i]))),
    backwards: worstOf(
      parameters.map((parameter, i) =>
        i > 0 && probes[i].span === probes[i - 1].span ? parameters[i - 1] - parameter : 0,
      ),
    ),
  };
}

/** The largest distance between a bake and the true position at the same time. */
export function playPositions(request, { time, position, inVelocity, outVelocity, count }) {
  const width = position.length / count;
  // A jump lies between keys a rounding apart, with no time between them.
  const probes = unseenTimes(time).filter((probe) => probe.width > 1e-14);
  const truth = rows(
    truthOf(
      request,
      probes.map((probe) => probe.time),
      ['position'],
    ).position,
    width,
  );
  const played = probes.map(({ span, x, width: seconds }) =>
    range(width).map((axis) => {
      const [from, to] = [span * width + axis, (span + 1) * width + axis];
      if (!inVelocity) return position[from] + x * (position[to] - position[from]);
      const [chord, m0, m1] = [position[to] - position[from], seconds * outVelocity[from], seconds * inVelocity[to]];
      return polynomialAt([position[from], m0, 3 * chord - 2 * m0 - m1, m0 + m1 - 2 * chord], x);
    }),
  );
  return worstOf(played.map((point, i) => gap(point, truth[i])));
}

/** The largest angle between a bake's slerp and the true rotation, outside the brief spans in which corners are turned. */
export function playRotations(request, { time, rotation, duration }) {
  const keys = rows(rotation, 4);
  const probes = unseenTimes(time).filter(({ width }) => width > 3e-6 * duration);
  const truth = rows(
    truthOf(
      request,
      probes.map((probe) => probe.time),
      ['rotation'],
    ).rotation,
    4,
  );
  return worstOf(
    probes.map(({ span, x }, i) => {
      const half = angleOf(keys[span], keys[span + 1]) / 2 + 1e-12;
      return angleOf(
        keys[span].map((value, k) => Math.sin((1 - x) * half) * value + Math.sin(x * half) * keys[span + 1][k]),
        truth[i],
      );
    }),
  );
}
