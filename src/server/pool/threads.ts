import { EventEmitter } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Piscina } from 'piscina';
import { packageFile } from '../../base/package.js';
import { Problem } from '../../base/problem.js';
import { type Cancellation, cancelled } from '../cancellation.js';
import type { Settings } from '../settings.js';
import type { Outcome, Task, Trip, WorkerSetup } from './tasks.js';

/** A trip that ignores its stop flag for this long has its thread killed, and with it the thread's warm code. */
const GRACE_MILLISECONDS = 1000;

export interface RunningTrip {
  /** Rejects if the thread dies, and with a `Problem` as soon as the trip overruns or is cancelled. */
  outcomes: Promise<Outcome[]>;
  /** Resolves when the thread is free again, which may be later. */
  over: Promise<void>;
}

/** The worker threads. Each makes one trip at a time, under a deadline that starts when the trip does. */
export class Threads {
  readonly piscina: Piscina;
  private readonly stopFlags: Int32Array;
  private readonly freeFlags: number[];
  private readonly jobSeconds: number;

  constructor(count: number, { limits, bodyBytes, jobSeconds }: Settings, tableBytes: number) {
    this.jobSeconds = jobSeconds;
    this.stopFlags = new Int32Array(new SharedArrayBuffer(4 * count));
    this.freeFlags = Array.from({ length: count }, (_, flag) => flag);
    const workerData: WorkerSetup = { limits, bodyBytes, tableBytes: tableBytes / count, stopFlags: this.stopFlags };
    const filename = fileURLToPath(packageFile('dist/server/pool/worker.js'));
    this.piscina = new Piscina({ filename, workerData, minThreads: count, maxThreads: count, recordTiming: false });
  }

  /** Resolves when the workers have loaded their code. */
  async ready(): Promise<void> {
    await Promise.all(
      this.freeFlags.map((flag) => this.piscina.run({ tasks: [], isTrial: true, flag } satisfies Trip)),
    );
  }

  /** Needs a free thread. */
  start(tasks: Task[], isTrial: boolean, cancellation?: Cancellation): RunningTrip {
    const { jobSeconds, stopFlags } = this;
    const flag = this.freeFlags.pop() as number;
    const kill = new EventEmitter();
    Atomics.store(stopFlags, flag, 0);
    const running: Promise<Outcome[]> = this.piscina.run({ tasks, isTrial, flag } satisfies Trip, { signal: kill });
    let timer: NodeJS.Timeout;

    const outcomes = new Promise<Outcome[]>((resolve, reject) => {
      const stop = (reason: Problem): void => {
        Atomics.store(stopFlags, flag, 1);
        clearTimeout(timer);
        timer = setTimeout(() => kill.emit('abort'), GRACE_MILLISECONDS);
        reject(reason);
      };
      const overrun = (): void =>
        stop(new Problem('deadline_exceeded', `The job ran for more than ${jobSeconds} s. Ask for less at once.`));
      timer = setTimeout(overrun, 1000 * jobSeconds);
      cancellation?.listen(() => stop(cancelled()));
      running.then(resolve, reject);
    });
    const release = (): void => {
      clearTimeout(timer);
      cancellation?.listen(undefined);
      this.freeFlags.push(flag);
    };
    return { outcomes, over: running.then(release, release) };
  }
}
