import type { Path } from '../arc-length/path.js';
import type { Budget } from '../base/budget.js';
import { Problem } from '../base/problem.js';
import { coordinatesOf } from '../curves/points.js';
import {
  aboutAxis,
  conjugate,
  lookAlong,
  multiply,
  type Quaternion,
  rotate,
  unit3,
  type Vector3,
} from '../numerics/quaternion.js';
import { shareOf } from '../numerics/scalar.js';
import type { Orientation } from '../schema/orientation.js';
import { Roll } from './roll.js';
import { FRAME_FORWARD, FRAME_UP, Transport, turnTo } from './transport.js';
import { leanOf, type Track, Upright, VERTICAL } from './upright.js';

const Z: Vector3 = [0, 0, 1];

function readUp({ up = [0, 1, 0] }: Orientation): Vector3 {
  const given = coordinatesOf(up, '/orientation/up');
  if (given.length >= 2 && given.length <= 3 && given.some((value) => value !== 0))
    return unit3([given[0], given[1], given[2] ?? 0]);
  throw new Problem(
    'invalid_option',
    `up is [${given}]; it must be a direction in 2 or 3 dimensions, and not zero.`,
    '/orientation/up',
  );
}

/** The rotation from the model's axes to a frame's. The model's up is +y, unless it lives in a world whose up is z. */
function modelToFrame({ forward = '+z' }: Orientation, isZUp: boolean): Quaternion {
  const [x, y, z] = [...'xyz'].map((axis) => (forward[1] !== axis ? 0 : forward[0] === '+' ? 1 : -1));
  return conjugate(lookAlong([x, y, z], y !== 0 || (x !== 0 && isZUp) ? Z : FRAME_UP));
}

/** The model's rotation at every place of a path. It is worked out for the whole path, whatever is then asked of it. */
export class Frames {
  /** Work units for one rotation. */
  readonly cost: number;
  private readonly roll: Roll;
  private readonly transport: Transport;
  private readonly model: Quaternion;
  private readonly upright?: Upright;
  private readonly startTwist: number;
  /** What a loop's frame has twisted by after one round, undone along its length. */
  private readonly closingTwist: number = 0;

  constructor(
    private readonly path: Path,
    orientation: Orientation,
    budget: Budget,
  ) {
    if (path.dimension > 3) {
      throw new Problem(
        'invalid_option',
        `Rotations need a curve in 1 to 3 dimensions, but this one has ${path.dimension}.`,
        '/orientation',
      );
    }
    const up = readUp(orientation);
    const isFlat = path.dimension < 3;
    this.cost = 5 + 2 * path.cost;
    this.roll = new Roll(orientation, path, budget);
    this.model = modelToFrame(orientation, isFlat || Math.abs(up[2]) > Math.SQRT1_2);
    const transport = new Transport(path, isFlat ? Z : up, budget);
    this.transport = transport;

    // A path that starts straight up is turned so that it is upright as it leaves the vertical.
    let node = 0;
    while (node < transport.count && leanOf(transport.frameOf(node), up).tilt <= VERTICAL) node++;
    const twist = node < transport.count ? leanOf(transport.frameOf(node), up).twist : 0;
    const quarterTurns = Math.round(twist / (Math.PI / 2));
    // In the plane a model only ever turns about z: it lies in the plane itself, or stands square to it.
    this.startTwist = !isFlat ? twist : (orientation.forward ?? '+z')[1] === 'z' ? (quarterTurns * Math.PI) / 2 : 0;
    if (isFlat || path.length === 0) return;

    const { closed } = path;
    if (closed) {
      const start = transport.frameOf(0);
      const afterRound = turnTo(transport.frameOf(transport.count - 1), rotate(start, FRAME_FORWARD));
      this.closingTwist = leanOf(afterRound, rotate(start, FRAME_UP)).twist;
    }
    if (orientation.mode === 'upright') {
      const track: Track = (at) => {
        budget.spend(Number.isInteger(at) ? 2 : this.cost);
        const { frame, distance } = transport.between(at);
        return { frame: this.settled(frame, distance), distance };
      };
      this.upright = new Upright(track, transport.count, up, closed);
    }
  }

  /** Sorted distances between which the rotation is smooth and turns little. */
  landmarks(budget: Budget): Float64Array {
    const everyFourth = this.transport.distances.filter((_, node) => node % 4 === 0);
    return Float64Array.from([...everyFourth, ...this.roll.landmarks(budget)]).sort();
  }

  /** Writes the rotation at a spot into `out`, from the index `at`. `isTurned` turns the model round, about its own up. */
  write(piece: number, x: number, isTurned: boolean, out: Float64Array, at: number): void {
    const rotation = this.rotationAt(piece, x);
    const turn = multiply(multiply(conjugate(this.model), aboutAxis(FRAME_UP, Math.PI)), this.model);
    out.set(isTurned ? multiply(rotation, turn) : rotation, at);
  }

  rotationAt(piece: number, x: number): Quaternion {
    const distance = this.path.table.distanceAt(piece, x);
    const node = this.transport.nodeBefore(piece, x);
    const frame = this.settled(this.transport.frameAt(node, piece, x), distance);
    const twist = this.roll.angleAt(distance) + (this.upright?.twistAt(node, frame, distance) ?? 0);
    return multiply(multiply(frame, aboutAxis(FRAME_FORWARD, twist)), this.model);
  }

  /** A transported frame, twisted to start from `up` and to close its loop. */
  private settled(frame: Quaternion, distance: number): Quaternion {
    const twist = this.startTwist + this.closingTwist * shareOf(distance, 0, this.path.length);
    return multiply(frame, aboutAxis(FRAME_FORWARD, twist));
  }
}
