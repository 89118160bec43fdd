import type { Spots } from '../arc-length/spots.js';
import { conjugate, lookAlong, multiply, type Quaternion, rotate, type Vector3 } from '../numerics/quaternion.js';
import { rootBetween } from '../numerics/roots.js';
import { FRAME_FORWARD, frameIn, setFrame } from './frame.js';
import type { Survey } from './survey.js';

/** Within this sine of the vertical the heading is kept. It is wide enough for a ladder whose points were rounded. */
const LADDER = 1e-3;
/** A tangent further than this sine from the vertical is in no hold, and needs no search for one. */
const CLEAR = 0.1;

/** A tangent's part across `up`, along the x and z of a level frame. */
type Bearing = [x: number, z: number];

const tiltOf = (bearing: Bearing): number => Math.sqrt(bearing[0] ** 2 + bearing[1] ** 2);

/** What is kept from one node of the survey to the next: the bearing, between two local variables. */
interface Hold {
  from: number;
  to: number;
  bearing: Bearing;
}

/**
 * The mode `yaw`: frames that turn only about `up`. The survey's nodes decide where the heading is held, so that it
 * jumps only at known places. A path that passes the vertical between two nodes just swings round.
 */
export class Yaw {
  readonly landmarks: number[];
  /** A frame whose up is `up`. */
  private readonly level: Quaternion;
  /** One for each node. An empty one still has the bearing to fall back on. */
  private readonly holds: Hold[] = [];

  constructor(
    private readonly survey: Survey,
    up: Vector3,
  ) {
    const behind: Vector3 = Math.abs(up[2]) < 0.9 ? [0, 0, -1] : [-1, 0, 0];
    // A frame that looks along `up`, pitched down by a quarter turn.
    this.level = multiply(lookAlong(up, behind), [Math.SQRT1_2, 0, 0, Math.SQRT1_2]);
    this.landmarks = [...survey.landmarks];
    const own = Array.from({ length: survey.count }, (_, node) => this.bearingOf(survey.frameAt(node)));
    const isLevel = own.map((bearing) => tiltOf(bearing) > LADDER);
    // Before any heading is known, an open path takes its first, and a loop its last.
    let kept = own[survey.transport.path.closed ? isLevel.lastIndexOf(true) : isLevel.indexOf(true)] ?? [0, 1];
    for (let node = 0; node < survey.count; node++) {
      if (isLevel[node]) kept = own[node];
      const hold = { from: isLevel[node] ? Number.POSITIVE_INFINITY : 0, to: 1, bearing: kept };
      if (survey.leadsOn(node) && isLevel[node] !== isLevel[node + 1]) {
        const edge = rootBetween((at) => tiltOf(this.bearingOf(survey.frameAt(at))) - LADDER, node, node + 1);
        this.landmarks.push(survey.distanceAt(edge));
        hold[isLevel[node] ? 'from' : 'to'] = survey.localAt(edge);
        if (isLevel[node]) hold.bearing = kept = this.bearingOf(survey.frameAt(edge));
      }
      this.holds.push(hold);
    }
  }

  /** Replaces transported frames, one for each spot. */
  apply({ pieces, locals }: Spots, count: number, frames: Float64Array): void {
    for (let row = 0; row < count; row++) {
      const own = this.bearingOf(frameIn(frames, 4 * row));
      const [x, z] = tiltOf(own) > CLEAR ? own : this.bearingAt(pieces[row], locals[row], own);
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

  private bearingAt(piece: number, x: number, own: Bearing): Bearing {
    const { from, to, bearing } = this.holds[this.survey.nodeAt(piece, x)];
    return (x >= from && x <= to) || tiltOf(own) < 1e-12 ? bearing : own;
  }
}
