import { BakePlayer } from '../../player/index.js';
import { svg } from '../dom.js';
import { type Pixel, translation } from '../pixels.js';
import { read } from '../request/pointer.js';
import type { Scene } from '../service/scene.js';
import { drawAxes } from './axes.js';
import type { Camera } from './camera.js';
import { AXES, AXIS_NAMES, scaled, turned, type Vector } from './vectors.js';

const ARROW = 'M19 0L-12 12L-6 0L-12 -12Z';

/** Plays evenly spaced rows over the times 0 to 1. */
function playerOf(position: number[][], rotation?: number[][]): BakePlayer {
  return new BakePlayer({ time: position.map((_, row) => row / (position.length - 1)), position, rotation });
}

/** The two markers of a scene. */
export class Markers {
  private readonly byParameter: BakePlayer;
  private readonly byTiming?: BakePlayer;
  /** The model's axis that follows the tangent. */
  private readonly forward: Vector;

  constructor(private readonly scene: Scene) {
    const { byParameter, motion, request } = scene;
    this.byParameter = playerOf(byParameter.position);
    this.byTiming = motion && playerOf(motion.position, motion.rotation);
    const [sign, axis] = String(read(request, '/orientation/forward') ?? '+z');
    this.forward = scaled(AXES[AXIS_NAMES.indexOf(axis)] ?? AXES[2], sign === '-' ? -1 : 1);
  }

  /** `share` is how much of the duration has passed. With a bake, a ring shows where its player is at that time. */
  draw(camera: Camera, share: number, bake?: BakePlayer): SVGElement[] {
    const pixelOf = (player: BakePlayer, time = share): Pixel => camera.project(player.positionAt<number[]>(time, []));
    const disc = svg('circle', {
      class: 'marker by-parameter',
      r: 7.5,
      transform: translation(pixelOf(this.byParameter)),
    });
    const { motion, request } = this.scene;
    if (!this.byTiming || !motion) return [disc];

    const pixel = pixelOf(this.byTiming);
    const rotation = this.byTiming.hasRotation ? this.byTiming.rotationAt<number[]>(share, []) : undefined;
    const heading = rotation
      ? turned(this.forward, rotation)
      : motion.tangent[Math.round(share * (motion.tangent.length - 1))];
    const [x, y] = camera.direction(heading);
    const transform = `${translation(pixel)} rotate(${((Math.atan2(y, x) * 180) / Math.PI).toFixed(1)})`;
    // In a plane the arrow says it all, unless the request names the model's axes.
    const axes =
      rotation && (camera.isSpatial || request.orientation) ? AXES.map((axis) => turned(axis, rotation)) : [];
    const baked = bake ? [pixelOf(bake, motion.time[0] + share * motion.duration)] : [];
    return [
      ...baked.map((at) => svg('circle', { class: 'ring of-bake', r: 19, transform: translation(at) })),
      ...drawAxes(camera, axes, pixel, 42),
      svg('path', { class: 'marker by-timing', d: ARROW, transform }),
      disc,
    ];
  }
}
