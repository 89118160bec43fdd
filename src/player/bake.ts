import { blendCubic, blendLinear, type Output, slerp } from './blend.js';
import { type Marker, Passages } from './markers.js';
import { headingOf, type Model, readModel, turnRound } from './model.js';
import { fold, foldSlope, type Outside } from './outside.js';
import { columnOf, type Source, tableOf } from './source.js';
import { Spans } from './spans.js';
import { TableError } from './table.js';

/** `travel` turns the model round, about its own up, on a ping-pong's return. */
export type Face = 'path' | 'travel';

const scratch = new Float64Array(4);

function noRotations(): never {
  throw new TableError('This bake has no rotations. Ask for them with "orientation".');
}

/** Plays a bake at any time. Lookups write into the caller's array, and create no objects. */
export class BakePlayer {
  readonly dimension: number;
  readonly start: number;
  readonly end: number;
  private readonly spans: Spans;
  private readonly times: Float64Array;
  private readonly positions: Float64Array;
  private readonly velocities?: { arriving: Float64Array; leaving: Float64Array };
  private readonly orientation?: { rotations: Float64Array; model: Model };
  private readonly passages: Passages;
  // What `locate` found: the span's first key, how long it lasts, and the share of it that has passed.
  private key = 0;
  private seconds = 0;
  private share = 0;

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
    if (table.rotation) {
      const rotations = column('rotation', 4);
      this.orientation = { rotations, model: readModel(table, this.dimension, rotations) };
    }
    this.passages = new Passages(table.markers, this.start, this.end);
  }

  get hasRotation(): boolean {
    return this.orientation !== undefined;
  }

  /** In order of time. */
  get markers(): readonly Marker[] {
    return this.passages.markers;
  }

  /** Writes `dimension` numbers into `out`, and returns it. */
  positionAt<Out extends Output>(time: number, out: Out, outside: Outside = 'clamp'): Out {
    const { positions, velocities, dimension } = this;
    this.locate(time, outside);
    const { key, share, seconds } = this;
    if (velocities) blendCubic(positions, velocities.arriving, velocities.leaving, dimension, key, share, seconds, out);
    else blendLinear(positions, dimension, key, share, out);
    return out;
  }

  /** The rate at which `positionAt` changes, per second: 0 past a clamped end, and reversed on a ping-pong's return. */
  velocityAt<Out extends Output>(time: number, out: Out, outside: Outside = 'clamp'): Out {
    const { positions, velocities, dimension } = this;
    this.locate(time, outside);
    const { key, share, seconds } = this;
    const slope = foldSlope(time, this.start, this.end, outside);
    const rest = 1 - share;
    for (let axis = 0, at = key * dimension; axis < dimension; axis++, at++) {
      const mean = (positions[at + dimension] - positions[at]) / seconds;
      const rate = velocities
        ? 6 * share * rest * mean +
          rest * (1 - 3 * share) * velocities.leaving[at] +
          share * (3 * share - 2) * velocities.arriving[at + dimension]
        : mean;
      out[axis] = slope === 0 || seconds === 0 ? 0 : slope * rate;
    }
    return out;
  }

  /** Writes a unit quaternion (x, y, z, w) into `out`, and returns it. */
  rotationAt<Out extends Output>(time: number, out: Out, outside: Outside = 'clamp', face: Face = 'path'): Out {
    const { rotations, model } = this.orientation ?? noRotations();
    if (face !== 'path' && face !== 'travel') throw new RangeError(`Unknown facing "${face}". Use path or travel.`);
    this.locate(time, outside);
    slerp(rotations, this.key, this.share, out);
    if (face === 'travel' && foldSlope(time, this.start, this.end, outside) < 0) turnRound(out, model);
    return out;
  }

  /** The direction in which the model faces in the xy plane: radians from +x towards +y, in (−π, π]. */
  angleAt(time: number, outside: Outside = 'clamp', face: Face = 'path'): number {
    const { model } = this.orientation ?? noRotations();
    return headingOf(this.rotationAt(time, scratch, outside, face), model);
  }

  /**
   * The markers that a clock meets as it runs from one time to another, either way, in that order. One at `to` counts and
   * one at `from` does not, so each frame may begin where the last ended. Only a marker at which a play begins (at `start`
   * going forwards, at `end` going backwards) counts as the clock leaves it. No list is made unless there are some.
   */
  markersBetween(from: number, to: number, outside: Outside = 'clamp'): readonly Marker[] {
    return this.passages.between(from, to, outside);
  }

  private locate(time: number, outside: Outside): void {
    const { times } = this;
    const inside = fold(time, this.start, this.end, outside);
    const key = this.spans.find(inside);
    this.key = key;
    this.seconds = times[key + 1] - times[key];
    this.share = this.seconds > 0 ? (inside - times[key]) / this.seconds : 0;
  }
}
