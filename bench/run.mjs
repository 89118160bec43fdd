// The library's benchmarks: `npm run bench`, or `npm run bench -- three player` for some of them.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runSuites } from './harness.mjs';

// Each suite gets a process of its own, so that none inherits another's heap or compiled code.
const names = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace('.mjs', ''));
await runSuites(names, (name) => {
  const suite = fileURLToPath(new URL(`suites/${name}.mjs`, import.meta.url));
  if (spawnSync(process.execPath, ['--expose-gc', suite], { stdio: 'inherit' }).status !== 0) process.exit(1);
});
