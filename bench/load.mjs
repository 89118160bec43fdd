// The service's benchmarks, on loopback: `npm run load`, or `npm run load -- throughput` for some of them.
import { readdirSync } from 'node:fs';
import { runSuites } from './harness.mjs';

const names = readdirSync(new URL('service/suites/', import.meta.url)).map((file) => file.replace('.mjs', ''));
await runSuites(names, async (name) => (await import(`./service/suites/${name}.mjs`)).default());
