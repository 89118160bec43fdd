// Reads and writes a request by JSON Pointers.

/** A JSON object as the user wrote it. Only the service knows whether it is valid. */
export type Draft = Record<string, unknown>;

export function isDraft(value: unknown): value is Draft {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const draftOf = (value: unknown): Draft => (isDraft(value) ? value : {});

export function pointerTo(pointer: string, key: string | number): string {
  return `${pointer}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

export function splitPointer(pointer: string): [parent: string, key: string] {
  const cut = pointer.lastIndexOf('/');
  return [pointer.slice(0, cut), pointer.slice(cut + 1)];
}

/** Whether `inner` leads to the value at `outer`, or into it. */
export const isWithin = (inner: string, outer: string): boolean => `${inner}/`.startsWith(`${outer}/`);

/** For the page's own pointers, whose keys need no escapes. */
export function read(root: unknown, pointer: string): unknown {
  const keys = pointer.split('/').slice(1);
  return keys.reduce((value, key) => (value as Draft | null | undefined)?.[key], root);
}

/** `undefined` removes the member. Does nothing if its parent is gone. */
export function write(root: Draft, pointer: string, value: unknown): void {
  const [parentPointer, key] = splitPointer(pointer);
  const parent = read(root, parentPointer);
  if (Array.isArray(parent)) parent.splice(Number(key), 1, ...(value === undefined ? [] : [value]));
  else if (!isDraft(parent)) return;
  else if (value === undefined) delete parent[key];
  else parent[key] = value;
}
