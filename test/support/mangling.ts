import fc from 'fast-check';
import { examples } from './examples.js';
import { references } from './maths.js';

const oddNumbers = fc.constantFrom(
  0,
  -0,
  1,
  -1,
  2,
  0.5,
  7,
  33,
  1e-9,
  1e9,
  1e-17,
  1e17,
  1e-160,
  1e160,
  5e-324,
  1.7e308,
  -1.7e308,
);
const oddValues = fc.constantFrom(null, true, '', 'x', [], {}, [[]], [0], undefined, 'constructor');

function pathsIn(value) {
  const inner = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  return inner.flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])]);
}

function mangle(body, edits) {
  for (const [place, number, value, keepsShape] of edits) {
    const slots = pathsIn(body).map((path) => [
      path.slice(0, -1).reduce((parent, key) => parent[key], body),
      path.at(-1),
    ]);
    const choices = keepsShape ? slots.filter(([parent, key]) => typeof parent[key] === 'number') : slots;
    const [parent, key] = choices[place % choices.length] ?? [{}, 0];
    parent[key] = keepsShape ? number : structuredClone(value);
  }
  return JSON.parse(JSON.stringify(body));
}

const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const edit = fc.tuple(
  fc.noBias(fc.nat(9999)),
  oddNumbers,
  oddValues,
  fc.constantFrom(true, true, true, true, true, false),
);

/** The examples, with parts swapped among them and some values made extreme or wrong. */
export const mangledExamples = fc
  .record({
    example: fc.constantFrom(...examples),
    curve: sometimes(fc.constantFrom(...references.map(({ curve }) => curve))),
    timing: sometimes(fc.constantFrom(...examples.map(({ body }) => body.timing))),
    delivery: fc.constantFrom(
      {},
      {},
      {},
      { decimals: 2 },
      { format: 'csv' },
      { format: 'glb' },
      { format: 'binary', precision: 'float32' },
    ),
    asJob: sometimes(fc.constantFrom('fit', 'bake')),
    edits: fc.array(edit, { maxLength: 3 }),
  })
  .map(({ example: { job, body }, curve = body.curve, timing = body.timing, delivery, asJob, edits }) => {
    const swapped =
      job === 'batch' ? body : { ...(asJob ? {} : body), curve, timing: body.timing && timing, ...delivery };
    return { job: job === 'batch' ? job : (asJob ?? job), body: mangle(structuredClone(swapped), edits) };
  });

/** Mostly sound text, now and then with a stray word put in. */
const withNoise = (sound, ...noise) =>
  fc
    .tuple(sound, fc.nat(200), fc.constantFrom('', '', '', ...noise))
    .map(([text, at, word]) => text.slice(0, at) + word + text.slice(at));

const pathCommand = fc.oneof(
  ...Object.entries({ m: 2, L: 2, h: 1, V: 1, q: 4, T: 2, C: 6, s: 4, z: 0 }).map(([letter, count]) =>
    fc.array(oddNumbers, { minLength: count, maxLength: count }).map((values) => letter + values.join(' ')),
  ),
  fc
    .tuple(oddNumbers, oddNumbers, oddNumbers, fc.nat(1), fc.nat(1), oddNumbers, oddNumbers)
    .map((values) => `a${values.join(',')}`),
);

export const mangledPaths = withNoise(
  fc.array(pathCommand, { maxLength: 4 }).map((commands) => `M1 2${commands.join('')}`),
  'e',
  '.',
  '-',
  ',,',
  'Z',
  '\u0000',
  '😀',
);

const { term } = fc.letrec((tie) => ({
  term: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom('t', 't', 't', 'pi', '0', '1', '2', '0.5', '30', '1e-9', '1e300'),
    fc.tuple(tie('term'), fc.constantFrom(...'+-*/^'), tie('term')).map((parts) => `(${parts.join('')})`),
    fc
      .tuple(
        fc.constantFrom('sin', 'cos', 'tan', 'acos', 'atan', 'tanh', 'exp', 'log', 'sqrt', 'cbrt', 'abs', '-'),
        tie('term'),
      )
      .map(([name, inner]) => `${name}(${inner})`),
    fc
      .tuple(fc.constantFrom('min', 'max', 'hypot', 'atan2'), tie('term'), tie('term'))
      .map(([name, ...both]) => `${name}(${both})`),
  ),
}));

export const mangledFormulas = withNoise(term, '(', ')', ',', '^', '__proto__', '"', '😀');
