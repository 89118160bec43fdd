import { checkOutside, type Outside } from './outside.js';
import { damaged } from './table.js';

export interface Marker {
  readonly name: string;
  readonly time: number;
}

const NONE: readonly Marker[] = Object.freeze([]);
/** A time this near an end, as a share of the clock's size, is at that end. It allows for any reader of decimals. */
const END_SLACK = 2 ** -49;

function readMarkers(list: unknown, start: number, end: number): Marker[] {
  const isMarker = (item?: Partial<Marker>): boolean => typeof item?.name === 'string' && Number.isFinite(item.time);
  if (!Array.isArray(list) || !list.every(isMarker) || list.some(({ time }, i) => time < list[i - 1]?.time))
    throw damaged('its markers are not names and times in order');
  const slack = END_SLACK * Math.max(Math.abs(start), Math.abs(end));
  return list.map(({ name, time }) => ({
    name,
    time: time <= start + slack ? start : time >= end - slack ? end : time,
  }));
}

/**
 * A bake's markers as a running clock meets them. Each run through the bake, either way, is a leg, and the passages of
 * all legs are numbered in order. A time alone decides which number comes next, so however the clock's run is cut into
 * frames, each passage falls into exactly one.
 */
export class Passages {
  readonly markers: readonly Marker[];
  private readonly namesAtStart: Set<string>;

  constructor(
    list: unknown,
    private readonly start: number,
    private readonly end: number,
  ) {
    this.markers = readMarkers(list ?? NONE, start, end);
    this.namesAtStart = new Set(this.markers.filter(({ time }) => time === start).map(({ name }) => name));
  }

  between(from: number, to: number, outside: Outside): readonly Marker[] {
    checkOutside(outside);
    const isForward = from < to;
    if (this.markers.length === 0 || !(isForward || from > to)) return NONE;
    const mode = this.start === this.end ? 'clamp' : outside;
    const first = this.countBelow(from, isForward, mode);
    const last = this.countBelow(to, isForward, mode);
    if (first === last || !Number.isSafeInteger(first) || !Number.isSafeInteger(last)) return NONE;

    const passed: Marker[] = [];
    for (let i = 0; i < (isForward ? last - first : first - last); i++) {
      const marker = this.markerOf(isForward ? first + i : first - 1 - i, mode);
      if (marker) passed.push(marker);
    }
    return passed;
  }

  /** The number of the first passage above a time. One right at that time is behind the clock, unless a play begins there. */
  private countBelow(time: number, isForward: boolean, outside: Outside): number {
    const { start, end, markers } = this;
    const withEqual = isForward ? time !== start : time === end;
    const leg = outside === 'clamp' ? 0 : Math.floor((time - start) / (end - start));
    const inside = time - leg * (end - start);
    return outside === 'pingPong' && leg % 2 !== 0
      ? (leg + 1) * markers.length - this.rank(end - (inside - start), !withEqual)
      : leg * markers.length + this.rank(inside, withEqual);
  }

  /** How many markers lie before a time. */
  private rank(time: number, withEqual: boolean): number {
    let low = 0;
    for (let high = this.markers.length; low < high; ) {
      const middle = (low + high) >>> 1;
      const found = this.markers[middle].time;
      if (found < time || (withEqual && found === time)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Undefined for a passage at a seam which the leg on its other side has too. */
  private markerOf(passage: number, outside: Outside): Marker | undefined {
    const { start, end, markers } = this;
    const leg = Math.floor(passage / markers.length);
    const index = passage - leg * markers.length;
    if (outside === 'pingPong' && leg % 2 !== 0) {
      const marker = markers[markers.length - 1 - index];
      return marker.time === start || marker.time === end ? undefined : marker;
    }
    const marker = markers[index];
    const isLoop = outside === 'loop' || outside === 'wrap';
    return isLoop && marker.time === end && this.namesAtStart.has(marker.name) ? undefined : marker;
  }
}
