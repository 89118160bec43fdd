// The binary table, as docs/formats.md lays it out. The writer shares these constants.

/** "MTBL", read as a little-endian integer. */
export const MAGIC = 0x4c42544d;
export const VERSION = 1;
export const HEADER_BYTES = 16;
export const ENTRY_BYTES = 32;
const NAME_BYTES = 20;

/** A file or reply that cannot be played. */
export class TableError extends Error {
  override readonly name = 'TableError';
}

/** A reply's plain members, and its columns as flat arrays. */
export type Table = Record<string, unknown>;

export function hasMagic(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) === MAGIC;
}

function readFacts(bytes: Uint8Array): Table {
  try {
    const facts = JSON.parse(new TextDecoder().decode(bytes));
    if (facts?.constructor === Object) return facts;
  } catch {
    // Reported below, like any other damage.
  }
  throw new TableError('The table is damaged: its description is not a JSON object.');
}

/** Reads the binary reply of any job. Columns are copied, as `Float64Array`s, so the bytes need no alignment. */
export function readBinary(source: ArrayBuffer | ArrayBufferView): Table {
  const bytes = ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source);
  if (!hasMagic(bytes)) throw new TableError('This is not a motion table: it does not start with "MTBL".');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < HEADER_BYTES) throw new TableError(`The table is cut off: it has only ${bytes.length} bytes.`);
  const version = view.getUint16(4, true);
  if (version !== VERSION)
    throw new TableError(`The table has format version ${version}, but this player reads version ${VERSION}.`);
  const size = view.getUint32(8, true);
  if (bytes.length < size) throw new TableError(`The table is cut off: it has ${bytes.length} of its ${size} bytes.`);

  const factsAt = HEADER_BYTES + ENTRY_BYTES * view.getUint16(6, true);
  const factsEnd = factsAt + view.getUint32(12, true);
  if (factsEnd > size) throw new TableError('The table is damaged: its header is longer than the file.');
  const table = readFacts(bytes.subarray(factsAt, factsEnd));

  for (let entry = HEADER_BYTES, free = factsEnd; entry < factsAt; entry += ENTRY_BYTES) {
    const name = new TextDecoder().decode(bytes.subarray(entry, entry + NAME_BYTES)).replace(/\0+$/, '');
    const start = view.getUint32(entry + 20, true);
    const count = view.getUint32(entry + 24, true) * view.getUint16(entry + 28, true);
    const unit = view.getUint16(entry + 30, true);
    if (!/^[a-z][\w.]*$/i.test(name) || (unit !== 4 && unit !== 8) || start < free || start + count * unit > size) {
      throw new TableError(`The table is damaged: the entry at byte ${entry} describes no column inside the file.`);
    }
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++)
      values[i] = unit === 8 ? view.getFloat64(start + 8 * i, true) : view.getFloat32(start + 4 * i, true);
    table[name] = values;
    free = start + count * unit;
  }
  return table;
}
