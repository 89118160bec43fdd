// Rounds the crests of a profile, where its acceleration falls faster than the jerk limit J allows.
//
// A crest is a motion of jerk −J. It is fixed by its summit: the distance S at which its speed peaks, and that peak E.
// The rounded profile is made of all the highest crests that fit below the given one. Each span allows a peak E(S), and
// the spans that matter are those on the lower envelope of these functions. Any two of them cross once, in the order
// of their spans, so a stack finds the envelope in linear time, as it finds a convex hull.

import { EPSILON } from '../../numerics/scalar.js';
import { firstThat, type Profile } from './profile.js';
import { type Pace, Span, solveRisingCubic } from './span.js';

/** Accelerations this near, as a share, are the same but for rounding. */
export const SAME_ACCELERATION = 1e-10;

/** How far ahead the summit of the crest through a speed and an acceleration lies. */
export function toSummit(speed: number, acceleration: number, jerk: number): number {
  const time = acceleration / jerk;
  return time * (speed + (acceleration * time) / 3);
}

const summitAtStart = (span: Span, jerk: number): number =>
  span.from + toSummit(span.startSpeed, span.startAcceleration, jerk);

const summitAtEnd = (span: Span, jerk: number): number => span.to + toSummit(span.endSpeed, span.endAcceleration, jerk);

/** Where the highest crest with a given summit touches a span from below, and how the crest moves there. */
class Contact {
  summit = 0.5;
  peak = 0.5;
  /** Since the span's start. */
  time = 0.5;
  distance = 0.5;
  speed = 0.5;
  acceleration = 0.5;

  find(span: Span, summit: number, jerk: number): this {
    const first = summitAtStart(span, jerk);
    const last = summitAtEnd(span, jerk);
    this.summit = summit;
    if (summit <= first) this.atEnd(0, span.from, span.startSpeed, jerk);
    else if (summit >= last) this.atEnd(span.duration, span.to, span.endSpeed, jerk);
    else {
      // Along the span, dS/dt = (1 + j/J)(v + a²/J).
      const { startSpeed: v, startAcceleration: a, jerk: j, duration } = span;
      const k = 1 + j / jerk;
      const c1 = k * (v + (a * a) / jerk);
      const c2 = k * a * (k - 0.5);
      const c3 = (k * j * (k - 0.5)) / 3;
      this.time = solveRisingCubic(
        c1,
        c2,
        c3,
        summit - first,
        duration,
        (duration * (summit - first)) / (last - first),
      );
      this.distance = Math.min(span.to, span.from + span.lengthAfter(this.time));
      this.speed = span.speedAfter(this.time);
      this.acceleration = span.accelerationAfter(this.time);
    }
    this.peak = this.speed + (this.acceleration * this.acceleration) / (2 * jerk);
    return this;
  }

  /** dE/dS */
  slope(jerk: number): number {
    return this.acceleration / (this.speed + (this.acceleration * this.acceleration) / jerk);
  }

  private atEnd(time: number, distance: number, speed: number, jerk: number): void {
    const way = Math.abs(this.summit - distance);
    const cruising = way / speed;
    const most = jerk * cruising * cruising < 3 * speed ? cruising : Math.cbrt((3 * way) / jerk);
    this.time = time;
    this.distance = distance;
    this.speed = speed;
    this.acceleration =
      Math.sign(this.summit - distance) * jerk * solveRisingCubic(speed, 0, jerk / 3, way, most, most);
  }
}

/** A span on the envelope. Without contacts, it follows the one before it directly. */
interface Support {
  span: Span;
  /** The summit from which on it is the lowest, and the peak there. */
  summit: number;
  peak: number;
  /** The two ends of the crest that leads to it. */
  leaves?: Contact;
  lands?: Contact;
}

const probe = new Contact();

/** The crest that touches both a support and a later span. Its summit is at most `high`. */
function bridge(before: Support, span: Span, high: number, jerk: number): Support {
  const leaves = new Contact();
  const lands = new Contact();
  const gapAt = (summit: number): number =>
    lands.find(span, summit, jerk).peak - leaves.find(before.span, summit, jerk).peak;
  let low = before.summit;
  if (low === Number.NEGATIVE_INFINITY) {
    const near = Math.min(high, before.span.from);
    let step = span.to - before.span.from;
    while (gapAt(near - step) < 0) step *= 4;
    low = near - step;
  }
  let summit = (Math.max(low, Math.min(high, summitAtStart(span, jerk))) + high) / 2;
  for (let step = 0; step < 200; step++) {
    const gap = gapAt(summit);
    if (Math.abs(gap) <= 8 * EPSILON * lands.peak) break;
    if (gap > 0) low = summit;
    else high = summit;
    const newton = summit - gap / (lands.slope(jerk) - leaves.slope(jerk));
    const next = newton > low && newton < high ? newton : (low + high) / 2;
    if (newton === summit || !(next > low && next < high)) break;
    summit = next;
  }
  return { span, summit: lands.summit, peak: lands.peak, leaves, lands };
}

function envelopeOf(profile: Profile, jerk: number): Support[] {
  const supports: Support[] = [{ span: profile[0], summit: Number.NEGATIVE_INFINITY, peak: 0 }];
  for (let i = 1; i < profile.length; i++) {
    const span = profile[i];
    let last = supports[supports.length - 1];
    const arriving = last.span.endAcceleration;
    const rounding = SAME_ACCELERATION * (Math.abs(arriving) + Math.abs(last.span.startAcceleration));
    let high = summitAtEnd(last.span, jerk);
    // A support that is touched only at its end leaves that point to the next span.
    let isHidden = last.summit >= high && last.lands !== undefined;
    if (!isHidden && span.startAcceleration >= arriving - rounding) {
      const peak = span.startSpeed + span.startAcceleration ** 2 / (2 * jerk);
      supports.push({ span, summit: summitAtStart(span, jerk), peak, leaves: undefined, lands: undefined });
      continue;
    }
    while (supports.length > 1 && (isHidden || probe.find(span, last.summit, jerk).peak <= last.peak)) {
      high = last.summit;
      supports.pop();
      last = supports[supports.length - 1];
      isHidden = false;
    }
    supports.push(bridge(last, span, high, jerk));
  }
  return supports;
}

/** The highest profile below a continuous one whose jerk is nowhere below −`jerk`. It has the same ends. */
export function roundCrests(profile: Profile, jerk: number): Span[] {
  const supports = envelopeOf(profile, jerk);
  const result: Span[] = [];
  for (let i = 0; i < supports.length; i++) {
    const { span, leaves, lands } = supports[i];
    if (leaves && lands && lands.distance > leaves.distance) {
      const duration = Math.max(0, (leaves.acceleration - lands.acceleration) / jerk);
      result.push(
        new Span(leaves.distance, lands.distance, duration, leaves.speed, lands.speed, leaves.acceleration, -jerk),
      );
    }
    const exit = i + 1 < supports.length ? supports[i + 1].leaves : undefined;
    const from = lands?.distance ?? span.from;
    const to = exit?.distance ?? span.to;
    if (!lands && !exit) result.push(span);
    else if (to > from) result.push(span.partBetween(from, to, lands?.time ?? 0, exit?.time ?? span.duration));
  }
  return result;
}

/** The peak of the highest crest with a given summit that fits below a rounded profile. */
export function peakAt(rounded: Profile, summit: number, jerk: number): number {
  return probe.find(rounded[firstThat(rounded, (span) => summitAtEnd(span, jerk) >= summit)], summit, jerk).peak;
}

/** How the crest with a given summit and peak passes a distance that it reaches. */
export function paceOnCrest(summit: number, peak: number, distance: number, jerk: number): Pace {
  const way = Math.abs(summit - distance);
  const most = Math.sqrt((2 * peak) / jerk);
  const time = solveRisingCubic(peak, 0, -jerk / 6, way, most, Math.min(most, way / peak));
  return {
    speed: Math.max(0, peak - (jerk * time * time) / 2),
    acceleration: Math.sign(summit - distance) * jerk * time,
  };
}
