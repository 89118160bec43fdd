import type { Timing } from '../../schema/timings.js';
import type { Notice } from '../notice.js';
import { type Draft, isDraft, read } from './pointer.js';

/** A bake request, and what had to change to make it one. */
export interface Adopted {
  request: Draft;
  notes: Notice[];
}

const DEFAULT_TIMING: Timing = { type: 'constant', duration: 4 };

/** Only other jobs have these. A key that no job has is kept, so that the service reports it. */
const FOREIGN_KEYS = ['at', 'fields', 'method', 'steps', 'outside', 'table', 'degree', 'intervals', 'points'];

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

/** The path data in a text that is nothing else, or in the first `<path>` of some markup. */
function pathDataOf(text: string): string | undefined {
  if (/^\s*m[\s\d.+-]/i.test(text)) return text.trim();
  return /^\s*</.test(text) ? /<path\b[^>]*?\sd\s*=\s*(["'])(.*?)\1/s.exec(text)?.[2] : undefined;
}

/** `undefined` if the text is neither a JSON object nor SVG path data. */
export function adoptText(text: string): Adopted | undefined {
  const d = pathDataOf(text);
  if (d !== undefined) return adopt({ type: 'svg', d });
  try {
    const value: unknown = JSON.parse(text);
    return isDraft(value) ? adopt(value) : undefined;
  } catch {
    return undefined;
  }
}
