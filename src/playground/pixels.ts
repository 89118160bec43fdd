import { clamp } from './numbers.js';

export type Pixel = readonly [x: number, y: number];

/** Far off any screen, yet within what SVG can hold. */
const FARTHEST = 1e7;

const spell = (pixel: Pixel): string => pixel.map((value) => clamp(value, -FARTHEST, FARTHEST).toFixed(1)).join(' ');

/** SVG path data with one stroke through each list of pixels. */
export function strokes(lines: readonly (readonly Pixel[])[]): string {
  return lines.map((line) => (line.length > 0 ? `M${line.map(spell).join('L')}` : '')).join('');
}

export const translation = (pixel: Pixel): string => `translate(${spell(pixel)})`;

export const shifted = ([x, y]: Pixel, [dx, dy]: Pixel, times = 1): Pixel => [x + times * dx, y + times * dy];

/** Points right where there is no direction. */
export function unit([x, y]: Pixel): Pixel {
  const size = Math.hypot(x, y);
  return size > 0 ? [x / size, y / size] : [1, 0];
}
