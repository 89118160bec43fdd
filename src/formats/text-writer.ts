import { LONGEST_NUMBER, prepareDigits, writeRounded, writeShortest } from './digits.js';

const COMMA = ','.charCodeAt(0);
const encoder = new TextEncoder();
/** Every text starts here. Only one is written at a time, since writing never waits. */
const workbench = new Uint8Array(1 << 20);

/** Builds UTF-8 text. When its buffer fills, the text so far is set aside, so nothing is copied more than twice. */
export class TextWriter {
  private readonly view = new DataView(workbench.buffer);
  private readonly chunks: Uint8Array[] = [];
  private at = 0;

  /** `decimals` rounds the numbers; without it they are written in full. */
  constructor(private readonly decimals?: number) {
    prepareDigits();
  }

  text(text: string): void {
    if (3 * text.length > workbench.length - this.at) {
      this.setAside();
      this.chunks.push(encoder.encode(text));
    } else this.at += encoder.encodeInto(text, workbench.subarray(this.at)).written;
  }

  /** One ASCII character, by its code. */
  byte(code: number): void {
    if (this.at === workbench.length) this.setAside();
    this.view.setUint8(this.at++, code);
  }

  /** values[first] to values[end − 1], with commas between. One that is not finite is written as null. */
  numbers(values: Float64Array, first: number, end: number, decimals = this.decimals): void {
    const { view } = this;
    for (let index = first; index < end; index++) {
      if (this.at + LONGEST_NUMBER + 1 > workbench.length) this.setAside();
      if (index > first) view.setUint8(this.at++, COMMA);
      this.at =
        decimals === undefined
          ? writeShortest(view, this.at, values, index)
          : writeRounded(view, this.at, values, index, decimals);
    }
  }

  finish(): Uint8Array {
    this.setAside();
    return this.chunks.length === 1 ? this.chunks[0] : concatenate(this.chunks);
  }

  private setAside(): void {
    this.chunks.push(workbench.slice(0, this.at));
    this.at = 0;
  }
}

/** The parts in a buffer of their own, which can be moved to another thread. */
export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}
