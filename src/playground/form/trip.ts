import { clamp } from '../../numerics/scalar.js';
import { significant } from '../numbers.js';
import { draftOf } from '../request/pointer.js';
import { convertPlace, keyOf, type PlaceKey, tidyPlace } from '../service/places.js';
import type { Motion, Scene } from '../service/scene.js';

const USUAL_SECONDS = 4;

/** The motion on show, as far as the form needs it to propose values that suit. */
export class Trip {
  private scene?: Scene;
  /** The last that the service took. */
  private motion?: Motion;

  follow(scene: Scene): void {
    this.scene = scene;
    this.motion = scene.motion ?? this.motion;
  }

  get duration(): number {
    return this.motion?.duration || USUAL_SECONDS;
  }

  /** From its start to its end, laps and all. Never 0. */
  get length(): number {
    const [from, to] = this.ends;
    return Math.abs(to - from) * (this.scene?.length ?? 0) || this.scene?.length || 1;
  }

  /** As fractions. */
  get ends(): [number, number] {
    const { from = { fraction: 0 }, to = { fraction: 1 } } = draftOf(this.scene?.request.timing);
    return [Number(this.respell(from, 'fraction')), Number(this.respell(to, 'fraction'))];
  }

  /** A place's value under another key. What is no place on the curve stays as it is. */
  respell(place: unknown, newKey: PlaceKey): unknown {
    const { scene } = this;
    const key = keyOf(place) ?? newKey;
    const value = draftOf(place)[key];
    if (!scene || typeof value !== 'number') return value;
    return tidyPlace(scene, newKey, convertPlace(scene, value, key, newKey));
  }

  /** The fraction halfway to the trip's end from a place, or else from its start. */
  onwardsFrom(place: unknown): number {
    const [start, end] = this.ends;
    return significant((Number(this.respell(place, 'fraction') ?? start) + end) / 2, 4);
  }

  /** The seconds from the start until the motion has come as far as a fraction. */
  secondsTo(fraction: number): number {
    const [distances, [start]] = [this.motion?.distance ?? [], this.ends];
    const way = Math.abs(fraction - start) * (this.scene?.length ?? 0);
    const row = distances.findIndex((distance) => Math.abs(distance - distances[0]) >= way);
    return this.duration * (row < 0 ? 1 : clamp(row / (distances.length - 1), 0, 1));
  }
}
