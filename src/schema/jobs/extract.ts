import Type, { type Static } from 'typebox';
import { choice, record } from '../components.js';
import { Curve, Hash } from '../curves.js';
import { Orientation } from '../orientation.js';
import { replyFields } from './fields.js';

const SourceFile = record('SourceFile', 'A text file.', {
  name: Type.String({ maxLength: 1000, description: 'Its name, with or without folders.', examples: ['points.csv'] }),
  text: Type.String({ description: 'All of its content.', examples: ['x,y\n0,0\n3,4\n'] }),
});
export type SourceFile = Static<typeof SourceFile>;

export const ExtractRequest = record('ExtractRequest', 'Asks for the paths in a file.', {
  files: Type.Array(SourceFile, { minItems: 1, description: 'The file to read, then any files that it refers to.' }),
  as: Type.Optional(
    choice(
      ['polyline', 'catmullRom', 'naturalSpline'],
      'What the bare points of CSV, OBJ and Tiled become.',
      'polyline',
    ),
  ),
  format: Type.Optional(
    choice(['json', 'csv'], '`csv` lists the paths without their curves. Default: by `Accept`, else JSON.'),
  ),
});
export type ExtractRequest = Static<typeof ExtractRequest>;

const ExtractedPath = record(
  'ExtractedPath',
  'A path of the file, in the file’s axes, with all parent transforms applied.',
  {
    name: Type.String({ description: 'Unique in the file.' }),
    curve: Curve,
    orientation: Type.Optional(Orientation),
    hash: Hash,
    length: replyFields.length,
    dimension: Type.Integer(),
    closed: Type.Boolean({ description: 'Whether the curve ends where it starts.' }),
  },
);
export type ExtractedPath = Static<typeof ExtractedPath>;

export const ExtractReply = record('ExtractReply', 'The paths in a file.', {
  format: choice(['godot', 'unity', 'svg', 'tiled', 'three', 'obj', 'csv'], 'What the file was read as.'),
  paths: Type.Array(ExtractedPath),
  warnings: replyFields.warnings,
});
export type ExtractResult = Static<typeof ExtractReply>;
