// Words from a request, in messages.

import { spellingLibrary } from './libraries.js';

const LONGEST_QUOTE = 40;

/** Spells out the characters that a terminal would obey: controls, and those that turn the direction of text. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A word from the request, fit to stand in a message. */
export function quote(word: string, longest = LONGEST_QUOTE): string {
  return printable(JSON.stringify(word.length > longest ? `${word.slice(0, longest)}…` : word));
}

/** The name that `word` most likely misspells, whatever its letter case, hyphens and underscores. */
function likelyName(word: string, names: readonly string[]): string | undefined {
  const { distance } = spellingLibrary();
  const fold = (name: string): string => name.toLowerCase().replace(/(?<=.)[-_ ]/g, '');
  const folded = fold(word.slice(0, LONGEST_QUOTE));
  let best: string | undefined;
  let fewestEdits = Math.min(folded.length, Math.max(3, folded.length / 3 + 1));
  for (const name of names) {
    const edits = distance(folded, fold(name));
    if (edits < fewestEdits) [best, fewestEdits] = [name, edits];
  }
  return best;
}

/** A sentence that offers the likely name, or else all of them. */
export function suggest(word: string, names: readonly string[]): string {
  const likely = likelyName(word, names);
  return likely ? `Did you mean "${likely}"?` : `Use one of: ${names.join(', ')}.`;
}
