// A frame is the rotation that takes z to the tangent; its y is the frame's own up. A column holds four numbers a frame.

import {
  conjugate,
  dot3,
  multiply,
  normalise,
  type Quaternion,
  rotate,
  shortestArc,
  type Vector3,
} from '../numerics/quaternion.js';

export const FRAME_FORWARD: Vector3 = [0, 0, 1];
export const FRAME_UP: Vector3 = [0, 1, 0];

/** Nearer the vertical than this sine, no direction is "up". */
export const VERTICAL = 1e-6;

export const frameIn = (frames: Float64Array, at: number): Quaternion => [
  frames[at],
  frames[at + 1],
  frames[at + 2],
  frames[at + 3],
];

export function setFrame(frames: Float64Array, at: number, frame: Quaternion): void {
  frames[at] = frame[0];
  frames[at + 1] = frame[1];
  frames[at + 2] = frame[2];
  frames[at + 3] = frame[3];
}

/** Turns a frame to a new tangent by the least rotation. At a reversal, where any axis would do, about its own up. */
export function turnTo(frame: Quaternion, tangent: Vector3): Quaternion {
  const forward = rotate(frame, FRAME_FORWARD);
  if (dot3(forward, tangent) < -1 + 1e-12) return turnTo(multiply(frame, [0, 1, 0, 0]), tangent);
  return normalise(multiply(shortestArc(forward, tangent), frame));
}

/** Twists a frame about its tangent, in place, given the sine and cosine of half the angle. */
export function twistByHalves(frames: Float64Array, at: number, sine: number, cosine: number): void {
  const x = frames[at];
  const z = frames[at + 2];
  frames[at] = cosine * x + sine * frames[at + 1];
  frames[at + 1] = cosine * frames[at + 1] - sine * x;
  frames[at + 2] = cosine * z + sine * frames[at + 3];
  frames[at + 3] = cosine * frames[at + 3] - sine * z;
}

export function twist(frames: Float64Array, at: number, angle: number): void {
  if (angle !== 0) twistByHalves(frames, at, Math.sin(angle / 2), Math.cos(angle / 2));
}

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

/** The angle equal to `angle` that is nearest to `near`. Half a turn is common in a plane: the nudge keeps rounding from choosing its way. */
export const unwound = (angle: number, near: number): number =>
  angle - 2 * Math.PI * Math.round((angle - near - 1e-4) / (2 * Math.PI));
