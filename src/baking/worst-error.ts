import { peakHeight } from '../numerics/roots.js';
import { firstAtOrAbove } from '../numerics/search.js';
import type { Timeline } from './timeline.js';

/** Samples between two neighbouring details, at the least. */
const SAMPLES_PER_DETAIL = 3;
/** A sampled peak this near the highest may turn out higher, so it is climbed too. */
const RIVAL = 0.6;
const CLIMBING_STEPS = 10;
/** What those steps may leave of a peak. */
const SUMMIT_MARGIN = 1.0001;

/** The range in which an error's exact size matters. Outside it, any value on the same side will do. */
export type Focus = readonly [least: number, most: number];

export interface ErrorSearch {
  errorAt(time: number): number;
  /** Even samples over the span: some four for each hump that the error is expected to have. */
  samples: number;
  /** Further times at which the error may have a kink. */
  kinks?: () => number[];
  focus: Focus;
}

/**
 * The largest error between two times. The span is cut at every detail of the path and the motion, so the error is
 * smooth and simple between cuts; each part is sampled, and every peak that could be the highest is climbed.
 */
export function worstError(
  { details, budget, cost, path }: Timeline,
  from: number,
  to: number,
  search: ErrorSearch,
): number {
  const { errorAt, focus } = search;
  const [least, most] = focus;
  const samples = Math.min(64, search.samples + 4 * Math.floor(path.cost - 1));
  let cuts = details.subarray(firstAtOrAbove(details, from), firstAtOrAbove(details, to));
  budget.spend(5);
  if (cuts.length > samples) {
    // A quick look first spares the full search of most long spans that fail.
    budget.spend(samples * cost);
    let glimpse = 0;
    for (let i = 0.5; i < samples; i++) glimpse = Math.max(glimpse, errorAt(from + ((to - from) * i) / samples));
    if (glimpse > most) return glimpse;
  }
  const kinks = search.kinks?.() ?? [];
  if (kinks.length > 0) cuts = Float64Array.from([...cuts, ...kinks]).sort();
  budget.spend((samples + SAMPLES_PER_DETAIL * cuts.length) * cost);

  const times = [from];
  for (let cut = 0, start = from; cut <= cuts.length; cut++) {
    const end = cut < cuts.length ? cuts[cut] : to;
    if (end <= start) continue;
    const parts = Math.max(SAMPLES_PER_DETAIL, Math.ceil(samples * ((end - start) / (to - from))));
    for (let i = 1; i < parts; i++) times.push(start + ((end - start) * i) / parts);
    times.push(end);
    start = end;
  }
  const errors = times.map(errorAt);
  let worst = errors.reduce((a, b) => Math.max(a, b));
  if (!(worst <= most)) return worst;

  const last = times.length - 1;
  for (let i = 0; i <= last; i++) {
    const [left, right] = [Math.max(i - 1, 0), Math.min(i + 1, last)];
    if (errors[i] <= RIVAL * Math.max(worst, least) || errors[i] < errors[left] || errors[i] < errors[right]) continue;
    budget.spend(CLIMBING_STEPS * cost);
    worst = Math.max(worst, peakHeight(errorAt, times[left], times[right], times[i], errors[i], CLIMBING_STEPS));
  }
  return worst * SUMMIT_MARGIN;
}
