// Most of a bake's even spans cannot be its worst, and its own keys show that. A linear span errs by about an eighth of
// the second difference at its keys, and so does a slerp, once the part along the quaternion is taken away.

import { spacingAt } from '../numerics/grid.js';
import { largestMagnitude } from '../numerics/vector.js';
import type { Clock } from './clock.js';
import type { Gauge } from './gauge.js';
import type { KeyColumns, ValueGrids } from './keyframes.js';
import type { Screen } from './keys.js';

/** What a span may err by, over that estimate: among smooth neighbours, and beside one that has a cut. */
const AMONG_SMOOTH = 1.3;
const BESIDE_CUT = 4;

/** The size of the second derivative at each inner key, from its divided difference. */
function bendsOf(keys: Float64Array, values: Float64Array, unit: number, isRotation: boolean): Float64Array {
  const width = values.length / keys.length;
  const bends = new Float64Array(keys.length);
  for (let key = 1; key + 1 < keys.length; key++) {
    const ofEarlier = 1 / (unit * (keys[key] - keys[key - 1]));
    const ofLater = 1 / (unit * (keys[key + 1] - keys[key]));
    let square = 0;
    let along = 0;
    let size = 0;
    for (let at = key * width; at < (key + 1) * width; at++) {
      const change = ofLater * (values[at + width] - values[at]) - ofEarlier * (values[at] - values[at - width]);
      square += change * change;
      along += change * values[at];
      size += values[at] * values[at];
    }
    const change = isRotation ? 2 * Math.sqrt(Math.max(square - (along * along) / size, 0)) : Math.sqrt(square);
    bends[key] = (2 * unit * change) / (keys[key + 1] - keys[key - 1]);
  }
  return bends;
}

/** For each span, 1 if it is an end or holds a cut, so that it must be measured. */
function roughSpans({ timeline }: Clock, keys: Float64Array): Uint8Array {
  const spans = keys.length - 1;
  const isRough = new Uint8Array(spans);
  let span = 0;
  for (const cut of timeline.cuts) {
    while (span + 1 < spans && keys[span + 1] < cut) span++;
    isRough[span] = 1;
    if (cut === keys[span + 1] && span + 1 < spans) isRough[span + 1] = 1;
  }
  isRough[0] = isRough[spans - 1] = 1;
  return isRough;
}

/** The screen for a linear bake. `gauges` are those of the position, and of the rotation if there is one. */
export function screenOf(
  clock: Clock,
  keys: Float64Array,
  columns: KeyColumns,
  grids: ValueGrids,
  gauges: readonly Gauge[],
): Screen {
  const isRough = roughSpans(clock, keys);
  const farthest = largestMagnitude(columns.position);
  const roundings = [
    Math.hypot(...grids.position.map((grid) => spacingAt(grid, grid.round(farthest)) / 2)),
    2 * spacingAt(grids.rotation, grids.rotation.round(1)),
  ];
  const suspects: number[] = [];
  const ceilings = gauges.map(({ unit, noise }, i) => {
    const bends = bendsOf(keys, i === 0 ? columns.position : columns.rotation, unit, i > 0);
    const ceiling = new Float64Array(isRough.length);
    let [suspect, highest] = [0, 0];
    for (let span = 1; span + 1 < isRough.length; span++) {
      const isRoughBefore = isRough[span - 1] === 1;
      const isRoughAfter = isRough[span + 1] === 1;
      const bend = Math.max(bends[span], bends[span + 1]);
      const estimate = (bend * (keys[span + 1] - keys[span]) ** 2) / 8;
      if (estimate > highest) [suspect, highest] = [span, estimate];
      // Rounding adds to the error itself, and may take from the estimate.
      const factor = isRoughBefore || isRoughAfter ? BESIDE_CUT : AMONG_SMOOTH;
      ceiling[span] =
        isRoughBefore && isRoughAfter
          ? Number.POSITIVE_INFINITY
          : factor * (estimate + roundings[i] / 2) + roundings[i] - noise;
    }
    suspects.push(suspect);
    return ceiling;
  });
  return {
    suspects,
    mayBeWorst(span) {
      for (let i = 0; i < gauges.length; i++) if (!(ceilings[i][span] <= gauges[i].record)) return true;
      return isRough[span] === 1;
    },
  };
}
