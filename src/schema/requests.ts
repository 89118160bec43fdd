import Type, { type Static } from 'typebox';
import { choice, number, numbers, record, withDefault } from './components.js';
import { Curve, Point } from './curves.js';
import { placeKeys, Timing } from './timings.js';

const positive = (description: string): Type.TOptional<Type.TNumber> =>
  Type.Optional(Type.Number({ exclusiveMinimum: 0, description }));
const count = (description: string, minimum = 1): Type.TOptional<Type.TInteger> =>
  Type.Optional(Type.Integer({ minimum, description }));

const tolerance = Type.Optional(
  Type.Number({
    minimum: 1e-13,
    maximum: 1e-2,
    description: withDefault('The bound on every distance error, as a share of the length.', 1e-9),
  }),
);

const common = {
  curve: Curve,
  tolerance,
  format: Type.Optional(
    choice(['json', 'csv', 'binary', 'glb'], '`glb` is for bakes. Default: by `Accept`, else JSON.'),
  ),
  decimals: Type.Optional(
    Type.Integer({ minimum: 0, maximum: 15, description: 'Rounds the columns of JSON and CSV.' }),
  ),
  precision: Type.Optional(choice(['float64', 'float32'], 'The width of the numbers in `binary`.', 'float64')),
};

const RollKey = record('RollKey', 'A roll about the tangent at a place.', { ...placeKeys, angle: number('Radians.') });

const Orientation = record('Orientation', 'How a model turns as it follows the curve.', {
  mode: Type.Optional(choice(['transport', 'upright'], 'The least twist, or as near `up` as may be.', 'transport')),
  up: Type.Optional(Point),
  forward: Type.Optional(
    choice(['+x', '-x', '+y', '-y', '+z', '-z'], 'The model’s axis that follows the tangent.', '+z'),
  ),
  roll: Type.Optional(Type.Array(RollKey, { description: 'Linear in distance between keys, and held beyond them.' })),
  maxAngleError: positive(withDefault('Bounds a bake’s interpolated rotation, in radians.', 0.01)),
});
export type Orientation = Static<typeof Orientation>;

export const MeasureRequest = record('MeasureRequest', 'Asks for a curve’s length and joins.', {
  ...common,
  table: Type.Optional(Type.Boolean({ description: withDefault('Also give the subdivision points.', false) })),
});
export type MeasureRequest = Static<typeof MeasureRequest>;

const At = record(
  'At',
  'Which rows to give: exactly one of the keys.',
  {
    distances: Type.Optional(numbers('One row for each distance.')),
    fractions: Type.Optional(numbers('One row for each share of the length.')),
    parameters: Type.Optional(numbers('One row for each parameter.')),
    times: Type.Optional(numbers('One row for each time. Needs a timing.')),
    count: count('That many rows, both ends included: even in distance, or in time with a timing.', 2),
    spacing: positive('A row every so much distance, and one at the end.'),
    fps: positive('So many rows a second, and one at the end. Needs a timing.'),
  },
  { minProperties: 1, maxProperties: 1 },
);
export type At = Static<typeof At>;

const Field = choice(
  [
    'time',
    'distance',
    'parameter',
    'position',
    'speed',
    'tangent',
    'curvature',
    'velocity',
    'acceleration',
    'rotation',
    'iterations',
    'residual',
  ],
  'A column.',
);
export type Field = Static<typeof Field>;

export const SampleRequest = record('SampleRequest', 'Asks where something is at given distances or times.', {
  ...common,
  timing: Type.Optional(Timing),
  at: At,
  fields: Type.Optional(
    Type.Array(Field, {
      minItems: 1,
      description: 'Default: distance, parameter and position; with a timing also time and speed.',
    }),
  ),
  method: Type.Optional(choice(['newton', 'bisection', 'rk4'], 'How distance is turned into parameter.', 'newton')),
  steps: count('For `rk4`: take this many steps to each row, whatever the error.'),
  outside: Type.Optional(choice(['clamp', 'wrap', 'pingPong'], 'What a value past either end means.', 'clamp')),
  orientation: Type.Optional(Orientation),
});
export type SampleRequest = Static<typeof SampleRequest>;

export const FitRequest = record(
  'FitRequest',
  'Asks for the parameter as a piecewise polynomial of distance or time.',
  {
    ...common,
    timing: Type.Optional(Timing),
    degree: Type.Optional(Type.Integer({ minimum: 1, maximum: 7, description: withDefault('Of each piece.', 3) })),
    maxError: positive('The bound along the curve, in its own units. Default: 1e-6 of the length.'),
    intervals: count('This many even pieces, in place of `maxError`.'),
  },
);
export type FitRequest = Static<typeof FitRequest>;

export const BakeRequest = record('BakeRequest', 'Asks for keyframes that play without the curve.', {
  ...common,
  timing: Timing,
  interpolation: Type.Optional(choice(['linear', 'cubic'], 'How positions run between keys.', 'linear')),
  maxError: positive('The bound on the position at the same time. Default: 1e-4 of the length.'),
  fps: positive('Even keys at this rate, in place of `maxError`.'),
  orientation: Type.Optional(Orientation),
});
export type BakeRequest = Static<typeof BakeRequest>;

export const ClosestRequest = record('ClosestRequest', 'Asks for the nearest place on the curve to each point.', {
  ...common,
  points: Type.Array(Point),
});
export type ClosestRequest = Static<typeof ClosestRequest>;

const BatchEntry = record('BatchEntry', 'One job of a batch.', {
  job: Type.String({ description: '`measure`, `sample`, `fit`, `bake` or `closest`.' }),
  body: Type.Unknown({ description: 'That job’s request. It is checked apart from the others.' }),
});

export const BatchRequest = record('BatchRequest', 'Several jobs at once. One failure spoils no other.', {
  jobs: Type.Array(BatchEntry),
  tolerance,
  format: Type.Optional(choice(['json'], 'A batch is always JSON.')),
});
export type BatchRequest = Static<typeof BatchRequest>;

/** Each job's request type, by the job's name. */
export interface Requests {
  measure: MeasureRequest;
  sample: SampleRequest;
  fit: FitRequest;
  bake: BakeRequest;
  closest: ClosestRequest;
  batch: BatchRequest;
}

/** The fields that every job on a curve has. */
export type CurveRequest = Omit<MeasureRequest, 'table'>;

export const REQUESTS = {
  measure: MeasureRequest,
  sample: SampleRequest,
  fit: FitRequest,
  bake: BakeRequest,
  closest: ClosestRequest,
  batch: BatchRequest,
} satisfies Record<keyof Requests, unknown>;
