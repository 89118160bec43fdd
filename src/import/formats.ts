// The kinds of file that hold paths, and how one is told from another.

import type { ExtractResult } from '../schema/jobs/extract.js';
import type { Extraction, FileFormat } from './extraction.js';
import { obj } from './obj/obj.js';

export type FileFormatName = ExtractResult['format'];

/** In the order in which they are tried. */
const FILE_FORMATS: Partial<Record<FileFormatName, FileFormat>> = { obj };

/** Reads the extraction's file into it, and says what kind of file that was. */
export function readPaths(extraction: Extraction): FileFormatName {
  const { source } = extraction;
  const formats = Object.entries(FILE_FORMATS) as [FileFormatName, FileFormat][];
  const found =
    formats.find(([, format]) => format.recognises(source)) ??
    formats.find(([, { endings }]) => endings.includes(source.ending));
  if (!found) throw source.invalid('This is no file of Godot, Unity, Tiled or three.js, nor SVG, OBJ or CSV.');
  found[1].read(source, extraction);
  return found[0];
}
