import { endOfString } from '../../base/json-faults.js';
import { jsonLibrary } from '../../base/libraries.js';
import { enforce, type Limits } from '../../base/limits.js';
import { pointerTo } from '../../base/problem.js';

const [QUOTE, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [...'",[]{}'].map((sign) =>
  sign.charCodeAt(0),
);
/** A list that lies deeper is part of a curve or a timing, or of one job of a batch, which fails alone. */
const DEEPEST = 3;

/** The longest list in JSON text, down to `DEEPEST`: how many entries it has, and where it starts. */
function longestList(text: string): { entries: number; start: number } {
  const open = Array.from({ length: DEEPEST + 1 }, () => ({ entries: 0, start: 0 }));
  let longest = open[0];
  for (let i = 0, depth = 0; i < text.length && depth >= 0; i++) {
    const code = text.charCodeAt(i);
    if (code === QUOTE) i = endOfString(text, i);
    else if (code === COMMA) {
      if (depth <= DEEPEST) open[depth].entries++;
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      if (++depth <= DEEPEST) open[depth] = { entries: 1, start: i };
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      if (code === CLOSE_LIST && depth <= DEEPEST && open[depth].entries > longest.entries) longest = open[depth];
      depth--;
    }
  }
  return longest;
}

/**
 * Refuses a list that is longer than any limit allows, before it is parsed: that takes twenty times the memory of its
 * text. Shorter ones are left to their own limits, whose reports are more exact.
 */
export function refuseLongLists(text: string, { rows, controlPoints, batchJobs }: Limits): void {
  const most = Math.max(1e6, rows, 4 * controlPoints, batchJobs);
  if (text.length < 2 * most) return;
  const { entries, start } = longestList(text);
  if (entries <= most) return;
  const { path } = jsonLibrary().getLocation(text, start);
  enforce(entries, most, 'entries in the list', path.reduce<string>(pointerTo, ''));
}
