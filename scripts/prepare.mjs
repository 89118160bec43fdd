// Builds dist/ when npm installs or packs the package, also where npm has left out the tools that the build needs.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const BUILD_INPUTS = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts', 'src'];

/**
 * Installs the tools in a temporary folder and builds there, so that the installation stays as it was asked for.
 * @returns {void}
 */
function buildElsewhere() {
  const folder = mkdtempSync(join(tmpdir(), 'motion-tables-build-'));
  // The npm that runs this script hands down its own options.
  const env = {
    ...process.env,
    npm_config_global: 'false',
    npm_config_location: 'project',
    npm_config_dry_run: 'false',
  };
  try {
    for (const input of BUILD_INPUTS) cpSync(input, join(folder, input), { recursive: true });
    execSync('node scripts/setup.mjs', { cwd: folder, env, stdio: ['ignore', 2, 2] });
    rmSync('dist', { recursive: true, force: true });
    cpSync(join(folder, 'dist'), 'dist', { recursive: true });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (existsSync('node_modules/esbuild') && existsSync('node_modules/typescript')) await import('./build.mjs');
else buildElsewhere();
