import { Problem } from '../base/problem.js';
import { type Cancellation, cancelled } from './cancellation.js';
import type { Settings } from './settings.js';

const SWEEP_MILLISECONDS = 100;

/** On whose behalf something is done. */
export interface Caller {
  cancellation: Cancellation;
  /** The time, on the clock of `performance.now()`, after which it may no longer wait. */
  startBy: number;
}

export interface Waiter extends Caller {
  reject(error: unknown): void;
}

export const startBy = ({ waitSeconds }: Settings): number => performance.now() + 1000 * waitSeconds;

export const shuttingDown = (): Problem =>
  new Problem('shutting_down', 'This replica is stopping. Try again; another will answer.');

const overloaded = (cause: string): Problem => new Problem('overloaded', `${cause}. Try again shortly.`);

/** Those who wait for one thing, within QUEUE_SIZE and MAX_WAIT_SECONDS. Who hangs up leaves it. */
export class Queue<Entry extends Waiter> {
  /** In the order in which their requests came. */
  private readonly entries: Entry[] = [];
  private isClosed = false;
  private sweeper?: NodeJS.Timeout;

  /** `what` names the thing in a refusal. */
  constructor(
    private readonly settings: Settings,
    private readonly what: string,
  ) {}

  get length(): number {
    return this.entries.length;
  }

  get first(): Entry | undefined {
    return this.entries[0];
  }

  add(entry: Entry): void {
    const { entries } = this;
    entries.splice(entries.findLastIndex((other) => other.startBy <= entry.startBy) + 1, 0, entry);
    this.sweeper ??= setTimeout(() => this.sweep(), SWEEP_MILLISECONDS).unref();
    entry.cancellation.listen(() => this.refuse(cancelled, (other) => other === entry));
  }

  /** Takes out the first who are wanted, at most so many. */
  take(most: number, isWanted = (_: Entry): boolean => true): Entry[] {
    const { entries } = this;
    const taken: Entry[] = [];
    for (let i = 0; i < entries.length && taken.length < most; i++)
      if (isWanted(entries[i])) taken.push(...entries.splice(i--, 1));
    return taken;
  }

  /** Refuses those who may not wait. Call once all have been taken that can be. */
  refuseSurplus(): void {
    const { queueSize } = this.settings;
    if (this.isClosed) this.refuse(shuttingDown);
    while (this.length > queueSize)
      this.entries.pop()?.reject(overloaded(`${queueSize} requests already wait for ${this.what} (QUEUE_SIZE)`));
  }

  /** From now on nobody waits here, so that clients can go to another replica. */
  close(): void {
    this.isClosed = true;
    this.refuseSurplus();
  }

  private sweep(): void {
    const now = performance.now();
    const cause = `The request waited ${this.settings.waitSeconds} s for ${this.what} (MAX_WAIT_SECONDS)`;
    this.refuse(
      () => overloaded(cause),
      (entry) => entry.startBy < now,
    );
    if (this.length > 0) this.sweeper?.refresh();
    else this.sweeper = undefined;
  }

  private refuse(reason: () => Problem, isRefused?: (entry: Entry) => boolean): void {
    for (const entry of this.take(this.length, isRefused)) entry.reject(reason());
  }
}
