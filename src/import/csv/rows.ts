// Splits a table into cells, by the separator that makes points of its first rows.

import type { Budget } from '../../base/budget.js';
import { csvLibrary } from '../../base/libraries.js';
import { quote } from '../../base/suggest.js';
import type { Source } from '../source.js';
import { isNumeric } from './cells.js';

export interface Row {
  cells: string[];
  line: number;
}

export interface Table {
  separator: string;
  /** Those that are not empty. */
  rows: Row[];
}

/** The comma is last, since it also stands inside numbers. A space means any run of blanks. */
const SEPARATORS = ['\t', ';', '|', ' ', ','];
const SAMPLE = { characters: 65_536, lines: 200, width: 2000 };
const LONGEST_LINE = 100_000;
const WORK_PER_ROW = 100;

/** Cells that another separator still holds together. Blanks also stand in dates and notes, so they yield to any. */
function isUnsplit(cell: string, separator: string): boolean {
  return (separator === ' ' || /^[\d\s.,;|+-]+$/.test(cell)) && /[,;|\s]/.test(cell) && !isNumeric(cell);
}

/** Without the empty cells at its end. */
export const widthOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;

/** How many lines look like points. It is rough, and leaves quoting to the parser. */
function score(lines: string[], separator: string): number {
  const cell = new RegExp(`\\s*"([^"]*)"\\s*|([^${separator === ' ' ? '\\s' : separator}]+)`, 'g');
  return lines.filter((line) => {
    const matches = [...line.matchAll(cell)];
    const bare = matches.map((match) => match[2]?.trim() ?? '');
    const numbers = matches.filter((match, i) => isNumeric(match[1]?.trim() ?? bare[i]));
    return numbers.length >= 2 && !bare.some((text) => isUnsplit(text, separator));
  }).length;
}

function sampleOf({ text }: Source): string[] {
  const lines = text.slice(0, SAMPLE.characters).split('\n', SAMPLE.lines);
  return lines.filter((line) => /[^\s,;|]/.test(line)).map((line) => line.slice(0, SAMPLE.width));
}

/** Whether a good share of the first lines are points. */
export function looksLikeTable(source: Source): boolean {
  const lines = sampleOf(source);
  return SEPARATORS.some((separator) => 3 * score(lines, separator) > lines.length);
}

/** Excel's own first line decides, if there is one. */
function separatorOf(source: Source): string {
  const { head } = source;
  const declared = /^"?sep=([^\n"])"?\n/i.exec(head)?.[1];
  if (declared) return declared;
  const lines = sampleOf(source);
  const scores = SEPARATORS.map((separator) => score(lines, separator));
  const best = Math.max(...scores);
  return SEPARATORS.find((_, i) => scores[i] > best / 2) ?? /[\t;|]/.exec(head)?.[0] ?? ',';
}

/** Calls `take` with each record. Without quotes there is nothing to parse, and splitting is many times faster. */
function eachRecord(
  text: string,
  delimiter: string,
  source: Source,
  take: (record: string[], line: number) => void,
): void {
  if (!text.includes('"')) {
    for (const [i, line] of text.split('\n').entries()) if (line) take(line.split(delimiter), i + 1);
    return;
  }
  const { parse, CsvError } = csvLibrary();
  let lastLine = 0;
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      on_record(record: string[], { lines }) {
        lastLine = lines;
        take(record, lines);
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const isOpen = error.code === 'CSV_QUOTE_NOT_CLOSED';
    throw source.invalid(
      isOpen ? 'A quote is never closed.' : `This is not valid CSV: ${quote(error.message, 120)}.`,
      lastLine + 1,
    );
  }
}

export function readTable(source: Source, budget: Budget): Table {
  const separator = separatorOf(source);
  for (let [start, line] = [0, 1]; start < source.text.length; line++) {
    const end = source.text.indexOf('\n', start) + 1 || source.text.length;
    if (end - start > LONGEST_LINE)
      throw source.invalid('This line is too long for a table with a point in each row.', line);
    budget.spend(end - start > 1 ? WORK_PER_ROW : 10);
    start = end;
  }
  const isBlanks = separator === ' ';
  const text = isBlanks
    ? source.text.replace(/"[^"\n]*"|^[ \t]+|([ \t]+)/gm, (whole, gap) => (gap ? '\t' : whole.trimStart()))
    : source.text;
  const rows: Row[] = [];
  eachRecord(text, isBlanks ? '\t' : separator, source, (record, line) => {
    budget.spend(5 * record.length);
    const cells = record.map((cell) =>
      cell
        .replaceAll('\0', '')
        .trim()
        .replace(/^"(.*)"$/s, '$1'),
    );
    if (cells.some(Boolean)) rows.push({ cells, line });
  });
  return { separator, rows };
}
