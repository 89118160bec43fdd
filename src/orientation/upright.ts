import { conjugate, type Quaternion, rotate, type Vector3 } from '../numerics/quaternion.js';
import { peakHeight, rootBetween } from '../numerics/roots.js';
import { lerp, shareOf } from '../numerics/scalar.js';

/** Sines of angles from the vertical. A path that enters the core rolls over gently, across the whole cone. */
const CORE = 0.2;
const CONE = 0.5;
/** Nearer the vertical than this, no direction is "up". */
export const VERTICAL = 1e-6;

export interface Lean {
  /** The twist about the tangent that brings a frame's up nearest to `up`. */
  twist: number;
  /** The sine of the tangent's angle from `up`. */
  tilt: number;
}

export function leanOf(frame: Quaternion, up: Vector3): Lean {
  const [x, y] = rotate(conjugate(frame), up);
  return { twist: Math.atan2(-x, y), tilt: Math.sqrt(x * x + y * y) };
}

/** The frame and the distance at a node; for a fractional one, on the way to the next. */
export type Track = (node: number) => { frame: Quaternion; distance: number };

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
 * On a loop, nodes and distances are counted on past the seam, so that a stretch across it is one stretch.
 */
export class Upright {
  /** At each node, unwound so that the quaternions keep their sign. */
  private readonly twists: number[] = [];
  private readonly tilts: number[] = [];
  private readonly rollovers = new Map<number, Rollover>();
  private readonly length: number;

  constructor(
    private readonly track: Track,
    private readonly count: number,
    private readonly up: Vector3,
    private readonly closed: boolean,
  ) {
    const { twists, tilts } = this;
    this.length = track(count - 1).distance;
    for (let node = 0; node < count; node++) {
      const { twist, tilt } = this.leanAt(node);
      const previous = twists[node - 1] ?? 0;
      twists.push(tilt > VERTICAL ? unwound(twist, previous) : previous);
      tilts.push(tilt);
    }
    const outside = tilts.findIndex((tilt) => tilt >= CONE);
    const [first, last] = closed && outside >= 0 ? [outside, outside + count] : [0, count - 1];
    for (let entry = first, exit = first + 1; entry < last; entry = exit++) {
      while (exit < last && tilts[exit % count] < CONE) exit++;
      if (this.flipsBetween(entry, exit)) this.addRollover(entry, exit);
    }
  }

  /** The twist for the frame at a distance, which follows this node. */
  twistAt(node: number, frame: Quaternion, distance: number): number {
    const rollover = this.rollovers.get(node);
    if (!rollover || distance < rollover.from || distance > rollover.to)
      return unwound(leanOf(frame, this.up).twist, this.twists[node]);
    const share = shareOf(distance, rollover.from, rollover.to);
    return lerp(rollover.startTwist, rollover.endTwist, share * share * (3 - 2 * share));
  }

  private leanAt(node: number): Lean {
    return leanOf(this.track(node % this.count).frame, this.up);
  }

  private lapAt(node: number): number {
    return node >= this.count ? this.length : 0;
  }

  /** Whether the path swings into the core. A steady steep climb, as on a helix, never flips and is left alone. */
  private flipsBetween(entry: number, exit: number): boolean {
    let [steepest, least, most] = [entry, 1, 0];
    for (let node = entry; node <= exit; node++) {
      const tilt = this.tilts[node % this.count];
      if (tilt < least) [steepest, least] = [node, tilt];
      most = Math.max(most, tilt);
    }
    if (least > 2 * CORE) return false;
    const steepness = (node: number): number => -this.leanAt(node).tilt;
    least = -peakHeight(steepness, Math.max(steepest - 1, entry), Math.min(steepest + 1, exit), steepest, -least, 20);
    return least <= VERTICAL || least <= Math.min(CORE, most / 2);
  }

  /** Where the path crosses the cone between a node and its neighbour inside; the node itself if it is inside too. */
  private edgeAt(node: number, neighbour: number): { distance: number; twist?: number } {
    const excess = (at: number): number => this.leanAt(at).tilt - CONE;
    const distanceAt = (at: number): number => this.track(at % this.count).distance + this.lapAt(at);
    const isSmooth = excess(node) >= 0 && distanceAt(node) !== distanceAt(neighbour);
    const edge = isSmooth ? rootBetween(excess, Math.min(node, neighbour), Math.max(node, neighbour)) : node;
    const { twist, tilt } = this.leanAt(edge);
    return {
      distance: distanceAt(edge),
      twist: tilt > CORE ? unwound(twist, this.twists[node % this.count]) : undefined,
    };
  }

  private addRollover(entry: number, exit: number): void {
    const [start, end] = [this.edgeAt(entry, entry + 1), this.edgeAt(exit, exit - 1)];
    const endsInside = this.tilts[exit % this.count] < CONE;
    const startTwist = start.twist ?? end.twist ?? 0;
    // A flip in a plane is half a turn either way. The nudge keeps rounding from choosing.
    const endTwist = this.closed && endsInside ? startTwist : unwound(end.twist ?? startTwist, startTwist + 1e-4);
    for (let node = entry; node < exit + Number(endsInside); node++) {
      const lap = this.lapAt(node);
      this.rollovers.set(node % this.count, {
        from: start.distance - lap,
        to: end.distance - lap,
        startTwist,
        endTwist,
      });
    }
  }
}
