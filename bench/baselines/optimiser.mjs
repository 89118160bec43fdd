// The least time under limits on speed, acceleration and jerk, by a general optimiser that shares nothing with the planner.
// The unknowns are the squared speeds w on an even grid of distances. Acceleration is w′ / 2, and jerk is √w · w″ / 2.
// A logarithmic barrier keeps the limits, and Newton's method follows it on a matrix of five diagonals.

/**
 * Solves a symmetric positive system in place, by Cholesky's method.
 * @param {Float64Array[]} bands The diagonal, and the two above it.
 * @param {Float64Array} values The right side, and then the solution.
 * @returns {void}
 */
function solveBanded([d, e, f], values) {
  const count = values.length;
  for (let i = 0; i < count; i++) {
    const [first, second] = [e[i] / d[i], f[i] / d[i]];
    if (i + 1 < count) {
      d[i + 1] -= first * e[i];
      e[i + 1] -= first * f[i];
      values[i + 1] -= first * values[i];
    }
    if (i + 2 < count) {
      d[i + 2] -= second * f[i];
      values[i + 2] -= second * values[i];
    }
  }
  for (let i = count - 1; i >= 0; i--) {
    const later = (i + 1 < count ? e[i] * values[i + 1] : 0) + (i + 2 < count ? f[i] * values[i + 2] : 0);
    values[i] = (values[i] - later) / d[i];
  }
}

/**
 * The least time over a length. The motion starts and ends steadily at `startSpeed`, which is below every cap.
 * @param {ArrayLike<number>} caps The highest speed at each point of the grid.
 * @param {number} length
 * @param {{startSpeed: number, maxAcceleration: number, maxDeceleration?: number, maxJerk?: number}} limits
 * @returns {number}
 */
export function leastTime(caps, length, limits) {
  const { startSpeed, maxAcceleration, maxDeceleration = maxAcceleration, maxJerk } = limits;
  const count = caps.length;
  const h = length / (count - 1);

  /**
   * Calls `visit` for each limit around each point i, with its slack and that slack's gradient by w at i − 1, i and i + 1.
   * @param {Float64Array} w
   * @param {(i: number, slack: number, before: number, here: number, after: number) => void} visit
   * @returns {void}
   */
  function eachLimit(w, visit) {
    for (let i = 0; i < count; i++) {
      const isEnd = i === 0 || i === count - 1;
      if (!isEnd) visit(i, caps[i] ** 2 - w[i], 0, -1, 0);
      if (i > 0) visit(i, 2 * h * maxAcceleration - (w[i] - w[i - 1]), 1, -1, 0);
      if (i > 0) visit(i, 2 * h * maxDeceleration + (w[i] - w[i - 1]), -1, 1, 0);
      if (maxJerk === undefined) continue;
      // An end has no acceleration, as if the speeds went on in mirror image.
      const [before, after] = [i === 0 ? 0 : isEnd ? 2 : 1, i === count - 1 ? 0 : isEnd ? 2 : 1];
      const bending = (before && before * w[i - 1]) - 2 * w[i] + (after && after * w[i + 1]);
      const room = (2 * h * h * maxJerk) / Math.sqrt(w[i]);
      visit(i, room - bending, -before, 2 - room / (2 * w[i]), -after);
      visit(i, room + bending, before, -2 - room / (2 * w[i]), after);
    }
  }

  /** @type {(w: Float64Array) => number} By the trapezoid rule. */
  const timeOf = (w) => w.reduce((sum, square) => sum + h / Math.sqrt(square), -h / startSpeed);

  /** @type {(w: Float64Array, weight: number) => number} NaN outside the limits. */
  function costOf(w, weight) {
    let cost = timeOf(w);
    eachLimit(w, (_, slack) => {
      cost -= weight * Math.log(slack);
    });
    return cost;
  }

  /** @type {(w: Float64Array, weight: number) => {step: Float64Array, gain: number}} */
  function newtonStep(w, weight) {
    const descent = w.map((square) => (h / 2) * square ** -1.5);
    const [d, e, f] = [w.map((square) => 0.75 * h * square ** -2.5), new Float64Array(count), new Float64Array(count)];
    eachLimit(w, (i, slack, before, here, after) => {
      const [pull, stiffness] = [weight / slack, weight / slack ** 2];
      descent[i] += pull * here;
      d[i] += stiffness * here * here;
      e[i] += stiffness * here * after;
      if (before !== 0) {
        descent[i - 1] += pull * before;
        d[i - 1] += stiffness * before * before;
        e[i - 1] += stiffness * before * here;
        f[i - 1] += stiffness * before * after;
      }
      if (after !== 0) {
        descent[i + 1] += pull * after;
        d[i + 1] += stiffness * after * after;
      }
    });
    d[0] = d[count - 1] = Number.POSITIVE_INFINITY;
    const step = descent.slice();
    solveBanded([d, e, f], step);
    return { step, gain: step.reduce((sum, change, i) => sum + change * descent[i], 0) };
  }

  let w = new Float64Array(count).fill(startSpeed ** 2);
  // The barrier costs at most its weight for each limit.
  for (let weight = timeOf(w) / count; 5 * count * weight > 1e-4 * timeOf(w); weight /= 4) {
    for (let round = 0; round < 200; round++) {
      const { step, gain } = newtonStep(w, weight);
      if (gain < 0.01 * count * weight) break;
      const [from, cost] = [w, costOf(w, weight)];
      let size = 1;
      do {
        w = from.map((square, i) => square + size * step[i]);
        size /= 2;
      } while (!(costOf(w, weight) <= cost - 0.1 * size * gain));
    }
  }
  return timeOf(w);
}
