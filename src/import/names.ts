// The names of paths.

import { quote } from '../base/suggest.js';

const LONGEST_NAME = 500;

/** A very long name keeps its end, which is what tells it from others. */
const shortened = (name: string): string => (name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name);

export const childName = (parent: string, child: string): string =>
  parent ? shortened(`${parent}/${shortened(child)}`) : shortened(child);

/** A path's name in a message. */
export const quoteName = (name: string): string => quote(name, LONGEST_NAME + 10);

/** The first few of some names, for a message. */
export function listed(names: readonly string[], most = 5): string {
  const shown = names.slice(0, most).map(quoteName).join(', ');
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

/** Hands out each name once: the second "Road" is "Road#2". `keyOf` says which names count as the same. */
export function uniqueNames(mark = '#', keyOf = (name: string): string => name): (wanted: string) => string {
  const uses = new Map<string, number>();
  return (wanted) => {
    const base = shortened(wanted);
    let [name, count] = [base, uses.get(keyOf(base)) ?? 1];
    while (uses.has(keyOf(name))) name = `${base}${mark}${++count}`;
    uses.set(keyOf(name), 1).set(keyOf(base), count);
    return name;
  };
}
