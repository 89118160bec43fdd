// The space that an element sets up for its own shape and its children.

import { type Affine, about, compose, IDENTITY, translation } from '../affine.js';
import type { Doubt } from '../extraction.js';
import type { XmlElement } from '../xml.js';
import { type Drawing, propertiesOf } from './drawing.js';
import { lengthsOf } from './shapes.js';
import { fitted, lengthOf, originOf, transformOf, Unreadable, type Viewport, viewBoxOf } from './values.js';

export interface Space {
  world: Affine;
  viewport: Viewport;
  doubt?: Doubt;
}

const OTHER_PLACINGS = /(^|[\s;])(translate|rotate|scale|offset-path)\s*:/;

function ifReadable(size: () => number | undefined): number | undefined {
  try {
    return size();
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** Where the file does not give a size, it is NaN, and percentages of it cannot be used. */
export function rootSpace({ attributes: { viewBox, width, height } }: XmlElement): Space {
  const side = (text: string | undefined, axis: number): number =>
    ifReadable(() => viewBoxOf(viewBox)?.[2 + axis]) ?? ifReadable(() => lengthOf(text, Number.NaN)) ?? Number.NaN;
  return { world: IDENTITY, viewport: [side(width, 0), side(height, 1)] };
}

function doubtOf(element: XmlElement, drawing: Drawing): Doubt | undefined {
  const get = propertiesOf(element);
  const isOwnBox = get('transform') && /fill|stroke|content|border/.test(get('transform-box') ?? '');
  const isByCss = isOwnBox || drawing.isStyled(element) || OTHER_PLACINGS.test(element.attributes.style ?? '');
  if (!isByCss && !drawing.isAnimated(element)) return undefined;
  const what = `the <${drawing.kindOf(element)}> of line ${element.line}`;
  return {
    code: 'not_understood',
    detail: `${isByCss ? 'CSS' : 'An animation'} may move or reshape ${what}, and is not applied.`,
  };
}

/** `user` is the `use` that names this very element. Its size wins over that of an `svg` or `symbol`. */
export function spaceOf(element: XmlElement, drawing: Drawing, outer: Space, user?: XmlElement): Space {
  const [kind, get] = [drawing.kindOf(element), propertiesOf(element)];
  let { viewport } = outer;
  const [maps, transform] = [[outer.world], get('transform')];
  if (transform)
    maps.push(about(originOf(get('transform-origin') ?? '0 0', viewport), transformOf(transform, viewport)));
  if (/^(use|svg|symbol)$/.test(kind)) maps.push(translation(lengthsOf(get, ['x', 'y'], viewport)));
  if (kind === 'svg' || kind === 'symbol') {
    const [width, height] = ['width', 'height'].map(
      (name, axis) =>
        lengthOf(user?.attributes[name], viewport[axis]) ?? lengthOf(get(name), viewport[axis]) ?? viewport[axis],
    );
    const box = viewBoxOf(get('viewBox'));
    if (box && Number.isNaN(width + height)) throw new Unreadable('Its size is that of the root, which has none.');
    if (box) maps.push(fitted(box, [width, height], get('preserveAspectRatio')));
    viewport = box ? [box[2], box[3]] : [width, height];
  }
  return { world: compose(...maps), viewport, doubt: doubtOf(element, drawing) ?? outer.doubt };
}
