// Compiles src/ into dist/, unless dist/ was built from these very sources.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';

const STAMP = 'dist/.sources';

/** @returns {string} */
function digestOfSources() {
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  const scripts = ['scripts/build.mjs', 'scripts/compile-validators.mjs'];
  const hash = createHash('sha256');
  for (const path of ['package.json', 'tsconfig.json', ...scripts, ...sources.sort()]) {
    if (statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** @param {typeof import('esbuild')} esbuild */
async function bundlePlayground({ build }) {
  await build({
    entryPoints: ['index.html', 'main.ts', 'style.css', 'icon.svg'].map((name) => `src/playground/${name}`),
    outdir: 'dist/playground',
    loader: { '.html': 'copy', '.svg': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
  });
}

/**
 * Makes the command one file, since Node takes longer to load a module than a small job takes. The service and the
 * package's own files stay outside: they find other files by their place.
 * @param {typeof import('esbuild')} esbuild
 */
async function bundleCommand({ build }) {
  /** @param {import('esbuild').OnResolveArgs} found */
  const leaveOutside = ({ resolveDir, path }) => ({
    path: `./${relative('dist', join(resolveDir, path)).replaceAll(sep, '/')}`,
    external: true,
  });
  await build({
    entryPoints: ['dist/cli.js'],
    outfile: 'dist/cli.js',
    allowOverwrite: true,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    plugins: [
      {
        name: 'outside',
        setup: ({ onResolve }) => onResolve({ filter: /\/(server\/|base\/package\.js)/ }, leaveOutside),
      },
    ],
  });
  chmodSync('dist/cli.js', 0o755);
}

const digest = digestOfSources();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
  await import('./compile-validators.mjs');
  // Loaded only now, so that a copy that is built already runs without the tools.
  const esbuild = await import('esbuild');
  await Promise.all([bundlePlayground(esbuild), bundleCommand(esbuild)]);
  writeFileSync(STAMP, digest);
}
