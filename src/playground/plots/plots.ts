import { valueAt } from '../numbers.js';
import { type Motion, placesOf, type Scene } from '../service/scene.js';
import { type Chart, type Cursor, type Pair, Plot } from './plot.js';

/** Both markers' values over time. Each list is evenly spaced over the duration. */
function overTime({ time, duration }: Motion, byParameter: number[], byTiming: number[]): Chart {
  const timeAt = (share: number): number => time[0] + share * duration;
  const lists = Object.entries({ 'by-parameter': byParameter, 'by-timing': byTiming });
  const series = lists.map(([kind, values]) => ({
    kind,
    points: values.map((value, row): Pair => [timeAt(row / (values.length - 1)), value]),
  }));
  return {
    // The series of one point draws nothing, but keeps zero on the axis.
    series: [{ kind: 'origin', points: [[time[0], 0]] }, ...series],
    cursors: lists.map(([kind, values]) => ({ kind, at: (share) => [timeAt(share), valueAt(values, share)] })),
  };
}

/** The speed of a marker that passes the distances at even times, by central differences. */
function speedsOf(distances: number[], duration: number): number[] {
  const last = distances.length - 1;
  return distances.map((_, row) => {
    const [before, after] = [Math.max(row - 1, 0), Math.min(row + 1, last)];
    return duration > 0 ? ((distances[after] - distances[before]) / (after - before)) * (last / duration) : 0;
  });
}

function parameterOverDistance(scene: Scene): Chart {
  const { byParameter, byDistance, motion, length } = scene;
  const points = placesOf(scene).map(({ distance, parameter }): Pair => [distance, parameter]);
  const cursors: Cursor[] = [
    {
      kind: 'by-parameter',
      at: (share) => [valueAt(byParameter.distance, share), valueAt(byParameter.parameter, share)],
    },
  ];
  if (motion) {
    const placeAt = (distance: number): Pair => [distance, valueAt(byDistance.parameter, distance / length || 0)];
    cursors.push({ kind: 'by-timing', at: (share) => placeAt(valueAt(motion.distance, share)) });
  }
  const diagonal = { kind: 'diagonal', points: [points[0], points[points.length - 1]] };
  return { series: [diagonal, { kind: 'of-curve', points }], cursors };
}

export class Plots {
  private readonly speed = new Plot('speed-plot', 'time (s)', 'speed (units/s)');
  private readonly distance = new Plot('distance-plot', 'time (s)', 'distance (units)');
  private readonly parameter = new Plot('parameter-plot', 'distance (units)', 'parameter');

  showScene(scene: Scene): void {
    const { motion, byParameter } = scene;
    this.speed.show(motion && overTime(motion, speedsOf(byParameter.distance, motion.duration), motion.speed));
    this.distance.show(motion && overTime(motion, byParameter.distance, motion.distance));
    this.parameter.show(parameterOverDistance(scene));
  }

  showMoment(share: number): void {
    for (const plot of [this.speed, this.distance, this.parameter]) plot.showMoment(share);
  }
}
