import { FORMATS } from '../formats/formats.js';
import { JOB_NAMES, summaryOf } from '../jobs/jobs.js';

/** The command was called wrongly, or a file could not be read or written. */
export class UsageError extends Error {}

export const EXIT = { done: 0, refused: 1, usage: 2 };

export const HELP = `Usage:
  motion-tables <job> [request.json] [-o file] [-f format]
  motion-tables serve [--host host] [--port port]

Jobs:
${JOB_NAMES.map((job) => `  ${job.padEnd(9)} ${summaryOf(job)}`).join('\n')}

A job reads standard input if it is given no file, or "-", and writes standard
output unless it is given -o. It needs no server.

Options:
  -o, --output file    Where to write. The ending picks the format:
                       ${Object.values(FORMATS)
                         .flatMap(({ endings }) => endings)
                         .join(' ')}
  -f, --format format  ${Object.keys(FORMATS).join(', ')}; wins over the ending and the request
      --host, --port   For serve; they win over HOST and PORT
  -h, --help           Show this
  -v, --version        Show the version

Exit codes:
  ${EXIT.done}  Done
  ${EXIT.refused}  The request was refused, or a job of a batch failed
  ${EXIT.usage}  Wrong usage, a bad setting, or a file that cannot be read or written
`;
