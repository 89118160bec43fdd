import { conjugate, type Quaternion, rotate, type Vector3 } from '../../numerics/quaternion.js';
import { lerp, shareOf } from '../../numerics/scalar.js';

/** Sines of angles from the vertical. A path that enters the core rolls over gently, across the whole cone. */
const CORE = 0.2;
const CONE = 0.5;
/** Nearer the vertical than this, no direction is "up". */
export const VERTICAL = 1e-6;

/** The twist about the tangent that brings a frame's up nearest to `up`, and the sine of the tangent's angle from it. */
export function leanOf(frame: Quaternion, up: Vector3): { twist: number; tilt: number } {
  const [x, y] = rotate(conjugate(frame), up);
  return { twist: Math.atan2(-x, y), tilt: Math.sqrt(x * x + y * y) };
}

/** The angle equal to `angle` that is nearest to `near`. */
const unwound = (angle: number, near: number): number =>
  angle - 2 * Math.PI * Math.round((angle - near) / (2 * Math.PI));

/** A stretch near the vertical, over which the twist is blended by distance. */
interface Rollover {
  from: number;
  to: number;
  startTwist: number;
  endTwist: number;
}

/**
 * The twist that keeps transported frames upright. The nearest direction to `up` flips as the tangent passes the
 * vertical, so there the twist is blended, from where the path enters a cone around the vertical to where it leaves.
 */
export class Upright {
  /** At each node, unwound so that the quaternions keep their sign. */
  private readonly twists: number[] = [];
  private readonly rollovers = new Map<number, Rollover>();

  constructor(
    frameOf: (node: number) => Quaternion,
    distances: readonly number[],
    private readonly up: Vector3,
    closed: boolean,
  ) {
    const { twists } = this;
    const tilts = distances.map((_, node) => {
      const { twist, tilt } = leanOf(frameOf(node), up);
      twists.push(tilt > VERTICAL ? unwound(twist, twists[node - 1] ?? 0) : (twists[node - 1] ?? 0));
      return tilt;
    });
    const count = tilts.length;
    const outside = tilts.findIndex((tilt) => tilt >= CONE);
    // On a loop, nodes are counted on past the seam, so that a stretch across it is one stretch.
    const [first, last] = closed && outside >= 0 ? [outside, outside + count] : [0, count - 1];
    const tiltOf = (node: number): number => tilts[node % count];
    const distanceOf = (node: number): number => distances[node % count] + (node >= count ? distances[count - 1] : 0);

    for (let entry = first, exit = first; entry < last; entry = exit) {
      let [least, most] = [tiltOf(entry), tiltOf(entry)];
      do {
        exit++;
        [least, most] = [Math.min(least, tiltOf(exit)), Math.max(most, tiltOf(exit))];
      } while (exit < last && tiltOf(exit) < CONE);
      // A steady steep climb, as on a helix, never flips and is left alone.
      if (least > CORE || (least > most / 2 && least > VERTICAL)) continue;

      const [entering, leaving] = [entry, exit].map((node) => (tiltOf(node) > CORE ? twists[node % count] : undefined));
      const startTwist = entering ?? leaving ?? 0;
      const endTwist = closed && outside < 0 ? startTwist : unwound(leaving ?? startTwist, startTwist);
      for (let node = entry; node < exit || (node === exit && tiltOf(exit) < CONE); node++) {
        const lap = node >= count ? distances[count - 1] : 0;
        this.rollovers.set(node % count, {
          from: distanceOf(entry) - lap,
          to: distanceOf(exit) - lap,
          startTwist,
          endTwist,
        });
      }
    }
  }

  /** The twist for the frame at a distance, which follows this node. */
  twistAt(node: number, frame: Quaternion, distance: number): number {
    const rollover = this.rollovers.get(node);
    if (!rollover) return unwound(leanOf(frame, this.up).twist, this.twists[node]);
    const share = shareOf(distance, rollover.from, rollover.to);
    return lerp(rollover.startTwist, rollover.endTwist, share * share * (3 - 2 * share));
  }
}
