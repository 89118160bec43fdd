// The other files that a file refers to.

import type { SourceFile } from '../schema/jobs/extract.js';
import { lastName, Source } from './source.js';

/** Finds a file that `from` refers to. The same file is always the same object. */
export interface Companions {
  /** `path` is as the file spells it: relative, or starting with "res://". */
  byPath(path: string, from: Source): Source | undefined;
  /** The asset whose Unity .meta file has this guid. */
  byGuid(guid: string, from: Source): Source | undefined;
}

export const guidIn = (meta: string): string | undefined => /^guid: *([0-9a-f]{32})/im.exec(meta)?.[1].toLowerCase();

const keyOf = (name: string): string => lastName(name).normalize().toLowerCase();
const foldersOf = (path: string): string[] => path.split(/[/\\]/).reverse();

/** Of files with one last name, the one whose folders agree furthest with those of `path`. */
function likeliest(namesakes: Source[], path: string): Source {
  const wanted = foldersOf(path);
  const agreement = ({ name }: Source): number => {
    const folders = foldersOf(name);
    const first = wanted.findIndex((folder, i) => folder !== folders[i]);
    return first < 0 ? wanted.length : first;
  };
  return namesakes.reduce((best, source) => (agreement(source) > agreement(best) ? source : best));
}

/** The files of a request, which are all that it can refer to. */
export function requestFiles(files: SourceFile[]): { first: Source; companions: Companions } {
  const sources = files.map((file, i) => new Source(file, `/files/${i}`));
  const named = new Map<string, Source[]>();
  for (const source of sources) {
    const key = keyOf(source.name);
    if (!named.get(key)?.push(source)) named.set(key, [source]);
  }
  const metas = new Map(sources.filter(({ ending }) => ending === '.meta').map((meta) => [guidIn(meta.text), meta]));
  const found = new Map<string, Source>();

  function byPath(path: string): Source | undefined {
    const namesakes = named.get(keyOf(path));
    if (namesakes && !found.has(path)) found.set(path, likeliest(namesakes, path));
    return found.get(path);
  }

  function byGuid(guid: string): Source | undefined {
    const meta = metas.get(guid);
    return meta && byPath(meta.name.slice(0, -'.meta'.length));
  }

  return { first: sources[0], companions: { byPath, byGuid } };
}
