import { expect } from 'vitest';
import { extract, sample } from '../../src/index.js';

/** Extracts from the first of `files`, an object of texts by name. */
export const read = (files, rest = {}, options = undefined) =>
  extract({ files: Object.entries(files).map(([name, text]) => ({ name, text })), ...rest }, options);

export const namesOf = ({ paths }) => paths.map(({ name }) => name);

export const warningsOf = ({ warnings }) => warnings.map(({ code, detail }) => `${code} ${detail}`);

/** The positions at some parameters, one after another. */
export const pointsAt = ({ curve }, ...parameters) => [
  ...sample({ curve, at: { parameters }, fields: ['position'] }).position,
];

export const near = (numbers, digits = 9) => numbers.flat().map((number) => expect.closeTo(number, digits));

/** The problem that reading the files ends in, as "code detail". */
export function refusalOf(files, options = undefined) {
  try {
    read(files, {}, options);
  } catch (error) {
    return `${error.code} ${error.message}`;
  }
  return 'no refusal';
}

/** The directions of a model's axes at a parameter, as the path's own orientation turns it. */
export function axesAt({ curve, orientation }, parameter) {
  const [x, y, z, w] = sample({ curve, orientation, at: { parameters: [parameter] }, fields: ['rotation'] }).rotation;
  return {
    x: [1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)],
    y: [2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)],
    z: [2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)],
  };
}

export const matching = (pattern) => expect.stringMatching(pattern);
