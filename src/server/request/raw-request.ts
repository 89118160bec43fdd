// From the bytes that a client sent to the request that they hold.
import type { FormatName } from '../../formats/formats.js';
import { decodeText, decompress } from '../../formats/request-text.js';
import type { JobName } from '../../jobs/jobs.js';

/** A job as it came: its body, and what the headers say of it. */
export interface RawRequest {
  job: JobName;
  body: Uint8Array;
  compression?: string;
  /** The content type, with its boundary, if the body is a form and not JSON. */
  formType?: string;
  /** The format to use if the request names none. */
  format: FormatName;
}

/** The body, unpacked to `limit` bytes at most. */
export const unpack = ({ body, compression }: RawRequest, limit: number): Uint8Array | Promise<Uint8Array> =>
  compression ? decompress(body, compression, limit) : body;

/** The value that an unpacked body holds, yet to be checked. `parse` reads JSON. */
export function readBody({ formType }: RawRequest, bytes: Uint8Array, parse: (text: string) => unknown): unknown {
  return formType ? import('./form.js').then(({ readForm }) => readForm(bytes, formType)) : parse(decodeText(bytes));
}
