import { clamp } from '../../numerics/scalar.js';
import { rangeOf } from '../numbers.js';
import { type Pixel, shifted, strokes } from '../pixels.js';
import { dot, inSpace, plus, scaled, type Vector } from '../vectors.js';
import { WORLDS, type World } from '../worlds.js';

const MARGIN = 44;
/** Kept free for the facts and the zoom buttons. */
const HEADROOM = 28;
const START_ANGLES = { yaw: 0.6, pitch: 0.5 };

/** An orthographic view. It works from the curve's own centre, so that pixels stay exact far from the origin. */
export class Camera {
  width = 0;
  height = 0;
  world: World = 'plane';
  private centre: Vector = [0, 0, 0];
  private extent: Pixel = [1, 1];
  private offset: Pixel = [0, 0];
  private magnification = 1;
  private angles = START_ANGLES;
  private right: Vector = [1, 0, 0];
  private down: Vector = [0, -1, 0];
  private near: Vector = [0, 0, 1];

  get isSpatial(): boolean {
    return WORLDS[this.world].dimension === 3;
  }

  /** The index of the axis that runs up the screen, or down it. */
  get upAxis(): number {
    return WORLDS[this.world].fromScreen(0, 1, 0).findIndex((value) => value !== 0);
  }

  /** Pixels for one unit of the curve. */
  get scale(): number {
    const room = (pixels: number): number => Math.max(pixels - 2 * MARGIN, 0.8 * pixels, 1);
    return (
      this.magnification * Math.min(room(this.width) / this.extent[0], room(this.height - HEADROOM) / this.extent[1])
    );
  }

  enter(world: World): void {
    this.world = world;
    this.angles = START_ANGLES;
    this.turn(0, 0);
  }

  /** Brings the points into view, from the present angle. */
  frame(points: readonly Vector[]): void {
    const middleOf = ([least, most]: Pixel): number => least / 2 + most / 2;
    this.centre = [0, 1, 2].map((axis) => middleOf(rangeOf(points.map((point) => point[axis] ?? 0))));
    const seen = points.map((point) => this.direction(plus(inSpace(point), this.centre, -1)));
    const [across, along] = [0, 1].map((axis) => rangeOf(seen.map((pixel) => pixel[axis])));
    this.centre = plus(plus(this.centre, this.right, middleOf(across)), this.down, middleOf(along));
    const extent: Pixel = [across[1] - across[0], along[1] - along[0]];
    const sizeOfPoint = Math.max(1, 1e-6 * Math.hypot(...this.centre));
    this.extent = Math.max(...extent) > 0 ? extent : [sizeOfPoint, sizeOfPoint];
    this.offset = [0, 0];
    this.magnification = 1;
  }

  /** In radians. */
  turn(yawBy: number, pitchBy: number): void {
    const [yaw, pitch] = [this.angles.yaw + yawBy, clamp(this.angles.pitch + pitchBy, -Math.PI / 2, Math.PI / 2)];
    this.angles = { yaw, pitch };
    const [across, over] = this.isSpatial ? [yaw, pitch] : [0, 0];
    const [sine, cosine] = [Math.sin(across), Math.cos(across)];
    const { fromScreen } = WORLDS[this.world];
    this.right = fromScreen(cosine, 0, -sine);
    this.down = fromScreen(sine * Math.sin(over), -Math.cos(over), cosine * Math.sin(over));
    this.near = fromScreen(sine * Math.cos(over), Math.sin(over), cosine * Math.cos(over));
  }

  pan(by: Pixel): void {
    this.offset = shifted(this.offset, by);
  }

  zoom(factor: number): void {
    const magnification = clamp(this.magnification * factor, 0.05, 500);
    this.offset = shifted([0, 0], this.offset, magnification / this.magnification);
    this.magnification = magnification;
  }

  /** A vector as it is seen, in its own units. */
  direction(vector: Vector): Pixel {
    return [dot(this.right, vector), dot(this.down, vector)];
  }

  /** How far a vector comes towards the viewer. */
  nearness(vector: Vector): number {
    return dot(this.near, vector);
  }

  project(point: Vector): Pixel {
    const middle = shifted([this.width / 2, (this.height + HEADROOM) / 2], this.offset);
    return shifted(middle, this.direction(plus(inSpace(point), this.centre, -1)), this.scale);
  }

  /** SVG path data with one stroke through each list of points. */
  trace(lines: readonly (readonly Vector[])[]): string {
    return strokes(lines.map((line) => line.map((point) => this.project(point))));
  }

  /** The shift, square to the line of sight, that is seen as so many pixels. */
  shiftOf([x, y]: Pixel): Vector {
    return scaled(plus(scaled(this.right, x), this.down, y), 1 / this.scale);
  }

  unproject(pixel: Pixel): Vector {
    return plus(this.centre, this.shiftOf(shifted(pixel, this.project(this.centre), -1)));
  }
}
