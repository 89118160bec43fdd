// Compiles src/ into dist/, unless dist/ was built from these very sources.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'dist/.sources';

function digestOfSources() {
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  const hash = createHash('sha256');
  for (const path of ['package.json', 'tsconfig.json', 'scripts/build.mjs', ...sources.sort()]) {
    if (statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

const digest = digestOfSources();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
  chmodSync('dist/cli.js', 0o755);
  writeFileSync(STAMP, digest);
}
