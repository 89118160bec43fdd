import { hash } from 'node:crypto';
import type { Limits } from '../base/limits.js';
import { defineCurve } from '../curves/define.js';
import { plainReference, referencesIn } from '../curves/references.js';
import type { FormatName } from '../formats/formats.js';
import { parseRequest } from '../formats/request-text.js';
import { DEFAULT_TOLERANCE } from '../jobs/context.js';
import type { JobName } from '../jobs/jobs.js';
import type { Validate } from '../schema/validate.js';

/** What the cache needs to know of a request. */
export interface Identity {
  /** Equal for requests that have the same reply. */
  key: string;
  /** The hash of the request's curve, where reading the request tells it. */
  curve?: string;
  /** The curves that it refers to. */
  references: string[];
}

/** JSON with sorted keys. */
function stableJson(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return typeof value[0] === 'object' ? `[${value.map(stableJson)}]` : JSON.stringify(value);
  const members = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${members.map(([key, member]) => `"${key}":${stableJson(member)}`)}}`;
}

/** Parses and checks a request, and names its reply: by the curve's hash and the rest of the request. */
export function identify(job: JobName, text: string, format: FormatName, limits: Limits, validate: Validate): Identity {
  const request = validate(job, parseRequest(text, limits), limits);
  if ('files' in request) return { key: `extract:${format}:${hash('sha256', text, 'base64url')}`, references: [] };
  if ('jobs' in request) {
    const references = request.jobs.flatMap(({ body }) => referencesIn((body as { curve?: unknown } | null)?.curve));
    return { key: `batch:${hash('sha256', text, 'base64url')}`, references: [...new Set(references)] };
  }
  const references = [...new Set(referencesIn(request.curve))];
  const curve = references.length === 0 ? defineCurve(request.curve, limits).hash : plainReference(request.curve);
  // A tolerance that is spelt out also binds the rounding, so only without rounding is it the same as the default.
  const isRounded = request.decimals !== undefined || request.precision === 'float32';
  const rest = stableJson({
    format,
    tolerance: isRounded ? null : DEFAULT_TOLERANCE,
    ...request,
    curve: curve ?? request.curve,
  });
  return { key: `${job}:${hash('sha256', rest, 'base64url')}`, curve, references };
}
