// Most of a bake's even spans cannot be its worst, and differences of its own keys show that without a look at the truth.

import { clamp } from '../numerics/scalar.js';
import { largestMagnitude } from '../numerics/vector.js';
import type { Clock } from './clock.js';
import type { Gauge } from './gauge.js';
import type { KeyColumns, Style } from './keyframes.js';
import type { Screen } from './keys.js';
import { moveByRounding, turnByRounding } from './rounding.js';

/** What a linear span may err by, over its estimate, among smooth neighbours. Beside a cut, three times as much. */
const LINEAR_MARGIN = 1.35;
/** A cubic's margin also covers velocities that were slowed. */
const CUBIC_MARGIN = 16;
const BESIDE_CUT = 3;

/** For each inner key, about the error of the spans beside it. */
interface Estimates {
  atKeys: Float64Array;
  margin: number;
  /** The most that rounding moves a span. */
  rounding: number;
}

/** A chord errs by an eighth of the second difference. So does a slerp, without the part along the quaternion. */
function secondDifferences(keys: Float64Array, values: Float64Array, unit: number, isRotation: boolean): Float64Array {
  const width = values.length / keys.length;
  const estimates = new Float64Array(keys.length);
  const perUnit = 1 / unit;
  for (let key = 1; key + 1 < keys.length; key++) {
    // Rounded times are not quite even.
    const ratio = (keys[key + 1] - keys[key]) / (keys[key] - keys[key - 1]);
    let square = 0;
    let along = 0;
    let size = 0;
    for (let at = key * width; at < (key + 1) * width; at++) {
      const change = perUnit * (values[at + width] - values[at] - ratio * (values[at] - values[at - width]));
      square += change * change;
      along += change * values[at];
      size += values[at] * values[at];
    }
    const change = isRotation ? 2 * Math.sqrt(Math.abs(square - (along * along) / size)) : Math.sqrt(square);
    estimates[key] = (unit * change * (ratio > 1 ? ratio : 1 / (ratio * ratio))) / 8;
  }
  return estimates;
}

/** A Hermite cubic errs by h⁴/384 of the fourth derivative, which shows as the change in the third from span to span. */
function fourthDifferences(keys: Float64Array, columns: KeyColumns, unit: number): Float64Array {
  const { position, inVelocity, outVelocity } = columns;
  const width = position.length / keys.length;
  const estimates = new Float64Array(keys.length);
  for (let key = 1; key + 1 < keys.length; key++) {
    const earlier = keys[key] - keys[key - 1];
    const later = keys[key + 1] - keys[key];
    const ratio = later / earlier;
    let square = 0;
    for (let at = key * width; at < (key + 1) * width; at++) {
      const before = earlier * (outVelocity[at - width] + inVelocity[at]) - 2 * (position[at] - position[at - width]);
      const after = later * (outVelocity[at] + inVelocity[at + width]) - 2 * (position[at + width] - position[at]);
      square += ((after - ratio * ratio * ratio * before) / unit) ** 2;
    }
    estimates[key] = (unit * Math.sqrt(square) * (ratio > 1 ? 1 : ratio ** -4)) / 64;
  }
  return estimates;
}

/** For each span, 1 if it is an end or holds a cut, so that it must be measured. */
function roughSpans({ timeline: { cuts } }: Clock, keys: Float64Array): Uint8Array {
  const spans = keys.length - 1;
  const isRough = new Uint8Array(spans);
  for (let i = 0, span = 0; i < cuts.length; i++) {
    while (span + 1 < spans && keys[span + 1] < cuts[i]) span++;
    isRough[span] = 1;
    if (cuts[i] === keys[span + 1] && span + 1 < spans) isRough[span + 1] = 1;
  }
  isRough[0] = isRough[spans - 1] = 1;
  return isRough;
}

function positionEstimates(
  keys: Float64Array,
  columns: KeyColumns,
  { isCubic, grids }: Style,
  unit: number,
): Estimates {
  const dimension = grids.position.length;
  const rounding = moveByRounding(grids.position[0], largestMagnitude(columns.position), dimension);
  if (!isCubic)
    return { atKeys: secondDifferences(keys, columns.position, unit, false), margin: LINEAR_MARGIN, rounding };
  const fastest = largestMagnitude(columns.outVelocity);
  const ofVelocities = (moveByRounding(grids.velocity, fastest, dimension) * (keys[1] - keys[0])) / 2;
  return { atKeys: fourthDifferences(keys, columns, unit), margin: CUBIC_MARGIN, rounding: rounding + ofVelocities };
}

/** The screen for a bake's even keys. `gauges` are those of the position, and of the rotation if there is one. */
export function screenOf(
  clock: Clock,
  keys: Float64Array,
  columns: KeyColumns,
  style: Style,
  gauges: readonly Gauge[],
): Screen {
  const isRough = roughSpans(clock, keys);
  const all = [positionEstimates(keys, columns, style, gauges[0].unit)];
  if (style.hasRotation) {
    const rounding = turnByRounding(style.grids.rotation);
    all.push({ atKeys: secondDifferences(keys, columns.rotation, 1, true), margin: LINEAR_MARGIN, rounding });
  }
  return {
    suspects: all.map(({ atKeys }) => clamp(atKeys.indexOf(largestMagnitude(atKeys)), 0, keys.length - 2)),
    mayBeWorst(span) {
      const cutsBeside = isRough[span] === 1 ? 2 : isRough[span - 1] + isRough[span + 1];
      if (cutsBeside === 2) return true;
      for (let i = 0; i < all.length; i++) {
        const { atKeys, margin, rounding } = all[i];
        // Rounding adds to the error itself, and may take from the estimate.
        const estimate = Math.max(atKeys[span], atKeys[span + 1]) + rounding / 2;
        const ceiling = (cutsBeside === 1 ? BESIDE_CUT : 1) * margin * estimate + rounding;
        if (!(ceiling <= gauges[i].record + gauges[i].noise)) return true;
      }
      return false;
    },
  };
}
