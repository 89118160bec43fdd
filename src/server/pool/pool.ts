import { Problem } from '../../base/problem.js';
import { Interest } from '../interest.js';
import type { Settings } from '../settings.js';
import type { RunOrder, Tasks } from './tasks.js';
import { abandoned, Threads } from './threads.js';

/** The queue holds no more bytes than this many of the largest bodies. */
const QUEUED_BODIES = 16;
/** A trip to a worker costs more than a small job does, so when jobs queue up, this many may share one. */
const LARGEST_BUNDLE = 8;
const LIGHT_BODY = 8192;

type Kind = 'identify' | 'run';

interface Waiting {
  kind: Kind;
  input: Tasks[Kind][0];
  interest: Interest;
  /** Whether it may go in a bundle. */
  seemsLight: boolean;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/** Worker threads behind a bounded queue. The queue is ours, not piscina's, so that a task only goes to a free worker. */
export class Pool {
  readonly threads: Threads;
  private readonly queue: Waiting[] = [];

  constructor(
    private readonly settings: Settings,
    tableBytes: number,
  ) {
    this.threads = new Threads(settings, tableBytes, () => this.dispatch());
  }

  get queued(): number {
    return this.queue.length;
  }

  get busy(): number {
    return this.settings.workers - this.threads.free;
  }

  /** Rejects with a `Problem` if the task is refused, fails or overruns. A task that nobody wants any more is dropped. */
  submit<Name extends Kind>(kind: Name, input: Tasks[Name][0], interest: Interest): Promise<Tasks[Name][1]> {
    const { queue, settings } = this;
    const bytes = queue.reduce((sum, waiting) => sum + waiting.input.body.length, input.body.length);
    if (this.threads.free === 0 && (queue.length >= settings.queueSize || bytes > QUEUED_BODIES * settings.bodyBytes)) {
      return Promise.reject(
        new Problem('overloaded', `All workers are busy and ${queue.length} requests are waiting. Try again shortly.`),
      );
    }
    const seemsLight = kind === 'run' && input.job !== 'batch' && input.body.length <= LIGHT_BODY;
    return new Promise((resolve, reject) =>
      this.enqueue({ kind, input, interest, seemsLight, resolve, reject }, queue.length),
    );
  }

  private enqueue(waiting: Waiting, position: number): void {
    const { queue } = this;
    queue.splice(position, 0, waiting);
    waiting.interest.onLost = () => {
      queue.splice(queue.indexOf(waiting), 1);
      waiting.reject(abandoned());
    };
    if (waiting.interest.isLost) waiting.interest.onLost();
    else this.dispatch();
  }

  private dispatch(): void {
    const { queue, threads } = this;
    while (threads.free > 0 && queue.length > 0) {
      const fairShare = Math.min(LARGEST_BUNDLE, Math.ceil(queue.length / this.settings.workers));
      let light = 0;
      while (light < fairShare && queue[light].seemsLight) light++;
      if (light > 1) void this.runBundle(queue.splice(0, light));
      else {
        const { kind, input, interest, resolve, reject } = queue.shift() as Waiting;
        threads.run(kind, input, interest).then(resolve, reject);
      }
    }
  }

  /** In a bundle each job gets only a few milliseconds' work. One that needs more, or fails in any way, then runs alone. */
  private async runBundle(bundle: Waiting[]): Promise<void> {
    for (const { interest } of bundle) interest.onLost = undefined;
    const orders = bundle.map(({ input }) => input as RunOrder);
    const results = await this.threads.run('runLight', orders, new Interest()).catch(() => []);
    bundle.forEach((waiting, i) => {
      if (results[i]) waiting.resolve(results[i]);
      else this.enqueue({ ...waiting, seemsLight: false }, 0);
    });
  }
}
