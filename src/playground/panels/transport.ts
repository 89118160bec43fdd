import type { BakePlayer } from '../../player/index.js';
import { byId } from '../dom.js';
import { valueAt } from '../numbers.js';
import type { Motion } from '../service/scene.js';
import { plus } from '../vectors.js';
import { showPassages } from './passages.js';

/** The movers rest this long at the end, so that the eye sees them arrive. */
const REST_SECONDS = 0.6;
/** How long a round takes at the rate "fit", and where the motion has no duration. */
const FITTED_SECONDS = 4;
/** Where a page that may not move starts: far enough in for the movers to have parted. */
const STILL_SHARE = 0.25;

const FIGURE_SPACE = '\u2007';

/** Padded, so that the scrubber beside it keeps its width. */
function clockOf({ time, duration }: Motion, share: number): string {
  const isOrdinary = duration >= 0.1 && duration < 1e6;
  const spell = (seconds: number): string => (isOrdinary ? seconds.toFixed(2) : seconds.toExponential(2));
  const [start, now, end] = [0, share, 1].map((at) => spell(valueAt(time, at)));
  return `${now.padStart(Math.max(start.length, end.length), FIGURE_SPACE)} / ${end} s`;
}

/** Whether a motion ends where it starts and is still under way there, as a flying lap is. Then it must not rest. */
function runsOn({ position, speed, distance }: Motion): boolean {
  const last = speed.length - 1;
  const gap = Math.hypot(...plus(position[0], position[last], -1));
  const isSame = (difference: number, scale: number): boolean => Math.abs(difference) < 1e-6 * Math.abs(scale);
  return isSame(gap, distance[last] - distance[0]) && isSame(speed[last] - speed[0], speed[0]);
}

/** Play, pause and scrub. It reports the share of the duration that has passed. */
export class Transport {
  private readonly button = byId('play');
  private readonly scrubber = byId<HTMLInputElement>('scrub');
  private readonly rate = byId<HTMLSelectElement>('rate');
  private motion?: Motion;
  /** Runs on past 1 during the rest. */
  private share = 0;
  private frame?: number;

  constructor(private readonly onMoment: (share: number) => void) {
    const toggle = (): void => this.setPlaying(this.frame === undefined);
    this.button.addEventListener('click', toggle);
    byId('viewport').addEventListener('keydown', (event) => {
      if (event.key !== ' ' || event.target instanceof HTMLButtonElement) return;
      event.preventDefault();
      toggle();
    });
    this.scrubber.addEventListener('input', () => this.pauseAt(this.scrubber.valueAsNumber));
    const reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
    reducedMotion.addEventListener('change', ({ matches }) => matches && this.setPlaying(false));
    this.share = reducedMotion.matches ? STILL_SHARE : 0;
    this.setPlaying(!reducedMotion.matches);
  }

  showMotion(motion: Motion | undefined): void {
    this.motion = motion;
    this.moveTo(this.share);
  }

  showBake(bake: BakePlayer | undefined): void {
    showPassages(bake, (share) => this.pauseAt(share));
  }

  private pauseAt(share: number): void {
    this.setPlaying(false);
    this.moveTo(share);
  }

  private setPlaying(isPlaying: boolean): void {
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.frame = undefined;
    this.button.textContent = isPlaying ? 'Pause' : 'Play';
    if (isPlaying) this.playFrom(undefined);
  }

  private playFrom(before: number | undefined): void {
    this.frame = requestAnimationFrame((now) => {
      const roundSeconds = (this.motion?.duration ?? 0) / Number(this.rate.value) || FITTED_SECONDS;
      const share = this.share + (now - (before ?? now)) / 1000 / roundSeconds;
      if (this.motion) this.moveTo(share % (runsOn(this.motion) ? 1 : 1 + REST_SECONDS / roundSeconds));
      this.playFrom(now);
    });
  }

  private moveTo(unbounded: number): void {
    this.share = unbounded;
    const share = Math.min(unbounded, 1);
    const clock = this.motion ? clockOf(this.motion, share) : '';
    this.scrubber.valueAsNumber = share;
    this.scrubber.setAttribute('aria-valuetext', clock);
    byId('clock').textContent = clock;
    this.onMoment(share);
  }
}
