import Type from 'typebox';
import { choice, numbers } from './components.js';

export const EASING_SIDES = ['easeIn', 'easeOut', 'easeInOut'] as const;
export const EASING_FAMILIES = [
  'Sine',
  'Quad',
  'Cubic',
  'Quart',
  'Quint',
  'Expo',
  'Circ',
  'Back',
  'Elastic',
  'Bounce',
] as const;
export type NamedEasing = `${(typeof EASING_SIDES)[number]}${(typeof EASING_FAMILIES)[number]}`;

const named = EASING_FAMILIES.flatMap((family) => EASING_SIDES.map((side): NamedEasing => `${side}${family}`));

export const easing = Type.Union([
  choice(
    ['linear', 'ease', 'ease-in', 'ease-out', 'ease-in-out', ...named],
    'A CSS keyword, or a tweening library’s name.',
  ),
  numbers('`[x1, y1, x2, y2]`, as in `cubic-bezier()`.', { minItems: 4, maxItems: 4 }),
]);
