import { blendCubic, blendLinear, type Output, slerp } from './blend.js';
import { fold, type Outside } from './outside.js';
import { columnOf, type Source, tableOf } from './source.js';
import { Spans } from './spans.js';
import { TableError } from './table.js';

/** Plays a bake: position and rotation at a time. Lookups write into the caller's array, and create no objects. */
export class BakePlayer {
  readonly dimension: number;
  readonly start: number;
  readonly end: number;
  private readonly spans: Spans;
  private readonly times: Float64Array;
  private readonly positions: Float64Array;
  private readonly velocities?: { arriving: Float64Array; leaving: Float64Array };
  private readonly rotations?: Float64Array;

  /** Throws a `TableError` if the source is not a whole bake. */
  constructor(source: Source) {
    const table = tableOf(source, 'bake', 'time');
    const rows = columnOf(table, 'time').length;
    // A single key is held twice, so that there is always a span.
    const column = (name: string, width?: number): Float64Array => {
      const values = columnOf(table, name, rows, width);
      return rows > 1 ? values : Float64Array.of(...values, ...values);
    };
    this.times = column('time', 1);
    this.start = this.times[0];
    this.end = this.times[rows - 1];
    this.spans = new Spans(this.times, 'time');
    this.positions = column('position');
    this.dimension = this.positions.length / this.times.length;
    if (table.interpolation === 'cubic' || table.inVelocity) {
      this.velocities = {
        arriving: column('inVelocity', this.dimension),
        leaving: column('outVelocity', this.dimension),
      };
    }
    if (table.rotation) this.rotations = column('rotation', 4);
  }

  get hasRotation(): boolean {
    return this.rotations !== undefined;
  }

  /** Writes `dimension` numbers into `out`, and returns it. */
  positionAt<Out extends Output>(time: number, out: Out, outside: Outside = 'clamp'): Out {
    const { times, positions, velocities, dimension } = this;
    const inside = fold(time, this.start, this.end, outside);
    const key = this.spans.find(inside);
    const seconds = times[key + 1] - times[key];
    const share = seconds > 0 ? (inside - times[key]) / seconds : 0;
    if (velocities) blendCubic(positions, velocities.arriving, velocities.leaving, dimension, key, share, seconds, out);
    else blendLinear(positions, dimension, key, share, out);
    return out;
  }

  /** Writes a unit quaternion (x, y, z, w) into `out`, and returns it. */
  rotationAt<Out extends Output>(time: number, out: Out, outside: Outside = 'clamp'): Out {
    const { times, rotations } = this;
    if (!rotations) throw new TableError('This bake has no rotations. Ask for them with "orientation".');
    const inside = fold(time, this.start, this.end, outside);
    const key = this.spans.find(inside);
    const seconds = times[key + 1] - times[key];
    slerp(rotations, key, seconds > 0 ? (inside - times[key]) / seconds : 0, out);
    return out;
  }
}
