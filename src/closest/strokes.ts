import type { Path } from '../arc-length/path.js';
import type { Budget } from '../base/budget.js';
import { FLOAT64, type Grid, roundTowards } from '../numerics/grid.js';
import { clamp, EPSILON } from '../numerics/scalar.js';
import { lastAtOrBelow } from '../numerics/search.js';
import { largestMagnitude, separation } from '../numerics/vector.js';

/** The value, or if rounding would take it out of [low, high], the nearest number of the grid that is in there. */
function keptWithin(value: number, low: number, high: number, grid: Grid): number {
  const rounded = grid.round(value);
  if (rounded >= low && rounded <= high) return value;
  const kept = rounded < low ? roundTowards(grid, low, 1) : roundTowards(grid, high, -1);
  return kept >= low && kept <= high ? kept : value;
}

/**
 * The runs of pieces between a path's jumps, such as SVG moves. The place of a jump names the start of the next stroke,
 * so the end of a stroke must be named by a place just before it.
 */
export class Strokes {
  /** The first piece of each stroke, and then the number of pieces. */
  private readonly starts = [0];
  private readonly count: number;

  constructor(
    private readonly path: Path,
    budget: Budget,
  ) {
    const { pieces, dimension, slack } = path;
    budget.spend(pieces.length * path.cost);
    const ends = new Float64Array(2 * dimension);
    for (let piece = 1; piece < pieces.length; piece++) {
      pieces[piece - 1].position(1, ends, 0);
      pieces[piece].position(0, ends, dimension);
      const gap = separation(ends, ends, dimension, 0, dimension);
      if (gap > 0 && gap > slack + 64 * EPSILON * largestMagnitude(ends)) this.starts.push(piece);
    }
    this.count = this.starts.push(pieces.length) - 1;
  }

  /** The stroke that a piece belongs to. */
  of(piece: number): number {
    return lastAtOrBelow(this.starts, piece, this.count);
  }

  /** Whether any distance leads to a piece. None does to a dot between two jumps. */
  isReached(piece: number): boolean {
    const stroke = this.of(piece);
    const [low, high] = [this.distanceAt(stroke), this.distanceAt(stroke + 1)];
    return low < high || stroke === 0 || (stroke === this.count - 1 && high > 0);
  }

  /** A distance on a piece that names its stroke also once rounded, and if the jumps are misplaced by `margin`. */
  distanceOn(piece: number, distance: number, grid: Grid, margin: number): number {
    const stroke = this.of(piece);
    const [from, to] = [this.distanceAt(stroke), this.distanceAt(stroke + 1)];
    if (this.count === 1 || from === to) return distance;
    const inset = Math.min(margin, (to - from) / 4);
    const low = stroke === 0 ? Number.NEGATIVE_INFINITY : Math.max(from + inset, EPSILON * to);
    const high = stroke === this.count - 1 ? Number.POSITIVE_INFINITY : FLOAT64.next(to - inset, -1);
    return keptWithin(clamp(distance, low, high), low, high, grid);
  }

  /** Likewise for a parameter. */
  parameterOn(piece: number, parameter: number, grid: Grid): number {
    const { starts, path, count } = this;
    if (count === 1) return parameter;
    const stroke = this.of(piece);
    const low = stroke === 0 ? Number.NEGATIVE_INFINITY : path.breaks[starts[stroke]];
    const high = stroke === count - 1 ? Number.POSITIVE_INFINITY : FLOAT64.next(path.breaks[starts[stroke + 1]], -1);
    return keptWithin(parameter, low, high, grid);
  }

  private distanceAt(stroke: number): number {
    return this.path.table.distanceAtPiece(this.starts[stroke]);
  }
}
