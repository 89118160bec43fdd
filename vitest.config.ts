// `npm test`: all that needs no network and no other language. The folders left out have scripts of their own.
import { defineConfig } from 'vitest/config';

export const common = {
  setupFiles: ['test/support/seed.ts'],
  // Generous, because no test measures speed: these only end a hang.
  testTimeout: 120_000,
  hookTimeout: 300_000,
};

export default defineConfig({
  test: {
    ...common,
    include: ['test/**/*.test.ts'],
    exclude: ['test/deploy/**', 'test/players/**'],
    // Loading the source and compiling the schemas anew for each file would take longer than most files' tests.
    isolate: false,
    // The default leaves a core idle, which on a small machine is half of them.
    maxWorkers: '100%',
  },
});
