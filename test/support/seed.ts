import fc from 'fast-check';

// Property tests are the same on every run. SEED and RUNS explore further: `SEED=7 RUNS=2000 npm test`.
fc.configureGlobal({
  seed: Number(process.env.SEED ?? 20_240_229),
  includeErrorInReport: true,
  numRuns: Number(process.env.RUNS ?? 60),
});
