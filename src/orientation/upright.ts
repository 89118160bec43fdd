import type { Spots } from '../arc-length/spots.js';
import type { Vector3 } from '../numerics/quaternion.js';
import { peakHeight, rootBetween } from '../numerics/roots.js';
import { lerp, shareOf } from '../numerics/scalar.js';
import { lastAtOrBelow } from '../numerics/search.js';
import { type Lean, leanOf, twist, twistByHalves, unwound, VERTICAL } from './frame.js';
import type { Profile } from './profile.js';
import type { Survey } from './survey.js';

/** Sines of angles from the vertical. A path that enters the core rolls over gently, across the whole cone. */
const CORE = 0.2;
const CONE = 0.5;

/** A stretch near the vertical, over which the twist is blended by distance. */
interface Rollover {
  from: number;
  to: number;
  startTwist: number;
  endTwist: number;
}

/**
 * The mode `upright`. The nearest direction to `up` flips as the tangent passes the vertical, so there the twist is
 * blended, from where the path enters a cone around the vertical to where it leaves.
 * On a loop, nodes and distances are counted on past the seam, so that a stretch across it is one stretch.
 */
export class Upright {
  private readonly tilts: number[] = [];
  private readonly rollovers: Rollover[] = [];
  private readonly starts: number[] = [];

  /** `closing` is the twist that joins a loop's transported frames at the seam. */
  constructor(
    private readonly survey: Survey,
    private readonly up: Vector3,
    private readonly closing?: Profile,
  ) {
    const { tilts } = this;
    const { count, transport } = survey;
    for (let node = 0; node < count; node++) tilts.push(this.leanAt(node).tilt);
    const outside = tilts.findIndex((tilt) => tilt >= CONE);
    const [first, last] = transport.path.closed && outside >= 0 ? [outside, outside + count] : [0, count - 1];
    for (let entry = first, exit = first + 1; entry < last; entry = exit++) {
      while (exit < last && tilts[exit % count] < CONE) exit++;
      if (this.flipsBetween(entry, exit)) this.addRollover(entry, exit);
    }
  }

  get landmarks(): number[] {
    const { length } = this.survey.transport.path;
    return [...this.survey.landmarks, ...this.rollovers.flatMap(({ from, to }) => [from % length, to % length])];
  }

  /** Turns transported frames, one for each spot, upright. */
  apply({ pieces, locals }: Spots, count: number, frames: Float64Array): void {
    const { table, closed, length } = this.survey.transport.path;
    for (let row = 0; row < count; row++) {
      if (this.rollovers.length > 0) {
        const distance = table.distanceAt(pieces[row], locals[row]);
        const blended = this.blendAt(distance) ?? (closed ? this.blendAt(distance + length) : undefined);
        if (blended !== undefined) {
          twist(frames, 4 * row, blended + (this.closing?.angleAt(distance) ?? 0));
          continue;
        }
      }
      this.level(frames, 4 * row);
    }
  }

  /** The twist of `leanOf`, by half-angle formulas. */
  private level(frames: Float64Array, at: number): void {
    const { up } = this;
    const x = frames[at];
    const y = frames[at + 1];
    const z = frames[at + 2];
    const w = frames[at + 3];
    const side = up[0] * (0.5 - y * y - z * z) + up[1] * (x * y + z * w) + up[2] * (x * z - y * w);
    const above = up[0] * (x * y - z * w) + up[1] * (0.5 - x * x - z * z) + up[2] * (y * z + x * w);
    const larger = Math.sqrt(side * side + above * above) + Math.abs(above);
    if (larger === 0) return;
    const scale = 1 / Math.sqrt(larger * larger + side * side);
    if (above >= 0) twistByHalves(frames, at, -side * scale, larger * scale);
    else twistByHalves(frames, at, larger * scale, -side * scale);
  }

  private blendAt(distance: number): number | undefined {
    const { from, to, startTwist, endTwist } = this.rollovers[lastAtOrBelow(this.starts, distance, this.starts.length)];
    if (distance < from || distance > to) return undefined;
    const share = shareOf(distance, from, to);
    return lerp(startTwist, endTwist, share * share * (3 - 2 * share));
  }

  private leanAt(node: number): Lean {
    const { survey, closing } = this;
    const lean = leanOf(survey.frameAt(node % survey.count), this.up);
    if (closing) lean.twist -= closing.angleAt(survey.distanceAt(node % survey.count));
    return lean;
  }

  private distanceAt(node: number): number {
    const { survey } = this;
    return survey.distanceAt(node % survey.count) + (node >= survey.count ? survey.transport.path.length : 0);
  }

  /** Whether the path swings into the core. A steady steep climb, as on a helix, never flips and is left alone. */
  private flipsBetween(entry: number, exit: number): boolean {
    let [steepest, least, most] = [entry, 1, 0];
    for (let node = entry; node <= exit; node++) {
      const tilt = this.tilts[node % this.survey.count];
      if (tilt < least) [steepest, least] = [node, tilt];
      most = Math.max(most, tilt);
    }
    if (least > 2 * CORE) return false;
    const steepness = (node: number): number => -this.leanAt(node).tilt;
    // Two nodes stand at each end of a cell, so the search reaches two to either side.
    for (const [low, high] of [
      [Math.max(steepest - 2, entry), steepest],
      [steepest, Math.min(steepest + 2, exit)],
    ]) {
      least = -peakHeight(steepness, low, high, steepest, -least, 20);
    }
    return least <= VERTICAL || least <= Math.min(CORE, most / 2);
  }

  /** Where the path crosses the cone between a node and its neighbour inside; the node itself if it is inside too. */
  private edgeAt(node: number, neighbour: number): { distance: number; twist?: number } {
    const excess = (at: number): number => this.leanAt(at).tilt - CONE;
    const isSmooth = excess(node) >= 0 && this.distanceAt(node) !== this.distanceAt(neighbour);
    const edge = isSmooth ? rootBetween(excess, Math.min(node, neighbour), Math.max(node, neighbour)) : node;
    const lean = this.leanAt(edge);
    return { distance: this.distanceAt(edge), twist: lean.tilt > CORE ? lean.twist : undefined };
  }

  private addRollover(entry: number, exit: number): void {
    const [start, end] = [this.edgeAt(entry, entry + 1), this.edgeAt(exit, exit - 1)];
    const neverLeaves = this.survey.transport.path.closed && this.tilts[exit % this.survey.count] < CONE;
    const startTwist = start.twist ?? end.twist ?? 0;
    const endTwist = neverLeaves ? startTwist : unwound(end.twist ?? startTwist, startTwist);
    this.starts.push(start.distance);
    this.rollovers.push({ from: start.distance, to: end.distance, startTwist, endTwist });
  }
}
