// How a bake is played between two keys. The baker measures its errors with these very functions.

/** Anything with numbered slots: an array or a typed array. */
export interface Output {
  [index: number]: number;
}

/** Blends rows `key` and `key + 1` of a flat column. */
export function blendLinear(values: Float64Array, width: number, key: number, share: number, out: Output): void {
  for (let axis = 0, at = key * width; axis < width; axis++, at++) {
    out[axis] = share === 1 ? values[at + width] : values[at] + (values[at + width] - values[at]) * share;
  }
}

/** Cubic Hermite. Velocities are per second, and the span lasts `seconds`. */
export function blendCubic(
  positions: Float64Array,
  inVelocities: Float64Array,
  outVelocities: Float64Array,
  width: number,
  key: number,
  share: number,
  seconds: number,
  out: Output,
): void {
  const rest = 1 - share;
  const ofChord = share * share * (3 - 2 * share);
  const ofOut = seconds * share * rest * rest;
  const ofIn = -seconds * share * share * rest;
  for (let axis = 0, at = key * width; axis < width; axis++, at++) {
    const moved =
      ofChord * (positions[at + width] - positions[at]) + ofOut * outVelocities[at] + ofIn * inVelocities[at + width];
    out[axis] = share === 1 ? positions[at + width] : positions[at] + moved;
  }
}

/** Spherical interpolation of quaternions that do not differ in sign. The result has unit length even if they were rounded. */
export function slerp(rotations: Float64Array, key: number, share: number, out: Output): void {
  const at = 4 * key;
  let apart = 0;
  let together = 0;
  for (let i = at; i < at + 4; i++) {
    apart += (rotations[i + 4] - rotations[i]) ** 2;
    together += (rotations[i + 4] + rotations[i]) ** 2;
  }
  const angle = 2 * Math.atan2(Math.sqrt(apart), Math.sqrt(together));
  const ofFirst = angle < 1e-8 ? 1 - share : Math.sin((1 - share) * angle);
  const ofSecond = angle < 1e-8 ? share : Math.sin(share * angle);
  let size = 0;
  for (let i = at; i < at + 4; i++) size += (ofFirst * rotations[i] + ofSecond * rotations[i + 4]) ** 2;
  size = Math.sqrt(size);
  for (let i = 0; i < 4; i++) out[i] = (ofFirst * rotations[at + i] + ofSecond * rotations[at + 4 + i]) / size;
}
