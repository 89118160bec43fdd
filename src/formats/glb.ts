import type { Column, Report } from './report.js';

/** Rows of three float32s, padded with zeros. With several columns, their rows take turns. */
function interleaved(columns: Column[]): Float32Array<ArrayBuffer> {
  const { width = 1, values: first } = columns[0];
  const result = new Float32Array((3 * columns.length * first.length) / width);
  columns.forEach(({ values }, slot) => {
    for (let i = 0; i < values.length; i++)
      result[3 * (Math.floor(i / width) * columns.length + slot) + (i % width)] = values[i];
  });
  return result;
}

/** A bake as glTF: one node, "Follower", moved by one animation, "Motion". */
export async function encodeGlb({ facts, columns }: Report): Promise<Uint8Array> {
  // Loaded on first use: most programs never ask for it.
  const { Document, Logger, WebIO } = await import('@gltf-transform/core');
  const { time, position, inVelocity, outVelocity, rotation } = Object.fromEntries(
    columns.map((column) => [column.name, column]),
  );
  const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
  const buffer = document.createBuffer();
  const [x, y, z] = interleaved([position]);
  const node = document.createNode('Follower').setTranslation([x, y, z]);
  const animation = document.createAnimation('Motion').setExtras({ ...facts });
  const times = document.createAccessor('time', buffer).setArray(Float32Array.from(time.values));
  document.getRoot().setDefaultScene(document.createScene().addChild(node));

  function animate(
    path: 'translation' | 'rotation',
    values: Float32Array<ArrayBuffer>,
    interpolation: 'LINEAR' | 'CUBICSPLINE',
  ): void {
    const output = document
      .createAccessor(path, buffer)
      .setType(path === 'rotation' ? 'VEC4' : 'VEC3')
      .setArray(values);
    const sampler = document.createAnimationSampler().setInput(times).setOutput(output).setInterpolation(interpolation);
    animation
      .addSampler(sampler)
      .addChannel(document.createAnimationChannel().setTargetNode(node).setTargetPath(path).setSampler(sampler));
  }

  // glTF has no cubic spline of one key.
  if (inVelocity && time.values.length > 1)
    animate('translation', interleaved([inVelocity, position, outVelocity]), 'CUBICSPLINE');
  else animate('translation', interleaved([position]), 'LINEAR');
  if (rotation) {
    node.setRotation([rotation.values[0], rotation.values[1], rotation.values[2], rotation.values[3]]);
    animate('rotation', Float32Array.from(rotation.values), 'LINEAR');
  }
  return new WebIO().writeBinary(document);
}
