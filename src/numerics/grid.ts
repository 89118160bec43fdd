/** The numbers that an output format can hold. */
export interface Grid {
  /** As a message names it. */
  name: string;
  /** The nearest number of the grid. */
  round(value: number): number;
  /** The grid's next number above (1) or below (−1) one of its own. */
  next(value: number, direction: 1 | -1): number;
}

const wide = new Float64Array(1);
const wideBits = new BigInt64Array(wide.buffer);
const narrow = new Float32Array(1);
const narrowBits = new Int32Array(narrow.buffer);

export const FLOAT64: Grid = {
  name: 'float64',
  round: (value) => value,
  next(value, direction) {
    if (value === 0) return direction * Number.MIN_VALUE;
    wide[0] = value;
    wideBits[0] += value * direction > 0 ? 1n : -1n;
    return wide[0];
  },
};

export const FLOAT32: Grid = {
  name: 'float32',
  round: Math.fround,
  next(value, direction) {
    if (value === 0) return direction * 2 ** -126;
    narrow[0] = value;
    narrowBits[0] += value * direction > 0 ? 1 : -1;
    return narrow[0];
  },
};

/** From this many units of the last decimal on, float64 itself is about as coarse, and a number stays as it is. */
export const MOST_DECIMAL_UNITS = 1e15;

export function decimalGrid(decimals: number): Grid {
  const factor = Number(`1e${decimals}`);
  const round = (value: number): number => {
    const units = Math.round(Math.abs(value) * factor);
    return units < MOST_DECIMAL_UNITS ? (Math.sign(value) * units) / factor + 0 : value;
  };
  return {
    name: decimals === 1 ? '1 decimal' : `${decimals} decimals`,
    round,
    next(value, direction) {
      const moved = round(value + direction / factor);
      return moved === value ? FLOAT64.next(value, direction) : moved;
    },
  };
}

/** The grid's nearest number that is not below (1), or not above (−1), the value. */
export function roundTowards(grid: Grid, value: number, direction: 1 | -1): number {
  const rounded = grid.round(value);
  return (rounded - value) * direction >= 0 ? rounded : grid.next(rounded, direction);
}

/** The grid's spacing just above one of its own numbers. */
export function spacingAt(grid: Grid, value: number): number {
  return grid.next(value, 1) - value;
}
