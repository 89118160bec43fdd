#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { packageVersion } from './base/package.js';
import { Problem } from './base/problem.js';
import { quote, suggest } from './base/suggest.js';
import { EXIT, HELP, UsageError } from './command/usage.js';
import { JOB_NAMES } from './jobs/jobs.js';
import { readSettings, SettingError } from './server/settings.js';

const OPTIONS = {
  output: { type: 'string', short: 'o' },
  format: { type: 'string', short: 'f' },
  host: { type: 'string' },
  port: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

function refuseExtras(command: string, extras: Record<string, string | undefined>): void {
  const [extra] = Object.entries(extras).find(([, value]) => value !== undefined) ?? [];
  if (extra) throw new UsageError(`${command} takes no ${extra}. See --help.`);
}

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  const { output, format, host, port, help, version } = values;
  const [command, input, surplus] = positionals;
  if (help || version) {
    process.stdout.write(help ? HELP : `${packageVersion()}\n`);
    return EXIT.done;
  }
  if (command === undefined) throw new UsageError(`Name a job, or "serve".\n\n${HELP}`);

  // Each branch loads only its own code, which keeps a job quick to start.
  if (command === 'serve') {
    refuseExtras(command, { file: input, '--output': output, '--format': format });
    const settings = readSettings({ ...process.env, HOST: host ?? process.env.HOST, PORT: port ?? process.env.PORT });
    await (await import('./server/serve.js')).serve(settings);
    return EXIT.done;
  }
  const job = JOB_NAMES.find((name) => name === command);
  if (!job) throw new UsageError(`There is no command ${quote(command)}. ${suggest(command, [...JOB_NAMES, 'serve'])}`);
  refuseExtras(command, { 'second file': surplus, '--host': host, '--port': port });
  return (await import('./command/run-job.js')).runFromFile(job, { input, output, format });
}

function report(error: Error & { code?: string }): number {
  if (error instanceof Problem) {
    console.error(`motion-tables: ${error.detail} [${error.code}${error.pointer ? ` at ${error.pointer}` : ''}]`);
    return EXIT.refused;
  }
  if (!(error instanceof UsageError || error instanceof SettingError || error.code?.startsWith('ERR_PARSE_ARGS')))
    throw error;
  console.error(`motion-tables: ${error.message}`);
  return EXIT.usage;
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? EXIT.done : report(new UsageError(error.message))),
);
process.exitCode = await main().catch(report);
