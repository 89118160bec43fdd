// What planning a `limits` timing costs, and how near its duration comes to the best possible.
import { Budget } from '../../dist/base/budget.js';
import { measure, sample } from '../../dist/index.js';
import { planMotion } from '../../dist/timing/plan.js';
import { leastTime } from '../baselines/optimiser.mjs';
import { wanderingPoints } from '../baselines/three-bake.mjs';
import { figure, printTable, race, ratios, seededRandom, spread, times } from '../harness.mjs';
import { geometryOf, pathOf } from '../internals.mjs';

const CAR = { type: 'limits', maxSpeed: 30, maxAcceleration: 5, maxDeceleration: 8, maxLateralAcceleration: 8 };
/** So strong that it follows the cornering limit nearly everywhere, which is the most work. */
const ARCADE = { ...CAR, maxAcceleration: 30, maxDeceleration: 60 };

/** @type {(count: number, seed?: number, type?: string) => object} */
const trackOf = (count, seed = 1, type = 'catmullRom') => ({
  type,
  points: wanderingPoints(seededRandom(seed), count),
});

/** @type {(curve: object, timing: object) => number} */
const durationOf = (curve, timing) => sample({ curve, timing, at: { count: 2 } }).duration;

const track = trackOf(200);
const leisurely = 1.5 * durationOf(track, CAR);
const arrivals = times(5, (i) => ({ fraction: (i + 1) / 5, time: (leisurely * (i + 1)) / 5 }));
printTable(
  '`limits` on a wandering 3D Catmull-Rom of 200 points, measuring the curve included',
  ['Vehicle', 'Time', 'Against `measure`', 'With `maxJerk`', 'Against without'],
  [
    ['A car', CAR, 5],
    ['An arcade car', ARCADE, 200],
    ['A car with five arrivals', { ...CAR, arrivals }, 5],
  ].map(([name, timing, maxJerk]) => {
    const { measuring, plain, smooth } = race(
      {
        measuring: (curve) => measure({ curve }),
        plain: (curve) => durationOf(curve, timing),
        smooth: (curve) => durationOf(curve, { ...timing, maxJerk }),
      },
      times(5, () => track),
    );
    const [plainTime, smoothTime] = [plain, smooth].map((rounds) =>
      spread(
        rounds.map((time) => time / 1000),
        ' ms',
      ),
    );
    return [name, plainTime, spread(ratios(plain, measuring), '×'), smoothTime, spread(ratios(smooth, plain), '×')];
  }),
);

/** @type {(curve: object, timing: object) => string[]} The phases of a motion, and the work units spent on it. */
function sizeOfPlan(curve, timing) {
  const budget = new Budget();
  const { phaseCount } = planMotion(timing, pathOf(geometryOf(curve)), budget, []);
  return [phaseCount, budget.limits.work - budget.remaining].map((count) => figure(count / curve.points.length));
}

printTable(
  'Growth of `limits` with the control points, for each point',
  ['Points', '`measure`', 'A car', 'With `maxJerk`', 'Its phases', 'Its work units'],
  [200, 2000, 20_000].map((size) => {
    const curve = trackOf(size);
    const rivals = [
      () => measure({ curve }),
      () => durationOf(curve, CAR),
      () => durationOf(curve, { ...CAR, maxJerk: 5 }),
    ];
    const rounds = Object.values(race({ ...rivals }, [0], { rounds: 5, warmUps: 1 }));
    const costs = rounds.map((each) =>
      spread(
        each.map((time) => time / size),
        ' µs',
      ),
    );
    return [figure(size), ...costs, ...sizeOfPlan(curve, { ...CAR, maxJerk: 5 })];
  }),
);

const JERKS = [undefined, 0.3, 1, 3, 10, 50];
const GRID = 4001;
printTable(
  `The duration over that of a general optimiser on ${figure(GRID - 1)} steps, by \`maxJerk\``,
  ['Curve', ...JERKS.map((jerk) => jerk ?? 'None')],
  [
    ['Oval', { type: 'svg', d: 'M0 0h100a20 20 0 0 1 0 40h-100a20 20 0 0 1 0-40z' }],
    ['Ellipse', { type: 'expression', coordinates: ['80*cos(u)', '30*sin(u)'], domain: [1, 10] }],
    ['Catmull-Rom, 20 points', trackOf(20, 2)],
    ['Another', trackOf(20, 3)],
    ['Natural spline, 20 points', trackOf(20, 4, 'naturalSpline')],
  ].map(([name, curve]) => {
    const { curvature, length } = sample({ curve, at: { count: GRID }, fields: ['curvature'] });
    const caps = curvature.map((bend) => Math.min(CAR.maxSpeed, Math.sqrt(CAR.maxLateralAcceleration / bend)));
    const gaps = JERKS.map((maxJerk) => {
      const timing = { ...CAR, maxJerk, startSpeed: 2, endSpeed: 2 };
      return `${(100 * (durationOf(curve, timing) / leastTime(caps, length, timing) - 1)).toFixed(2)}%`;
    });
    return [name, ...gaps];
  }),
);
