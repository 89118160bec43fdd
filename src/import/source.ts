import { Problem } from '../base/problem.js';
import { quote } from '../base/suggest.js';
import type { SourceFile } from '../schema/jobs/extract.js';

export const lastName = (path: string): string =>
  path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);

/** What editors leave after the text: DOS's end mark, and padding. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\0' || text[end - 1] === '\x1a') end--;
  return text.slice(text[0] === '\ufeff' ? 1 : 0, end);
}

/** A file that is being read. Its text has no byte-order mark, and its lines end in "\n". */
export class Source {
  readonly name: string;
  readonly text: string;

  /** `pointer` says where the file stands in the request. */
  constructor(
    { name, text }: SourceFile,
    readonly pointer?: string,
  ) {
    this.name = name;
    this.text = withoutPadding(text.includes('\r') ? text.replace(/\r\r?\n|\r/g, '\n') : text);
  }

  /** The start of the text, which is enough to tell most formats by. */
  get head(): string {
    return this.text.slice(0, 8192);
  }

  /** The end of the name from its last dot, in lower case. */
  get ending(): string {
    return /\.[^./\\]*$/.exec(this.name)?.[0].toLowerCase() ?? '';
  }

  /** The last name without its ending. */
  get stem(): string {
    const name = lastName(this.name);
    return name.slice(0, name.length - this.ending.length) || 'path';
  }

  /** Counts from 1. It takes time, so call it only for a refusal. */
  lineAt(offset: number): number {
    let line = 1;
    for (let at = this.text.indexOf('\n'); at >= 0 && at < offset; at = this.text.indexOf('\n', at + 1)) line++;
    return line;
  }

  /** The refusal of this file. */
  invalid(detail: string, line?: number): Problem {
    const where = `${quote(lastName(this.name))}${line === undefined ? '' : `, line ${line}`}`;
    return new Problem('invalid_file', `${where}: ${detail}`, this.pointer);
  }
}
