import { Problem } from '../base/problem.js';
import { type Cancellation, cancelled } from './cancellation.js';
import type { Settings } from './settings.js';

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
  /** In order. The owner takes out those whose turn has come. */
  readonly entries: Entry[] = [];

  /** `what` names the thing in a refusal. The lower rank goes first. */
  constructor(
    private readonly settings: Settings,
    private readonly what: string,
    private readonly rankOf = (entry: Entry): number => entry.startBy,
  ) {}

  get length(): number {
    return this.entries.length;
  }

  add(entry: Entry): void {
    const { entries, rankOf } = this;
    const rank = rankOf(entry);
    entries.splice(entries.findLastIndex((other) => rankOf(other) <= rank) + 1, 0, entry);
    entry.cancellation.listen(() => this.refuse(cancelled, (other) => other === entry));
  }

  /** Call once all have started that can. */
  refuseSurplus(): void {
    const { queueSize } = this.settings;
    while (this.length > queueSize)
      this.entries.pop()?.reject(overloaded(`${queueSize} requests already wait for ${this.what} (QUEUE_SIZE)`));
  }

  refuseOverdue(): void {
    const now = performance.now();
    this.refuse(
      () => overloaded(`The request waited ${this.settings.waitSeconds} s for ${this.what} (MAX_WAIT_SECONDS)`),
      (entry) => entry.startBy < now,
    );
  }

  refuse(reason: () => Problem, isRefused = (_: Entry): boolean => true): void {
    const { entries } = this;
    for (let i = entries.length - 1; i >= 0; i--) if (isRefused(entries[i])) entries.splice(i, 1)[0].reject(reason());
  }
}
