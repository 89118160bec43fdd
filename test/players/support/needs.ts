import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { hasGodot, startGodot } from './godot.mjs';
import { findProgram } from './runtimes.mjs';

export const driver = (name) => fileURLToPath(new URL(`../drivers/${name}`, import.meta.url));

/** Whether a runtime is there. Its tests skip without it, with the reason; under CI that is a failure. */
export function has(runtime) {
  if (runtime === 'Godot' ? hasGodot : findProgram(runtime)) return true;
  const reason = `${runtime} is missing. .ci/install-players installs it.`;
  if (process.env.CI) throw new Error(reason);
  process.stderr.write(`Skipping: ${reason}\n`);
  return false;
}

/** Runs a driver in Godot, which starts on first use and stops after the file's tests. */
export function useGodot() {
  let godot: ReturnType<typeof startGodot> | undefined;
  afterAll(async () => (await godot)?.stop());
  return async (name, files) => {
    godot ??= startGodot();
    return (await godot).run(driver(name), files);
  };
}
