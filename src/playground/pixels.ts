// Points on the screen, and their spelling in SVG.

import { clamp } from '../numerics/scalar.js';

export type Pixel = readonly [x: number, y: number];

/** Far off any screen, yet within what SVG can hold. */
const FARTHEST = 1e7;

const tidy = (value: number): number => Math.round(10 * clamp(value, -FARTHEST, FARTHEST)) / 10;

const spell = (pixel: Pixel): string => `${tidy(pixel[0])} ${tidy(pixel[1])}`;

/** Leaves out steps of less than a pixel, which cost time to draw and show nothing. Both ends stay. */
function thinned(line: readonly Pixel[]): Pixel[] {
  let kept = line[0];
  return line.filter((pixel, i) => {
    const isNeeded = i === 0 || i === line.length - 1 || (pixel[0] - kept[0]) ** 2 + (pixel[1] - kept[1]) ** 2 >= 1;
    if (isNeeded) kept = pixel;
    return isNeeded;
  });
}

/** SVG path data with one stroke through each list of pixels. */
export function strokes(lines: readonly (readonly Pixel[])[]): string {
  return lines.map((line) => (line.length > 0 ? `M${thinned(line).map(spell).join('L')}` : '')).join('');
}

export const translation = (pixel: Pixel): string => `translate(${spell(pixel)})`;

export const shifted = ([x, y]: Pixel, [dx, dy]: Pixel, times = 1): Pixel => [x + times * dx, y + times * dy];

/** Points right where there is no direction. */
export function unit([x, y]: Pixel): Pixel {
  const size = Math.hypot(x, y);
  return size > 0 ? [x / size, y / size] : [1, 0];
}
