import { BakePlayer } from '../../player/index.js';
import { svg } from '../dom.js';
import { valueAt } from '../numbers.js';
import { type Pixel, translation } from '../pixels.js';
import { placeAt } from '../service/places.js';
import { type Motion, rawParameters, type Scene } from '../service/scene.js';
import { AXES, turned } from '../vectors.js';
import { drawAxes } from './axes.js';
import type { Camera } from './camera.js';
import { drawArrow, drawDart, type Model, modelOf } from './model.js';

const AXIS_PIXELS = { flat: 42, inSpace: 58 };

/** Plays the rows over the times 0 to 1. */
function playerOf({ position, rotation }: Motion): BakePlayer {
  return new BakePlayer({ time: position.map((_, row) => row / (position.length - 1)), position, rotation });
}

/** What moves in a scene: a disc by the raw parameter, and the model by the timing. */
export class Movers {
  private readonly rawParameters: number[];
  private readonly player?: BakePlayer;
  private readonly model: Model;

  constructor(private readonly scene: Scene) {
    this.rawParameters = rawParameters(scene);
    this.player = scene.motion && playerOf(scene.motion);
    this.model = modelOf(scene.request);
  }

  /** `share` is how much of the duration has passed. With a bake, a ring shows where its player is at that time. */
  draw(camera: Camera, share: number, bake?: BakePlayer): SVGElement[] {
    const { scene, player, model } = this;
    const raw = placeAt(scene, 'parameter', valueAt(this.rawParameters, share));
    const transform = translation(camera.project(raw.position));
    const disc = svg('circle', { class: 'mover by-parameter', r: 7.5, transform });
    if (!player || !scene.motion) return [disc];

    const { time, duration, tangent } = scene.motion;
    const pixelOf = (source: BakePlayer, at: number): Pixel => camera.project(source.positionAt<number[]>(at, []));
    const rings = (bake ? [pixelOf(bake, time[0] + share * duration)] : []).map((at) =>
      svg('circle', { class: 'ring of-bake', r: 19, transform: translation(at) }),
    );
    const pixel = pixelOf(player, share);
    if (!player.hasRotation)
      return [...rings, drawArrow(camera, pixel, tangent[Math.round(share * (tangent.length - 1))]), disc];

    const rotation = player.rotationAt<number[]>(share, []);
    const axes = AXES.map((axis) => turned(axis, rotation));
    const body = camera.isSpatial
      ? drawDart(camera, pixel, model, rotation)
      : drawArrow(camera, pixel, turned(model.forward, rotation));
    return [
      ...rings,
      ...drawAxes(camera, axes, pixel, camera.isSpatial ? AXIS_PIXELS.inSpace : AXIS_PIXELS.flat),
      body,
      disc,
    ];
  }
}
