/** A reply's plain members, and its columns as flat arrays. */
export type Table = Record<string, unknown>;

/** A file or reply that cannot be played. */
export class TableError extends Error {
  override readonly name = 'TableError';
}

export const damaged = (reason: string): TableError => new TableError(`The table is damaged: ${reason}.`);

/** The JSON object in which a binary table of either version holds all but its columns. */
export function readDescription(bytes: Uint8Array, start: number, end: number): Table {
  if (end > bytes.length) throw damaged('its header is longer than the file');
  try {
    const facts = JSON.parse(new TextDecoder().decode(bytes.subarray(start, end)));
    if (facts?.constructor === Object) return facts;
  } catch {
    // Reported below, like any other damage.
  }
  throw damaged('its description is not a JSON object');
}

export const isColumnName = (name: string): boolean => /^[a-z][\w.]*$/i.test(name);
