// Which columns of a table hold x, y and z, and which may name paths: by the header, or else by what they hold.

import { counted } from '../../base/problem.js';
import { quote } from '../../base/suggest.js';
import type { Extraction } from '../extraction.js';
import { append } from '../memo.js';
import { listed } from '../names.js';
import { isNumeric } from './cells.js';
import type { Row } from './rows.js';

export interface Columns {
  header?: Row;
  /** The rows below the header or the title. */
  body: Row[];
  /** The columns of x, y and perhaps z. One that the table lacks is undefined, and 0 throughout. */
  axes: (number | undefined)[];
  /** Columns that may tell paths apart, the likeliest first. */
  names: number[];
  /** A column that numbers the points. */
  order?: number;
}

/** Words that say nothing of which point a coordinate belongs to. */
const NEUTRAL =
  /^(pos|position|p|coord|coordinates?|loc|location|point|world|axis|value|in|[mck]?m|px|ft|units?|met(er|re)s?|pixels?)$/;
const SYNONYMS = new Map(Object.entries({ easting: 'x', northing: 'y', east: 'x', north: 'y' }));
const PATH_NAME = /^(path|track|route|curve|line|spline|polyline|group|shape|object|series)( ?(name|id|no|number))?$/;
const NAMINGS = [PATH_NAME, /^(name|label)$/, /^id$/];
const ORDER = /^(order|index|seq|sequence|point (index|order|no|number))$/;
const HEIGHT = /^(height|elevation|elev|ele|altitude|alt|depth)\b/;
const LATEST_HEADER = 200;
const DEGREES = /^(lat|latitude)\b/;

/** "Pos.X (m)", "posX" and "pos_x" all start "pos x". */
function wordsOf(heading: string): string[] {
  const spaced = heading
    .slice(0, 200)
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .replace(/^(pos|position|p|coord|loc)(?=[xyz]\b)|^[xyz](?=pos|coord)/, '$& ');
  return (spaced.replace(/(?<=\w\s?)[([].*/, '').match(/[\p{L}\p{N}]+/gu) ?? []).map(
    (word) => SYNONYMS.get(word) ?? word,
  );
}

/** Sets of columns that go together, such as "cam x" and "cam y", by the words that they share. */
function axisGroups({ cells }: Row): Map<string, [axis: number, column: number][]> {
  const groups = new Map<string, [number, number][]>();
  for (const [column, cell] of cells.entries()) {
    const words = /[xyz]|east|north/i.test(cell) ? wordsOf(cell).filter((word) => !NEUTRAL.test(word)) : [];
    const letter = words.find((word) => /^[xyz]$/.test(word));
    if (letter) append(groups, words.filter((word) => word !== letter).join(' '), ['xyz'.indexOf(letter), column]);
  }
  return new Map([...groups].filter(([, members]) => members.length >= 2));
}

const isComment = ({ cells }: Row): boolean => /^(#|\/\/|%)/.test(cells[0]) && !isNumeric(cells[0].slice(1));
const numericColumns = ({ cells }: Row): number[] => cells.flatMap((cell, column) => (isNumeric(cell) ? [column] : []));

function namedColumns(header: Row | undefined): Pick<Columns, 'names' | 'order'> {
  const headings = header?.cells.map((cell) => wordsOf(cell).join(' ')) ?? [];
  const where = (pattern: RegExp): number[] =>
    headings.flatMap((heading, column) => (pattern.test(heading) ? [column] : []));
  return { names: NAMINGS.flatMap(where).slice(0, 10), order: where(ORDER)[0] };
}

function axesByHeader(header: Row, extraction: Extraction): Columns['axes'] {
  const { source } = extraction;
  const groups = axisGroups(header);
  const members = groups.get('') ?? (groups.size === 1 ? [...groups.values()][0] : undefined);
  if (!members)
    throw source.invalid(
      `There are coordinates for ${listed([...groups.keys()])}. Name the wanted columns x, y and z.`,
      header.line,
    );
  const axes = [0, 1, 2].map((axis) => {
    const columns = members.filter(([own]) => own === axis).map(([, column]) => column);
    if (columns.length > 1)
      throw source.invalid(
        `The columns ${listed(columns.map((column) => header.cells[column]))} could each be ${'xyz'[axis]}. Rename all but one.`,
        header.line,
      );
    return columns.at(0);
  });
  const lacking = axes.indexOf(undefined);
  const height = header.cells.find((cell) => HEIGHT.test(wordsOf(cell).join(' ')));
  if (lacking >= 0 && height)
    extraction.warn(
      'assumed',
      `The column ${quote(height)} is not read. Name it ${'xyz'[lacking]} to make it a coordinate.`,
    );
  else if (lacking === 0 || lacking === 1)
    extraction.warn('assumed', `There is no column ${'xyz'[lacking]}, so it is taken as 0.`);
  return lacking === 2 ? axes.slice(0, 2) : axes;
}

/** Two or three columns of numbers are x, y and z. More could be anything. */
function columnsByContent(rows: Row[], extraction: Extraction): Columns {
  const { source } = extraction;
  const first = rows.findIndex((row) => !isComment(row) && numericColumns(row).length >= 2);
  if (first < 0) throw source.invalid('Found no header with x and y, and no row with two numbers.', rows[0]?.line);
  const [body, above] = [rows.slice(first), rows[first - 1]];
  const { cells, line } = body[0];
  const axes = numericColumns(body[0]);
  const header = above && axes.every((column) => above.cells[column]) ? above : undefined;
  if (header?.cells.some((cell) => DEGREES.test(wordsOf(cell).join(' '))))
    throw source.invalid('Latitude and longitude are not lengths. Project them to x and y first.', header.line);
  if (axes.length > 3) {
    const detail = `Found ${counted(axes.length, 'column')} of numbers, and no header that names x and y. Add one. Decimal commas need quotes, or another separator.`;
    throw source.invalid(detail, line);
  }
  const sample = body.slice(0, 100).map((row) => Number(row.cells[axes[0]]));
  const counts = sample.length > 2 && sample[0] <= 1 && sample.every((value, i) => value === sample[0] + i);
  const taken = axes.length === 3 ? 'x, y and z' : 'x and y';
  if (header)
    extraction.warn(
      'assumed',
      `The columns ${listed(axes.map((column) => header.cells[column]))} are taken as ${taken}.`,
    );
  else if (counts && axes.length === 3)
    extraction.warn(
      'assumed',
      'The first column is taken as x, though it counts the rows. If it is not x, add a header such as "n,x,y".',
    );
  const names = cells.flatMap((cell, column) => (cell && !axes.includes(column) ? [column] : [])).slice(0, 10);
  return { header, body, axes, names };
}

/** A title may speak of x and y too, so the header is the last such row before the points. */
function headerIndex(rows: Row[]): number {
  let found = -1;
  for (const [i, row] of rows.slice(0, LATEST_HEADER).entries()) {
    const hasPoint = numericColumns(row).length >= 2;
    if (hasPoint && found >= 0) break;
    if (!hasPoint && axisGroups(row).size > 0) found = i;
  }
  return found;
}

export function findColumns(rows: Row[], extraction: Extraction): Columns {
  const at = headerIndex(rows);
  const header = rows[at];
  const columns = header
    ? { header, body: rows.slice(at + 1), axes: axesByHeader(header, extraction), ...namedColumns(header) }
    : columnsByContent(rows, extraction);
  const isPoint = (row: Row): boolean =>
    columns.axes.every((column) => column === undefined || isNumeric(row.cells[column]));
  return { ...columns, body: columns.body.filter((row) => !isComment(row) || isPoint(row)) };
}
