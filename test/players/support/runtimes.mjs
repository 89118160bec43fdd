// Builds and runs programs that use the C and C# players, for their tests and benchmarks.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const PLAYERS = fileURLToPath(new URL('../../../players/', import.meta.url));

const C_WARNINGS = ['-Wall', '-Wextra', '-Wpedantic', '-Wconversion', '-Wshadow', '-Wcast-qual', '-Wundef', '-Werror'];
export const SANITIZERS = [
  '-O1',
  '-g',
  '-fsanitize=address,undefined,float-cast-overflow',
  '-fno-sanitize-recover=all',
];

/** @type {(...names: string[]) => string | undefined} */
export const findProgram = (...names) =>
  names
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);

/**
 * Resolves to what the program printed, and rejects if it fails.
 * @type {(program: string, ...args: string[]) => Promise<string>}
 */
const run = async (program, ...args) => (await promisify(execFile)(program, args, { maxBuffer: 2 ** 28 })).stdout;

/** @typedef {(...args: string[]) => Promise<string>} Program */

/** @type {(source: string, folder: string, flags: string[], language?: 'c' | 'c++') => Promise<Program>} */
export async function buildC(source, folder, flags, language = 'c') {
  const program = join(folder, `program-${language}`);
  const [compiler, standard] = language === 'c' ? ['gcc', '-std=c99'] : ['g++', '-std=c++11'];
  await run(compiler, '-x', language, standard, ...C_WARNINGS, ...flags, `-I${PLAYERS}c`, source, '-o', program, '-lm');
  return (...args) => run(program, ...args);
}

/**
 * The player becomes a library, so that the sources see only what a user would.
 * @type {(sources: string[], folder: string) => Promise<Program>}
 */
export async function buildCSharp(sources, folder) {
  const [library, program] = [join(folder, 'MotionTables.dll'), join(folder, 'program.exe')];
  const flags = ['-langversion:7.2', '-warn:4', '-warnaserror', '-optimize'];
  const player = readdirSync(`${PLAYERS}csharp/Runtime`).filter((name) => name.endsWith('.cs'));
  await run(
    'mcs',
    ...flags,
    '-t:library',
    `-out:${library}`,
    ...player.map((name) => `${PLAYERS}csharp/Runtime/${name}`),
  );
  await run('mcs', ...flags, `-r:${library}`, `-out:${program}`, ...sources);
  return (...args) => run('mono', program, ...args);
}
