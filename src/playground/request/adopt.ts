// Makes a bake request of whatever the user brings.

import type { Timing } from '../../schema/timings.js';
import type { Notice } from '../notice.js';
import type { World } from '../worlds.js';
import { type Draft, isDraft, read } from './pointer.js';

/** A bake request, and what had to change to make it one. */
export interface Adopted {
  request: Draft;
  notes: Notice[];
  world?: World;
}

const DEFAULT_TIMING: Timing = { type: 'constant', duration: 4 };

/** Only other jobs have these. A key that no job has is kept, so that the service reports it. */
const FOREIGN_KEYS = [
  'at',
  'fields',
  'method',
  'steps',
  'outside',
  'table',
  'degree',
  'intervals',
  'points',
  'near',
  'window',
];

/** Makes a bake request of any job's request, or of a bare curve. */
export function adopt(given: Draft): Adopted {
  const notes: Notice[] = [];
  const note = (detail: string): void => void notes.push({ kind: 'note', detail });
  const firstJob = read(given, '/jobs/0/body');
  if (isDraft(firstJob)) note('This is the first job of the batch.');
  const body = isDraft(firstJob) ? firstJob : given;
  const request = structuredClone('type' in body && !('curve' in body) ? { curve: body } : body);

  const foreign = FOREIGN_KEYS.filter((key) => key in request);
  for (const key of foreign) delete request[key];
  if (foreign.length > 0) note(`Left out, because a bake has no use for it: ${foreign.join(', ')}.`);
  if (!('timing' in request)) {
    request.timing = { ...DEFAULT_TIMING };
    note('There was no timing, so this one is constant.');
  }
  return { request, notes };
}

function parsed(text: string): Draft | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isDraft(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** `undefined` if the text is neither a JSON object nor SVG path data. */
export function adoptText(text: string): Adopted | undefined {
  const given = /^\s*m[\s\d.+-]/i.test(text) ? { type: 'svg', d: text.trim() } : parsed(text);
  return given && adopt(given);
}

/** `undefined` unless the file holds a request. Other JSON, as of Tiled or three.js, is for the service to read. */
export function adoptFile(text: string): Adopted | undefined {
  const given = parsed(text);
  return given && ('curve' in given || 'jobs' in given) ? adopt(given) : undefined;
}
