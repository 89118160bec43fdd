import { damaged } from './table.js';

/** Finds the span between sorted keys that holds a value: at once if the keys are about even, else by bisection. */
export class Spans {
  private readonly lastSpan: number;
  /** Spans per unit of value; 0 if the keys are not even. */
  private readonly density: number;

  /** Needs two keys or more. */
  constructor(
    private readonly keys: Float64Array,
    name: string,
  ) {
    if (keys.length < 2 || keys.some((key, i) => key < keys[i - 1])) throw damaged(`"${name}" does not rise`);
    this.lastSpan = keys.length - 2;
    const density = (keys.length - 1) / (keys[keys.length - 1] - keys[0]);
    this.density = keys.every((key, i) => Math.abs((key - keys[0]) * density - i) < 1) ? density : 0;
  }

  /** The value must lie from the first key to the last. On a key, the span is the one that starts there. */
  find(value: number): number {
    const { keys, lastSpan } = this;
    if (this.density === 0) return this.bisect(value);
    let span = ((value - keys[0]) * this.density) | 0;
    if (span > lastSpan) span = lastSpan;
    if (value < keys[span]) return span - 1;
    return value >= keys[span + 1] && span < lastSpan ? span + 1 : span;
  }

  private bisect(value: number): number {
    let low = 0;
    for (let size = this.lastSpan + 1; size > 1; ) {
      const half = size >>> 1;
      if (this.keys[low + half] <= value) low += half;
      size -= half;
    }
    return low;
  }
}
