import { Problem } from '../../base/problem.js';
import type { Column, Facts, Report } from '../../formats/report.js';
import { alignSigns } from '../../numerics/quaternion.js';
import type { Field, SampleRequest } from '../../schema/jobs/sample.js';
import type { JobContext } from '../context.js';
import { BLOCK_ROWS, Block } from './block.js';
import { FIELDS } from './fields.js';
import { Locator } from './locator.js';
import { readRows } from './rows.js';

/** One flat column for each field asked for. An unbounded curvature is `Infinity`. */
export interface SampleResult extends Facts, Partial<Record<Field, Float64Array>> {
  count: number;
}

const block = new Block();

function readFields({ fields, timing, orientation, method, steps }: SampleRequest, dimension: number): Field[] {
  if (steps !== undefined && method !== 'rk4')
    throw new Problem('invalid_option', '"steps" goes only with the method "rk4".', '/steps');
  if (!fields) {
    const usual: Field[] = timing
      ? ['time', 'distance', 'parameter', 'position', 'speed']
      : ['distance', 'parameter', 'position'];
    return orientation ? [...usual, 'rotation'] : usual;
  }
  const untimed = timing ? -1 : fields.findIndex((field) => FIELDS[field].needsTiming);
  if (untimed >= 0)
    throw new Problem('invalid_option', `The field "${fields[untimed]}" needs a "timing".`, `/fields/${untimed}`);
  if (dimension > 2 && fields.includes('angle')) {
    const detail = `The field "angle" needs a curve in the plane, but this one has ${dimension} dimensions. Ask for "tangent" or "rotation".`;
    throw new Problem('invalid_option', detail, `/fields/${fields.indexOf('angle')}`);
  }
  return fields.length > 1 ? [...new Set(fields)] : fields;
}

export function sample(request: SampleRequest, context: JobContext): Report {
  const { budget } = context;
  const fields = readFields(request, context.curve.dimension);
  // Cornering and frames follow the curve's detail by its table, so they need a fine one.
  const path =
    request.timing?.type === 'limits' || fields.includes('rotation') ? context.traceFinely() : context.trace();
  const { motion, facts } = request.timing
    ? context.plan(request.timing, path)
    : { motion: undefined, facts: context.facts(path) };
  const rows = readRows(request, path, motion);
  const locator = new Locator(rows, path, motion, request, budget);

  const widths = fields.map((field) => (FIELDS[field].width === 'dimension' ? path.dimension : FIELDS[field].width));
  const rowWidth = widths.reduce((sum: number, width = 1) => sum + width, 0);
  const rowCost = fields.reduce((sum, field) => sum + FIELDS[field].cost * path.cost, locator.cost);
  budget.reserve(rows.count, rowWidth, rows.pointer);
  budget.expect(rows.count * rowCost);
  const writers = fields.map((field) => FIELDS[field].writer(path, request.orientation ?? {}, budget, facts.warnings));
  const columns = fields.map(
    (name, i): Column => ({ name, values: new Float64Array(rows.count * (widths[i] ?? 1)), width: widths[i] }),
  );

  block.firstUnbounded = -1;
  for (block.first = 0; block.first < rows.count; block.first += BLOCK_ROWS) {
    block.size = Math.min(BLOCK_ROWS, rows.count - block.first);
    budget.spend(block.size * rowCost);
    locator.locate(block);
    columns.forEach(({ values, width = 1 }, i) => {
      writers[i](block, block.first === 0 ? values : values.subarray(block.first * width));
    });
  }

  if (fields.includes('rotation')) alignSigns(columns[fields.indexOf('rotation')].values);
  if (block.firstUnbounded >= 0 && fields.includes('acceleration')) {
    const detail = `The acceleration is unbounded at row ${block.firstUnbounded}. Such rows hold a finite stand-in.`;
    facts.warnings.push({ code: 'unbounded_acceleration', detail });
  }
  return { facts: Object.assign(facts, { count: rows.count }), columns };
}
