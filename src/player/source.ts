import { hasMagic, readBinary } from './binary.js';
import { damaged, type Table, TableError } from './table.js';

/** A reply as bytes (binary or JSON), as JSON text, as parsed JSON, or as the library returns it. */
export type Source = ArrayBuffer | ArrayBufferView | string | object;

function parse(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    if (/^\s*\{/.test(text)) throw new TableError('The JSON is cut off or damaged.');
    throw new TableError('This is not a motion table: it is neither JSON nor a binary that starts with "MTBL".');
  }
}

function decode(source: Source): unknown {
  if (typeof source === 'string') return parse(source);
  if (ArrayBuffer.isView(source)) {
    const bytes = new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
    return hasMagic(bytes) ? readBinary(bytes) : parse(new TextDecoder().decode(bytes));
  }
  // Not instanceof, which fails for a buffer from another frame.
  const isBuffer = Object.prototype.toString.call(source).endsWith('ArrayBuffer]');
  return isBuffer ? decode(new Uint8Array(source as ArrayBuffer)) : source;
}

/** The reply in a source, which must be a `kind` and so have the member `mark`. */
export function tableOf(source: Source, kind: string, mark: string): Table {
  const table = decode(source) as Table | null | undefined;
  if (table?.[mark] !== undefined) return table;
  const reason = typeof table?.detail === 'string' ? `it is an error report: ${table.detail}` : `it has no "${mark}".`;
  throw new TableError(`This is not a ${kind}: ${reason}`);
}

/** A column as flat, finite numbers. Given `rows`, it must divide into that many; given `width`, of that many each. */
export function columnOf(table: Table, name: string, rows?: number, width?: number): Float64Array {
  const column = table[name];
  if (!Array.isArray(column) && !ArrayBuffer.isView(column)) throw new TableError(`The table has no column "${name}".`);
  const isNested = Array.isArray(column) && Array.isArray(column[0]);
  const values: unknown[] = isNested ? column.flat() : Array.from(column as ArrayLike<unknown>);
  if (!values.every(Number.isFinite)) throw damaged(`"${name}" holds something that is not a finite number`);
  const rowWidth = width ?? values.length / (rows ?? 1);
  const isRagged = isNested && column.some((row) => row?.length !== rowWidth);
  if (values.length === 0 || isRagged || !Number.isInteger(rowWidth) || values.length !== (rows ?? 1) * rowWidth) {
    throw damaged(`"${name}" has ${values.length} numbers, which do not fill its rows`);
  }
  return Float64Array.from(values as number[]);
}
