import { Heading } from '../../arc-length/heading.js';
import type { Path } from '../../arc-length/path.js';
import type { Budget } from '../../base/budget.js';
import type { Warning } from '../../base/problem.js';
import { clamp } from '../../numerics/scalar.js';
import { Frames } from '../../orientation/frames.js';
import type { Field } from '../../schema/jobs/sample.js';
import type { Orientation } from '../../schema/orientation.js';
import type { Block } from './block.js';

/** Writes a block's rows of one column. `out` starts at the block's first row. */
export type ColumnWriter = (block: Block, out: Float64Array) => void;

interface FieldKind {
  /** The numbers in a row, if it is a list: a fixed count, or one for each axis. */
  width?: number | 'dimension';
  needsTiming?: boolean;
  /** Work units for a row, in evaluations of the curve. */
  cost: number;
  writer(path: Path, orientation: Orientation, budget: Budget, warnings: Warning[]): ColumnWriter;
}

const copied = (source: (block: Block) => Float64Array | Int32Array): FieldKind => ({
  cost: 0,
  writer: () => (block, out) => out.set(source(block).subarray(0, block.size)),
});

/** A field that is worked out from the heading at each row. */
const fromHeading = (
  order: 1 | 2,
  write: (heading: Heading, block: Block, row: number, out: Float64Array) => void,
): FieldKind => ({
  cost: 1,
  writer(path) {
    const heading = new Heading(path);
    return (block, out) => {
      for (let row = 0; row < block.size; row++) {
        heading.evaluate(block.spots.pieces[row], block.spots.locals[row], order);
        if (block.overshootAt(row, path.length) !== 0) heading.setStraight(0);
        write(heading, block, row, out);
      }
    };
  },
});

/** Writes along · tangent + speed² · bend. */
function writeVector({ tangent, bend }: Heading, along: number, speed: number, row: number, out: Float64Array): void {
  for (let axis = 0; axis < tangent.length; axis++)
    out[row * tangent.length + axis] = along * tangent[axis] + speed * (speed * bend[axis]) + 0;
}

/** Carries the rows that lie past an open end on from there, along its tangent. */
function addOvershoot(path: Path, block: Block, positions: Float64Array): void {
  const { dimension, length } = path;
  const heading = new Heading(path);
  for (let row = 0; row < block.size; row++) {
    const overshoot = block.overshootAt(row, length);
    if (overshoot === 0) continue;
    heading.evaluate(block.spots.pieces[row], block.spots.locals[row], 1);
    for (let axis = 0; axis < dimension; axis++) positions[row * dimension + axis] += overshoot * heading.tangent[axis];
  }
}

export const FIELDS: Record<Field, FieldKind> = {
  time: { ...copied((block) => block.times), needsTiming: true },
  distance: copied((block) => block.distances),
  parameter: {
    cost: 0.1,
    writer:
      (path) =>
      ({ size, spots, hasParameters, parameters }, out) => {
        if (hasParameters) out.set(parameters.subarray(0, size));
        else path.parametersOf(spots, size, out);
      },
  },
  position: {
    width: 'dimension',
    cost: 0.5,
    writer: (path) => (block, out) => {
      path.positionsOf(block.spots, block.size, out);
      if (block.mayOvershoot) addOvershoot(path, block, out);
    },
  },
  speed: { ...copied((block) => block.speeds), needsTiming: true },
  tangent: { ...fromHeading(1, (heading, _, row, out) => writeVector(heading, 1, 0, row, out)), width: 'dimension' },
  angle: fromHeading(1, ({ tangent }, block, row, out) => {
    const sign = block.isTurned(row) ? -1 : 1;
    const angle = Math.atan2(sign * (tangent[1] ?? 0), sign * tangent[0]);
    out[row] = angle === -Math.PI ? Math.PI : angle + 0;
  }),
  curvature: fromHeading(2, (heading, _, row, out) => {
    out[row] = heading.curvature;
  }),
  velocity: {
    ...fromHeading(1, (heading, block, row, out) =>
      writeVector(heading, block.directions[row] * block.speeds[row], 0, row, out),
    ),
    width: 'dimension',
    needsTiming: true,
  },
  acceleration: {
    ...fromHeading(2, (heading, block, row, out) => {
      writeVector(heading, block.accelerations[row], block.speeds[row], row, out);
      if (heading.curvature === Number.POSITIVE_INFINITY && block.speeds[row] !== 0) block.noteUnbounded(row);
    }),
    width: 'dimension',
    needsTiming: true,
  },
  rotation: {
    width: 4,
    cost: 1.5,
    writer(path, orientation, budget, warnings) {
      const frames = new Frames(path, orientation, budget);
      warnings.push(...frames.warnings);
      return (block, out) => {
        frames.writeAll(block.spots, block.size, out);
        for (let row = 0; row < block.size; row++) if (block.isTurned(row)) frames.turnRound(out, row);
      };
    },
  },
  iterations: copied((block) => block.spots.iterations),
  residual: {
    cost: 0.5,
    writer:
      ({ table }) =>
      ({ size, spots, distances }, out) => {
        for (let row = 0; row < size; row++)
          out[row] = Math.abs(
            table.distanceAt(spots.pieces[row], spots.locals[row]) - clamp(distances[row], 0, table.length),
          );
      },
  },
};
