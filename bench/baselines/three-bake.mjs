// The rival in baking: three.js, giving 30 keys a second with rotations.
import { CatmullRomCurve3, Matrix4, Quaternion, Vector3 } from 'three';

export const SPEED = 20;
export const FPS = 30;
/** A key is a time, a position and a quaternion. */
export const KEY_WIDTH = 8;
const SPACING = 20;

/**
 * A track that wanders left and right, and gently up and down.
 * @param {() => number} random
 * @param {number} count
 * @returns {number[][]}
 */
export function wanderingPoints(random, count) {
  const points = [[0, 0, 0]];
  for (let heading = 0; points.length < count; heading += 1.6 * (random() - 0.5)) {
    const [x, y, z] = points.at(-1);
    const step = SPACING * (0.75 + random() / 2);
    points.push([x + step * Math.cos(heading), y + 8 * (random() - 0.5), z + step * Math.sin(heading)]);
  }
  return points;
}

/**
 * @param {number[][]} points
 * @returns {Float32Array} `KEY_WIDTH` numbers for each key.
 */
export function bakeWithThree(points) {
  const curve = new CatmullRomCurve3(points.map(([x, y, z]) => new Vector3(x, y, z)));
  curve.arcLengthDivisions = Math.max(200, 10 * (points.length - 1));
  const duration = curve.getLength() / SPEED;
  const spans = Math.ceil(duration * FPS);
  const positions = curve.getSpacedPoints(spans);
  const { tangents, normals, binormals } = curve.computeFrenetFrames(spans, false);
  const [basis, rotation] = [new Matrix4(), new Quaternion()];
  const keys = new Float32Array(KEY_WIDTH * (spans + 1));
  for (let key = 0; key <= spans; key++) {
    keys[KEY_WIDTH * key] = (duration * key) / spans;
    positions[key].toArray(keys, KEY_WIDTH * key + 1);
    rotation.setFromRotationMatrix(basis.makeBasis(normals[key], binormals[key], tangents[key]));
    rotation.toArray(keys, KEY_WIDTH * key + 4);
  }
  return keys;
}
