import Type from 'typebox';
import { PROBLEMS } from '../base/problem.js';
import { choice, number, numbers, optionalNumber, record } from './components.js';
import { Hash } from './curves.js';
import type { Requests } from './requests.js';

const pointer = Type.Optional(
  Type.String({ description: 'A JSON Pointer to the field of the request that is the cause.' }),
);

export const ProblemReply = record('Problem', 'An RFC 9457 problem report.', {
  status: Type.Integer(),
  title: Type.String(),
  detail: Type.String({ description: 'What was found, and what would be right.' }),
  code: choice(Object.keys(PROBLEMS), 'Stable across releases.'),
  pointer,
});

const Warning = record('Warning', 'Something to know about a result that is nevertheless right.', {
  code: Type.String(),
  detail: Type.String(),
  pointer,
});

const vectors = (description: string): Type.TArray => Type.Array(Type.Array(Type.Number()), { description });

const common = { hash: Hash, length: number('The curve’s arc length.'), warnings: Type.Array(Warning) };
const timed = {
  duration: optionalNumber('With a timing: seconds from its start to its end.'),
  scale: optionalNumber('The factor by which a shape’s own speeds were multiplied.'),
};
const count = Type.Integer({ description: 'The number of rows.' });
const time = numbers('Seconds.');
const distance = numbers('Arc length from the start.');
const parameter = numbers('The curve’s own variable.');
const position = vectors('Points.');
const rotation = Type.Optional(vectors('Unit quaternions (x, y, z, w).'));

const Stations = record('Stations', 'Places along the curve, both ends included.', { parameter, distance });

const MeasureReply = record('MeasureReply', 'A curve’s length and joins.', {
  ...common,
  errorEstimate: number('A cautious estimate of the error in the length.'),
  dimension: Type.Integer(),
  domain: numbers('The first and last parameter.', { minItems: 2, maxItems: 2 }),
  closed: Type.Boolean({ description: 'Whether the curve ends where it starts.' }),
  joins: Stations,
  table: Type.Optional(Stations),
});

const SampleReply = record('SampleReply', 'One column for each field asked for.', {
  ...common,
  ...timed,
  count,
  time: Type.Optional(time),
  distance: Type.Optional(distance),
  parameter: Type.Optional(parameter),
  position: Type.Optional(position),
  speed: Type.Optional(numbers('Distance per second; negative only where waypoints go backwards.')),
  tangent: Type.Optional(vectors('Unit vectors.')),
  curvature: Type.Optional(
    Type.Array(Type.Union([Type.Number(), Type.Null()]), { description: 'Null where unbounded.' }),
  ),
  velocity: Type.Optional(vectors('Per second.')),
  acceleration: Type.Optional(vectors('Per second squared, the centripetal part included.')),
  rotation,
  iterations: Type.Optional(numbers('The steps that the inversion took.')),
  residual: Type.Optional(numbers('How far along the curve the place found lies from the place asked for.')),
});

const FitReply = record('FitReply', 'On piece i, parameter = Σ coefficients[i][k] · x^k, as x runs from 0 to 1.', {
  ...common,
  ...timed,
  variable: choice(['distance', 'time'], 'What `breaks` measures.'),
  degree: Type.Integer(),
  measuredError: number('The largest error along the curve.'),
  breaks: numbers('The ends of the pieces.'),
  coefficients: vectors('One list for each piece, lowest power first.'),
});

const BakeReply = record('BakeReply', 'Keyframes.', {
  ...common,
  ...timed,
  interpolation: choice(['linear', 'cubic'], 'How positions run between keys. Rotations always use slerp.'),
  measuredError: number('The largest distance from the true position at the same time.'),
  measuredAngleError: optionalNumber('With an orientation: the largest error of the rotation, in radians.'),
  count,
  time,
  position,
  inVelocity: Type.Optional(vectors('For `cubic`: the velocity on arriving.')),
  outVelocity: Type.Optional(vectors('For `cubic`: the velocity on leaving.')),
  rotation,
});

const ClosestReply = record('ClosestReply', 'The nearest place on the curve, for each point.', {
  ...common,
  count,
  parameter,
  distance,
  position,
  separation: numbers('The straight distance from the point to that place.'),
});

const BatchResult = record('BatchResult', 'The reply that one job would have had alone.', {
  status: Type.Integer(),
  body: Type.Union([MeasureReply, SampleReply, FitReply, BakeReply, ClosestReply, ProblemReply]),
});

const BatchReply = record('BatchReply', 'The results, in the order of the jobs.', { results: Type.Array(BatchResult) });

export const REPLIES = {
  measure: MeasureReply,
  sample: SampleReply,
  fit: FitReply,
  bake: BakeReply,
  closest: ClosestReply,
  batch: BatchReply,
} satisfies Record<keyof Requests, unknown>;
