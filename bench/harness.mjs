import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';

export const references = JSON.parse(
  readFileSync(new URL('../test/fixtures/reference-curves.json', import.meta.url), 'utf8'),
);

/** Uniform numbers in [0, 1), from the Lehmer generator of Park and Miller. */
export function seededRandom(seed) {
  let state = 1 + ((seed * 7919) % 2147483646);
  const next = () => {
    state = (state * 48271) % 2147483647;
    return (state - 1) / 2147483646;
  };
  next();
  return next;
}

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

export const randomPoints = (random, count, dimension = 3, size = 100) =>
  times(count, () => times(dimension, () => size * random()));

export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))];
export const median = (values) => quantile(values, 0.5);

export const figure = (value) =>
  value !== 0 && value < 0.01 ? value.toExponential(0) : Number(value.toPrecision(3)).toLocaleString('en-US');

/** The median, with half the interquartile range as a share of it. */
export function spread(values, unit = '') {
  const middle = median(values);
  return `${figure(middle)}${unit} ±${Math.round((50 * (quantile(values, 0.75) - quantile(values, 0.25))) / middle)}%`;
}

/** Ratios taken round by round, so that a slow moment of the machine hits both sides. */
export const ratios = (above, below) => above.map((value, round) => value / below[round]);

export const verdict = (values, floor) => `${floor}×: ${median(values) >= floor ? 'met' : 'MISSED'}`;

/** Results are kept here, so that the compiler cannot drop the work. */
export const sink = { last: undefined };

/** Microseconds for each input, for each rival and round. The rivals take turns, and the first rounds only warm up. */
export function race(rivals, inputs, { rounds = 21, warmUps = 5 } = {}) {
  const names = Object.keys(rivals);
  const results = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = -warmUps; round < rounds; round++) {
    for (const name of round % 2 === 0 ? names : names.toReversed()) {
      const start = performance.now();
      for (const input of inputs) sink.last = rivals[name](input);
      if (round >= 0) results[name].push((1000 * (performance.now() - start)) / inputs.length);
    }
  }
  return results;
}

export function printTable(title, headings, rows) {
  console.log(`\n### ${title}\n`);
  for (const cells of [headings, headings.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
}

/** Runs the suites named on the command line, or all of them. */
export async function runSuites(names, run) {
  const asked = process.argv.slice(2);
  const unknown = asked.find((name) => !names.includes(name));
  if (unknown) throw new Error(`There is no suite "${unknown}". Use some of: ${names.join(', ')}.`);
  console.log(
    `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}. Medians, ± half the interquartile range.`,
  );
  for (const name of asked.length > 0 ? asked : names) await run(name);
}
