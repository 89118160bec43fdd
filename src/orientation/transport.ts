import { Heading, type Side } from '../arc-length/heading.js';
import type { Path } from '../arc-length/path.js';
import type { Budget } from '../base/budget.js';
import {
  aboutAxis,
  angleApart,
  cross,
  dot3,
  lookAlong,
  multiply,
  normalise,
  type Quaternion,
  rotate,
  shortestArc,
  type Vector3,
} from '../numerics/quaternion.js';
import { lerp } from '../numerics/scalar.js';
import { lastAtOrBelow } from '../numerics/search.js';
import { angleBetween } from '../numerics/vector.js';

// A frame is the rotation that takes z to the tangent; its y is the frame's own up.
export const FRAME_FORWARD: Vector3 = [0, 0, 1];
export const FRAME_UP: Vector3 = [0, 1, 0];

/** Radians by which two half steps may differ from the whole. They are some fifteen times nearer the truth. */
const STEP_ERROR = 1e-8;
/** The most that the tangent turns from one node to the next, in radians. */
const STEP_TURN = 0.15;
/** A turn within this much of a piece's variable is a corner. */
const FINEST = 1e-14;

/** Turns a frame to a new tangent by the least rotation. At a reversal, where any axis would do, about its own up. */
export function turnTo(frame: Quaternion, tangent: Vector3): Quaternion {
  const forward = rotate(frame, FRAME_FORWARD);
  if (dot3(forward, tangent) < -1 + 1e-12) return turnTo(multiply(frame, [0, 1, 0, 0]), tangent);
  return normalise(multiply(shortestArc(forward, tangent), frame));
}

/**
 * Carries a frame without twist while its tangent goes through `middle` to `end`. Least rotations would follow great
 * circles on the sphere of tangents, and twist by the area between those and the true track. After Archimedes, that
 * area is a third of the triangle of the three tangents, which makes the step of fourth order.
 */
function carry(frame: Quaternion, middle: Vector3, end: Vector3): Quaternion {
  const start = rotate(frame, FRAME_FORWARD);
  const spread = 1 + dot3(start, middle) + dot3(middle, end) + dot3(end, start);
  const area = spread > 1 ? 2 * Math.atan(dot3(start, cross(middle, end)) / spread) : 0;
  return multiply(turnTo(turnTo(frame, middle), end), aboutAxis(FRAME_FORWARD, area / 3));
}

/** Rotation-minimising frames at nodes along a path of up to three dimensions. Any other place is one step from a node. */
export class Transport {
  readonly distances: number[] = [];
  private readonly locals: number[] = [];
  private readonly frames: number[] = [];
  private readonly firstNodes: number[] = [];
  private readonly heading: Heading;

  /** The first frame has its up as near `up` as may be, unless the path starts along that. */
  constructor(
    private readonly path: Path,
    up: Vector3,
    private readonly budget: Budget,
  ) {
    const { table } = path;
    this.heading = new Heading(path);
    const tangent = this.tangentAt(0, 0);
    let frame = lookAlong(
      tangent,
      [up, FRAME_UP, FRAME_FORWARD].find((axis) => Math.abs(dot3(axis, tangent)) < 0.9) ?? up,
    );
    for (let interval = 0; interval < table.count; interval++) {
      const [piece, from, to] = [table.pieceOf(interval), table.fromOf(interval), table.toOf(interval)];
      if (from === 0) this.firstNodes.push(this.count);
      frame = this.addNode(interval, from, turnTo(frame, this.tangentAt(piece, from)));
      if (table.lengthOf(interval) === 0) continue;
      frame = this.traverse(
        interval,
        from,
        to,
        frame,
        this.tangentAt(piece, (from + to) / 2),
        this.tangentAt(piece, to, -1),
      );
    }
    this.firstNodes.push(this.count);
  }

  get count(): number {
    return this.locals.length;
  }

  frameOf(node: number): Quaternion {
    const { frames } = this;
    return [frames[4 * node], frames[4 * node + 1], frames[4 * node + 2], frames[4 * node + 3]];
  }

  /** The last node at or before a place. */
  nodeBefore(piece: number, x: number): number {
    return lastAtOrBelow(this.locals, x, this.firstNodes[piece + 1], this.firstNodes[piece]);
  }

  frameAt(node: number, piece: number, x: number): Quaternion {
    const from = this.locals[node];
    return x === from
      ? this.frameOf(node)
      : carry(this.frameOf(node), this.tangentAt(piece, (from + x) / 2), this.tangentAt(piece, x));
  }

  /** The frame and the distance at a node; for a fractional one, that share of the way to the next in its piece. */
  between(position: number): { frame: Quaternion; distance: number } {
    const node = Math.floor(position);
    if (node === position || !(this.locals[node + 1] > this.locals[node]))
      return { frame: this.frameOf(node), distance: this.distances[node] };
    const piece = lastAtOrBelow(this.firstNodes, node, this.firstNodes.length - 1);
    const x = lerp(this.locals[node], this.locals[node + 1], position - node);
    return { frame: this.frameAt(node, piece, x), distance: this.path.table.distanceAt(piece, x) };
  }

  private tangentAt(piece: number, x: number, side: Side = 1): Vector3 {
    const { heading, path } = this;
    heading.evaluate(piece, x, 1, side);
    return [
      heading.tangent[0],
      path.dimension > 1 ? heading.tangent[1] : 0,
      path.dimension > 2 ? heading.tangent[2] : 0,
    ];
  }

  private addNode(interval: number, x: number, frame: Quaternion): Quaternion {
    this.locals.push(x);
    this.distances.push(this.path.table.distanceIn(interval, x));
    this.frames.push(...frame);
    return frame;
  }

  private traverse(
    interval: number,
    from: number,
    to: number,
    frame: Quaternion,
    middle: Vector3,
    end: Vector3,
  ): Quaternion {
    this.budget.spend(15 + 2 * this.path.cost);
    const piece = this.path.table.pieceOf(interval);
    const half = (from + to) / 2;
    const [early, late] = [this.tangentAt(piece, (from + half) / 2), this.tangentAt(piece, (half + to) / 2)];
    const turns = (a: Vector3, b: Vector3, c: Vector3): boolean =>
      angleBetween(a, b, 3) + angleBetween(b, c, 3) > STEP_TURN;
    const isFinest = to - from < FINEST;
    if (isFinest || !(turns(rotate(frame, FRAME_FORWARD), early, middle) || turns(middle, late, end))) {
      const atHalf = carry(frame, early, middle);
      const atEnd = carry(atHalf, late, end);
      if (isFinest || angleApart(atEnd, carry(frame, middle, end)) <= STEP_ERROR) {
        this.addNode(interval, half, atHalf);
        return this.addNode(interval, to, atEnd);
      }
    }
    return this.traverse(interval, half, to, this.traverse(interval, from, half, frame, early, middle), late, end);
  }
}
