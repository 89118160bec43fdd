export type Pixel = readonly [x: number, y: number];

const spell = ([x, y]: Pixel): string => `${x.toFixed(1)} ${y.toFixed(1)}`;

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
