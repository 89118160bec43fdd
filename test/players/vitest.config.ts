// `npm run test:players`: the players on their own runtimes, which .ci/install-players installs.
import { defineConfig } from 'vitest/config';
import { common } from '../../vitest.config.js';

export default defineConfig({ test: { ...common, include: ['test/players/*.test.ts'] } });
