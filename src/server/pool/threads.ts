import { EventEmitter } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Piscina } from 'piscina';
import { packageFile } from '../../base/package.js';
import { Problem } from '../../base/problem.js';
import type { Interest } from '../interest.js';
import type { Settings } from '../settings.js';
import type { Outcome, Tasks, WorkerSetup } from './tasks.js';

/** A task that ignores its stop flag for this long has its thread killed, and with it the thread's warm code. */
const GRACE_MILLISECONDS = 1000;

export const abandoned = (): Problem => new Problem('overloaded', 'The client hung up before its turn was over.');

/** The worker threads. Each runs one task at a time, under a deadline that starts when the task does. */
export class Threads {
  readonly piscina: Piscina;
  private readonly stopFlags: Int32Array;
  private readonly freeFlags: number[];
  private readonly jobSeconds: number;

  /** `onFree` is called whenever a worker has become free. */
  constructor(
    { workers, limits, jobSeconds }: Settings,
    tableBytes: number,
    private readonly onFree: () => void,
  ) {
    this.jobSeconds = jobSeconds;
    this.stopFlags = new Int32Array(new SharedArrayBuffer(4 * workers));
    this.freeFlags = Array.from({ length: workers }, (_, flag) => flag);
    const workerData: WorkerSetup = { limits, tableBytes: tableBytes / workers, stopFlags: this.stopFlags };
    const filename = fileURLToPath(packageFile('dist/server/pool/worker.js'));
    this.piscina = new Piscina({ filename, workerData, minThreads: workers, maxThreads: workers, recordTiming: false });
  }

  get free(): number {
    return this.freeFlags.length;
  }

  /** Resolves when the workers have loaded their code. */
  async ready(): Promise<void> {
    await Promise.all(this.freeFlags.map((flag) => this.piscina.run({ kind: 'warmUp', flag })));
  }

  /** Needs a free worker. Rejects with a `Problem` if the task fails, overruns, or is no longer wanted. */
  run<Kind extends keyof Tasks>(kind: Kind, input: Tasks[Kind][0], interest: Interest): Promise<Tasks[Kind][1]> {
    return new Promise((resolve, reject) => {
      const { jobSeconds, stopFlags } = this;
      const flag = this.freeFlags.pop() as number;
      const kill = new EventEmitter();
      const overrun = (): void =>
        stop(new Problem('deadline_exceeded', `The job ran for more than ${jobSeconds} s. Ask for less at once.`));
      let timer = setTimeout(overrun, 1000 * jobSeconds);

      function stop(reason: Problem): void {
        interest.onLost = undefined;
        Atomics.store(stopFlags, flag, 1);
        clearTimeout(timer);
        timer = setTimeout(() => kill.emit('abort'), GRACE_MILLISECONDS);
        reject(reason);
      }

      interest.onLost = () => stop(abandoned());
      Atomics.store(stopFlags, flag, 0);
      this.piscina
        .run({ kind, input, flag }, { signal: kill })
        .finally(() => {
          clearTimeout(timer);
          interest.onLost = undefined;
          this.freeFlags.push(flag);
          this.onFree();
        })
        .then(
          (outcome: Outcome<Tasks[Kind][1]>) =>
            outcome.problem ? reject(Problem.from(outcome.problem)) : resolve(outcome.value),
          reject,
        );
    });
  }
}
