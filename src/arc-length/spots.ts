/** Spots on a curve, one for each row: a piece, and that piece's local variable. */
export class Spots {
  readonly locals: Float64Array;
  readonly pieces: Int32Array;
  /** The steps that finding each spot took. */
  readonly iterations: Int32Array;

  constructor(readonly capacity: number) {
    this.locals = new Float64Array(capacity);
    this.pieces = new Int32Array(capacity);
    this.iterations = new Int32Array(capacity);
  }

  set(row: number, piece: number, x: number, iterations: number): void {
    this.pieces[row] = piece;
    this.locals[row] = x;
    this.iterations[row] = iterations;
  }
}
