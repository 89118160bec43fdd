import type { At, Field } from '../../schema/jobs/sample.js';
import { type Draft, draftOf } from '../request/pointer.js';
import { type Client, type Refusal, refusalIn } from './client.js';
import { type Course, convertPlace, countLaps, type Place } from './places.js';

/** Rows at even steps of something. */
export interface Samples {
  distance: number[];
  parameter: number[];
  position: number[][];
  tangent: number[][];
}

/** Rows at even steps of time. Its distances count the laps. */
export interface Motion extends Omit<Samples, 'parameter'> {
  duration: number;
  time: number[];
  speed: number[];
  acceleration: number[][];
  /** With an orientation that the service takes. */
  rotation?: number[][];
}

interface Measures {
  hash: string;
  length: number;
  closed: boolean;
  dimension: number;
  domain: [number, number];
}

/** The true curve and motion, densely sampled. A curve with an impossible timing has a refusal for a motion. */
export interface Scene extends Measures, Course {
  request: Draft;
  byParameter: Samples;
  byDistance: Samples;
  motion?: Motion;
  refusal?: Refusal;
}

/** The gaps between ticks. It divides the steps in parameter and in distance, so that ticks are rows. */
export const TICK_GAPS = 40;
/** With many divisors, so that rows fall on the corners of most polylines. */
const PARAMETER_STEPS = 1680;
const DISTANCE_STEPS = 840;
const TIME_STEPS = 720;

const SHARES = Array.from({ length: PARAMETER_STEPS + 1 }, (_, step) => step / PARAMETER_STEPS);
const PLACE_FIELDS: Field[] = ['distance', 'position', 'tangent'];

const evenlyBetween = ([from, to]: number[]): number[] => SHARES.map((share) => (1 - share) * from + share * to);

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
    sample({ timing }, evenTimes, [...PLACE_FIELDS, 'time', 'speed', 'acceleration']),
    // Apart, so that a wrong orientation does not stop the motion.
    ...(orientation ? [sample({ timing, orientation }, evenTimes, ['rotation'])] : []),
  ];
}

/** Several samplings in one, so that neither fast nor tight stretches are cut short. */
function placesOf(samplings: Samples[], length: number): Place[] {
  const places = samplings.flatMap(({ parameter, distance, position }) =>
    parameter.map((value, row) => ({
      parameter: value,
      distance: distance[row],
      fraction: distance[row] / length || 0,
      position: position[row],
    })),
  );
  return places.sort((a, b) => a.parameter - b.parameter);
}

/** One request to the service. Throws a `Refusal` if there is no curve to show. */
export async function fetchScene(client: Client, request: Draft, signal: AbortSignal): Promise<Scene> {
  const [measured, evenParameters, evenDistances, timed, turned] = await client.batch(jobsFor(request), signal);
  const curveRefusal = refusalIn(measured) ?? refusalIn(evenParameters) ?? refusalIn(evenDistances);
  if (curveRefusal) throw curveRefusal;

  const { hash, length, closed, dimension, domain } = measured.body as Measures;
  const byParameter = { ...(evenParameters.body as Samples), parameter: evenlyBetween(domain) };
  const byDistance = evenDistances.body as Samples;
  const course = { length, closed, places: placesOf([byParameter, byDistance], length) };
  const [refusal, rows] = [refusalIn(timed), timed.body as Motion];
  const motion = refusal
    ? undefined
    : { ...rows, distance: countLaps(course, rows.distance), rotation: (turned?.body as Motion)?.rotation };
  return { ...course, request, hash, dimension, domain, byParameter, byDistance, motion, refusal };
}

/** What a game does without tables: even steps of the raw parameter, from where the motion starts to where it ends. */
export function rawParameters(scene: Scene): number[] {
  const { motion, length, domain } = scene;
  if (!motion || length === 0) return evenlyBetween(domain);
  const ends = [motion.distance[0], motion.distance[TIME_STEPS]];
  return evenlyBetween(ends.map((distance) => convertPlace(scene, distance, 'distance', 'parameter')));
}
