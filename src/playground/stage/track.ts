// Draws the curve with its ticks, and a bake with its keys.

import { svg } from '../dom.js';
import { type Pixel, shifted, strokes, unit } from '../pixels.js';
import { type Baked, keysToDraw } from '../service/baked.js';
import { type Samples, type Scene, TICK_GAPS } from '../service/scene.js';
import type { Camera } from './camera.js';
import { type Outline, travelledOf } from './outline.js';

const TICK_PIXELS = 13;
/** Enough points to draw a bake, shared among its spans. */
const BAKE_POINTS = 1500;

/** `side` is 1 or −1: the two kinds of tick stand on opposite sides, like the scales of a ruler. */
function ticksOf(camera: Camera, { position, tangent }: Samples, side: number): string {
  const stride = (position.length - 1) / TICK_GAPS;
  const ticks = Array.from({ length: TICK_GAPS + 1 }, (_, tick) => {
    const foot = camera.project(position[tick * stride]);
    const [x, y] = unit(camera.direction(tangent[tick * stride]));
    return [foot, shifted(foot, [-y, x], side * TICK_PIXELS)];
  });
  return strokes(ticks);
}

export function drawTrack(camera: Camera, scene: Scene, outline: Outline, overshoots: Outline): SVGElement[] {
  return [
    svg('path', { class: 'ticks by-parameter', d: ticksOf(camera, scene.byParameter, -1) }),
    svg('path', { class: 'ticks by-timing', d: ticksOf(camera, scene.byDistance, 1) }),
    svg('path', { class: 'curve', d: camera.trace(outline) }),
    svg('path', { class: 'travelled', d: camera.trace(travelledOf(scene)) }),
    svg('path', { class: 'overshoot', d: camera.trace(overshoots) }),
  ];
}

/** The keys, and the path that the player takes through them. */
export function drawBake(camera: Camera, baked: Baked): SVGElement[] {
  const pixelAt = (time: number): Pixel => camera.project(baked.player.positionAt<number[]>(time, []));
  const times = keysToDraw(baked);
  const steps = Math.ceil(BAKE_POINTS / times.length);
  const path = times.flatMap((time, key) => {
    const seconds = (times[key + 1] ?? baked.player.end) - time;
    return Array.from({ length: steps }, (_, step) => pixelAt(time + (seconds * step) / steps));
  });
  const dots = times.map(pixelAt).map((pixel) => [pixel, pixel]);
  return [
    svg('path', { class: 'played', d: strokes([path]) }),
    svg('path', { class: times.length > 150 ? 'keys dense' : 'keys', d: strokes(dots) }),
  ];
}
