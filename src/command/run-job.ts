import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { Budget } from '../base/budget.js';
import { counted } from '../base/problem.js';
import { quote, suggest } from '../base/suggest.js';
import { FORMATS, type FormatName } from '../formats/formats.js';
import { compressionOf, decodeText, decompress, parseRequest, tooLarge } from '../formats/request-text.js';
import type { JobName } from '../jobs/jobs.js';
import { renderJob } from '../jobs/render.js';
import { validate } from '../schema/validate.js';
import { readLimits } from '../server/settings.js';
import { EXIT, UsageError } from './usage.js';

export interface JobArguments {
  input?: string;
  output?: string;
  format?: string;
}

const BAR_WIDTH = 30;

function chosenFormat({ output = '', format }: JobArguments): FormatName | undefined {
  const names = Object.keys(FORMATS) as FormatName[];
  if (format === undefined) return names.find((name) => FORMATS[name].endings.includes(extname(output).toLowerCase()));
  if (names.includes(format as FormatName)) return format as FormatName;
  throw new UsageError(`There is no format ${quote(format)}. ${suggest(format, names)}`);
}

async function readInput(input: string | undefined, limit: number): Promise<Uint8Array> {
  if (input === undefined && process.stdin.isTTY)
    throw new UsageError('Give a request file, or pipe one in. See --help.');
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of input === undefined || input === '-' ? process.stdin : createReadStream(input)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limit) break;
    }
  } catch (error) {
    throw new UsageError(`Cannot read ${input}: ${(error as Error).message}`);
  }
  if (size > limit) throw tooLarge(limit);
  const bytes = Buffer.concat(chunks);
  const compression = compressionOf(bytes);
  return compression ? decompress(bytes, compression, limit) : bytes;
}

function showProgress(done: number, total: number): void {
  const filled = Math.round((BAR_WIDTH * done) / total);
  process.stderr.write(
    `\r[${'#'.repeat(filled).padEnd(BAR_WIDTH)}] ${done}/${total} jobs${done === total ? '\n' : ''}`,
  );
}

/** Runs one job without a server, and resolves to the exit code. A refused request leaves the output file untouched. */
export async function runFromFile(job: JobName, given: JobArguments): Promise<number> {
  const { limits, bodyBytes } = readLimits(process.env);
  const format = chosenFormat(given);
  const body = validate(job, parseRequest(decodeText(await readInput(given.input, bodyBytes)), limits), limits);
  const request = format ? validate(job, { ...body, format }, limits) : body;
  const ending = extname(given.output ?? '');
  if (ending && !request.format) {
    const endings = Object.values(FORMATS).flatMap((known) => known.endings);
    throw new UsageError(`The ending ${quote(ending)} names no format. ${suggest(ending, endings)} Or give --format.`);
  }
  const isText = FORMATS[request.format ?? 'json'].numbers === 'text';
  const output = given.output === '-' ? undefined : given.output;
  if (output === undefined && !isText && process.stdout.isTTY)
    throw new UsageError(`${request.format} is not for a terminal. Give -o and a file.`);

  const { bytes, failures, warnings } = await renderJob(
    job,
    request,
    { budget: new Budget(limits) },
    process.stderr.isTTY ? showProgress : undefined,
  );
  if (output === undefined) {
    process.stdout.write(bytes);
    if (process.stdout.isTTY && bytes.at(-1) !== 0x0a) process.stdout.write('\n');
  } else {
    await writeFile(output, bytes).catch((error) => {
      throw new UsageError(`Cannot write ${output}: ${error.message}`);
    });
  }
  for (const { code, detail } of warnings) console.error(`motion-tables: warning: ${detail} [${code}]`);
  if (failures > 0)
    console.error(`motion-tables: ${counted(failures, 'job')} of the batch failed; see their "status" in the output.`);
  return failures > 0 ? EXIT.refused : EXIT.done;
}
