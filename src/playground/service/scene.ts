import type { At, Field } from '../../schema/jobs/sample.js';
import { type Draft, draftOf } from '../request/pointer.js';
import { type Client, parseJson, Refusal, type Report } from './client.js';

/** Rows at even steps of something. */
export interface Samples {
  distance: number[];
  parameter: number[];
  position: number[][];
  tangent: number[][];
}

/** Rows at even steps of time. */
export interface Motion extends Omit<Samples, 'parameter'> {
  duration: number;
  time: number[];
  speed: number[];
  /** Missing where the curve has no rotations, as in more than three dimensions. */
  rotation?: number[][];
}

interface Measures {
  hash: string;
  length: number;
  dimension: number;
  domain: [number, number];
}

/** The true curve and motion, densely sampled. A curve with an impossible timing has a refusal for a motion. */
export interface Scene extends Measures {
  request: Draft;
  byParameter: Samples;
  byDistance: Samples;
  motion?: Motion;
  refusal?: Refusal;
}

interface Result {
  status: number;
  body: unknown;
}

/** The gaps between ticks. It divides the steps in parameter and in distance, so that ticks are rows. */
export const TICK_GAPS = 40;
/** With many divisors, so that rows fall on the corners of most polylines. */
const PARAMETER_STEPS = 1680;
const DISTANCE_STEPS = 840;
const TIME_STEPS = 720;

const SHARES = Array.from({ length: PARAMETER_STEPS + 1 }, (_, step) => step / PARAMETER_STEPS);
const PLACE_FIELDS: Field[] = ['distance', 'position', 'tangent'];

/** The part of a request that its scene depends on. */
export function sceneInputs({ curve, timing, orientation, tolerance }: Draft): Draft {
  return { curve, timing, orientation, tolerance };
}

function jobsFor({ curve, timing, orientation, tolerance }: Draft): object[] {
  const sample = (body: Draft, at: At, fields: Field[]): object => ({
    job: 'sample',
    body: { curve, tolerance, ...body, at, fields },
  });
  // On [0, 1], even parameters can be asked for before the domain is known.
  const onUnitRange = { ...draftOf(curve), parameterRange: [0, 1] };
  const evenTimes = { count: TIME_STEPS + 1 };
  return [
    { job: 'measure', body: { curve, tolerance } },
    sample({ curve: onUnitRange }, { parameters: SHARES }, PLACE_FIELDS),
    sample({}, { count: DISTANCE_STEPS + 1 }, [...PLACE_FIELDS, 'parameter']),
    sample({ timing }, evenTimes, [...PLACE_FIELDS, 'time', 'speed']),
    sample({ timing, orientation }, evenTimes, ['rotation']),
  ];
}

const refusalIn = ({ status, body }: Result): Refusal | undefined =>
  status === 200 ? undefined : new Refusal(body as Report);

/** One request to the service. Throws a `Refusal` if there is no curve to show. */
export async function fetchScene(client: Client, request: Draft, signal: AbortSignal): Promise<Scene> {
  const { results } = parseJson<{ results: Result[] }>(await client.post('batch', { jobs: jobsFor(request) }, signal));
  const [measured, byParameter, byDistance, timed, turned] = results;
  const curveRefusal = refusalIn(measured) ?? refusalIn(byParameter) ?? refusalIn(byDistance);
  if (curveRefusal) throw curveRefusal;

  const { hash, length, dimension, domain } = measured.body as Measures;
  const parameter = SHARES.map((share) => (1 - share) * domain[0] + share * domain[1]);
  const refusal = refusalIn(timed);
  return {
    request,
    hash,
    length,
    dimension,
    domain,
    byParameter: { ...(byParameter.body as Samples), parameter },
    byDistance: byDistance.body as Samples,
    motion: refusal ? undefined : { ...(timed.body as Motion), rotation: (turned.body as Motion).rotation },
    refusal,
  };
}

/** Both samplings in one, in order, so that neither fast nor tight stretches are cut short. */
export function placesOf({
  byParameter,
  byDistance,
}: Scene): { parameter: number; distance: number; position: number[] }[] {
  const rows = [byParameter, byDistance].flatMap(({ parameter, distance, position }) =>
    parameter.map((value, row) => ({ parameter: value, distance: distance[row], position: position[row] })),
  );
  return rows.sort((a, b) => a.parameter - b.parameter);
}
