import type { Spots } from '../arc-length/spots.js';
import { conjugate, lookAlong, multiply, type Quaternion, rotate, type Vector3 } from '../numerics/quaternion.js';
import { rootBetween } from '../numerics/roots.js';
import { lastAtOrBelow } from '../numerics/search.js';
import { FRAME_FORWARD, frameIn, setFrame } from './frame.js';
import type { Survey } from './survey.js';

/** Within this sine of the vertical the heading is kept. It is wide enough for a ladder whose points were rounded. */
const LADDER = 1e-3;

/** A tangent's part across `up`, along the x and z of a level frame. */
type Bearing = [x: number, z: number];

const isLevelEnough = (bearing: Bearing): boolean => bearing[0] ** 2 + bearing[1] ** 2 > LADDER ** 2;

/** The mode `yaw`: frames that turn only about `up`. */
export class Yaw {
  /** A frame whose up is `up`. */
  private readonly level: Quaternion;
  /** For each node: its own bearing, or on a vertical stretch the one that is kept. */
  private readonly bearings: Bearing[] = [];
  /** For each node: the bearing with which the path last entered a vertical stretch, if it does so after this node. */
  private readonly entries = new Map<number, Bearing>();

  constructor(
    private readonly survey: Survey,
    up: Vector3,
  ) {
    const ahead: Vector3 = Math.abs(up[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0];
    // A frame that looks along `up`, pitched down by a quarter turn.
    this.level = multiply(lookAlong(up, [-ahead[0], -ahead[1], -ahead[2]]), [Math.SQRT1_2, 0, 0, Math.SQRT1_2]);
    const own = Array.from({ length: survey.count }, (_, node) => this.bearingOf(survey.frameAt(node)));
    const margin = (node: number): number => Math.hypot(...this.bearingOf(survey.frameAt(node))) - LADDER;
    // Before any heading is known, an open path takes its first, and a loop its last.
    let kept = (survey.transport.path.closed ? own.findLast(isLevelEnough) : own.find(isLevelEnough)) ?? [0, 1];
    for (const [node, bearing] of own.entries()) {
      if (isLevelEnough(bearing)) kept = bearing;
      else if (node > 0 && isLevelEnough(own[node - 1]) && survey.distanceAt(node - 1) < survey.distanceAt(node)) {
        kept = this.bearingOf(survey.frameAt(rootBetween(margin, node - 1, node)));
        this.entries.set(node - 1, kept);
      }
      this.bearings.push(kept);
    }
  }

  get landmarks(): number[] {
    return this.survey.landmarks;
  }

  /** Replaces transported frames, one for each spot. */
  apply({ pieces, locals }: Spots, count: number, frames: Float64Array): void {
    for (let row = 0; row < count; row++) {
      const own = this.bearingOf(frameIn(frames, 4 * row));
      const [x, z] = isLevelEnough(own) ? own : this.keptAt(pieces[row], locals[row]);
      const larger = Math.sqrt(x * x + z * z) + Math.abs(z);
      const size = Math.sqrt(larger * larger + x * x);
      const turn: Quaternion = z >= 0 ? [0, x / size, 0, larger / size] : [0, larger / size, 0, x / size];
      setFrame(frames, 4 * row, multiply(this.level, turn));
    }
  }

  private bearingOf(frame: Quaternion): Bearing {
    const tangent = rotate(multiply(conjugate(this.level), frame), FRAME_FORWARD);
    return [tangent[0], tangent[2]];
  }

  private keptAt(piece: number, x: number): Bearing {
    const { transport, locals, firstNodes } = this.survey;
    const cell = transport.cellAt(piece, x);
    const node = lastAtOrBelow(locals, x, firstNodes[cell + 1], firstNodes[cell]);
    return this.entries.get(node) ?? this.bearings[node];
  }
}
