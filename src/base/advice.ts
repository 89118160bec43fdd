// Numbers that a message advises. They are rounded to the safe side, so that they are accepted when sent back.

import { brief } from './problem.js';

function roundedTowards(value: number, digits: number, direction: 1 | -1): string {
  const nearest = Number(value.toPrecision(digits));
  if (!((nearest - value) * direction < 0)) return brief(nearest, digits);
  const lastDigit = Number(`1e${Number(value.toExponential().split('e')[1]) - digits + 1}`);
  return brief(nearest + direction * lastDigit, digits);
}

/** A short number that is not above the value. */
export const atMost = (value: number, digits = 6): string => roundedTowards(value, digits, -1);

/** A short number that is not below the value. */
export const atLeast = (value: number, digits = 6): string => roundedTowards(value, digits, 1);
