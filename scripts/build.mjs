// Compiles src/ into dist/, unless dist/ was built from these very sources.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const STAMP = 'dist/.sources';

function digestOfSources() {
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  const hash = createHash('sha256');
  for (const path of ['package.json', 'tsconfig.json', 'scripts/build.mjs', ...sources.sort()]) {
    if (statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

function bundlePlayground() {
  buildSync({
    entryPoints: ['index.html', 'main.ts', 'style.css', 'icon.svg'].map((name) => `src/playground/${name}`),
    outdir: 'dist/playground',
    loader: { '.html': 'copy', '.svg': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
  });
}

const digest = digestOfSources();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
  bundlePlayground();
  chmodSync('dist/cli.js', 0o755);
  writeFileSync(STAMP, digest);
}
