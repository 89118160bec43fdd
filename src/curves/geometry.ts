import type { Budget } from '../base/budget.js';
import type { Warning } from '../base/problem.js';
import { lerp, shareOf } from '../numerics/scalar.js';
import type { ControlPolygon } from './pieces/control-polygon.js';
import { CubicStore } from './pieces/cubic.js';
import type { Piece } from './pieces/piece.js';
import { RationalBezierPiece } from './pieces/rational-bezier.js';

/** A curve as the mathematics sees it, whatever its type. */
export interface Geometry {
  pieces: Piece[];
  /** Piece i covers the parameters from breaks[i] to breaks[i + 1], linearly. */
  breaks: number[];
  /** The indices of the breaks that end a segment, with 0. A segment may have many pieces. */
  joins: number[];
  warnings: Warning[];
}

/** The same breaks, mapped linearly onto [from, to]. */
export function stretchedBreaks(breaks: readonly number[], from: number, to: number): number[] {
  const [first, last] = [breaks[0], breaks[breaks.length - 1]];
  return breaks.map((value) => Math.min(to, lerp(from, to, shareOf(value, first, last))));
}

/** Extreme weights crowd a curve's length into less parameter than floats can resolve, so such segments are halved. */
const TAME_WEIGHT_RATIO = 4;

/** Collects a curve's pieces, segment by segment. */
export class GeometryBuilder implements Geometry {
  readonly pieces: Piece[] = [];
  readonly breaks: number[];
  readonly joins = [0];
  readonly warnings: Warning[] = [];

  constructor(firstParameter: number) {
    this.breaks = [firstParameter];
  }

  addPiece(piece: Piece, endParameter: number): void {
    this.pieces.push(piece);
    this.breaks.push(endParameter);
  }

  endSegment(): void {
    this.joins.push(this.pieces.length);
  }

  addSegment(piece: Piece, endParameter: number): void {
    this.addPiece(piece, endParameter);
    this.endSegment();
  }
}

/** Also takes segments as Bézier control polygons, and gives each the fastest kind of piece that holds it. */
export class BezierBuilder extends GeometryBuilder {
  private readonly cubics: CubicStore;

  constructor(
    firstParameter: number,
    dimension: number,
    mostSegments: number,
    private readonly budget: Budget,
  ) {
    super(firstParameter);
    this.cubics = new CubicStore(dimension, mostSegments);
  }

  addBezier(polygon: ControlPolygon, endParameter: number): void {
    if (polygon.degree <= 3 && polygon.weightRatio === 1) this.addPiece(this.cubicOf(polygon), endParameter);
    else this.addTamed(polygon, this.breaks[this.breaks.length - 1], endParameter);
    this.endSegment();
  }

  private cubicOf({ dimension, degree, start, end, legs }: ControlPolygon): Piece {
    for (let axis = 0; axis < dimension; axis++) {
      let chord = 0;
      for (let at = axis; at < legs.length; at += dimension) chord += legs[at];
      const lastLeg = legs[legs.length - dimension + axis];
      this.cubics.setAxis(axis, start[axis], end[axis], chord, degree * legs[axis], degree * lastLeg);
    }
    return this.cubics.take();
  }

  private addTamed(polygon: ControlPolygon, from: number, to: number): void {
    this.budget.spend(60 + (polygon.legs.length * (30 + polygon.degree)) / 10);
    if (polygon.weightRatio > TAME_WEIGHT_RATIO) {
      const [first, second] = polygon.halves();
      const middle = from + (to - from) / 2;
      this.addTamed(first, from, middle);
      this.addTamed(second, middle, to);
    } else this.addPiece(new RationalBezierPiece(polygon), to);
  }
}
