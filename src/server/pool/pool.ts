import { EventEmitter } from 'node:events';
import { Piscina } from 'piscina';
import { packageFile } from '../../base/package.js';
import { Problem } from '../../base/problem.js';
import type { Interest } from '../interest.js';
import type { Settings } from '../settings.js';
import type { Outcome, Tasks, WorkerSetup } from './tasks.js';

/** A task that ignores its stop flag for this long has its thread killed, and with it the thread's warm code. */
const GRACE_MILLISECONDS = 1000;
/** The queue holds no more bytes than this many of the largest bodies. */
const QUEUED_BODIES = 16;

interface Waiting {
  bytes: number;
  start(flag: number): void;
}

/**
 * Worker threads behind a bounded queue. The queue is ours, not piscina's, so that a task's deadline starts when
 * it does, and a task is only ever handed to a worker that is free.
 */
export class Pool {
  readonly threads: Piscina;
  private readonly stopFlags: Int32Array;
  private readonly freeFlags: number[];
  private readonly queue = new Set<Waiting>();
  private queuedBytes = 0;

  constructor(
    private readonly settings: Settings,
    tableBytes: number,
    onError: (error: Error) => void,
  ) {
    const { workers, limits } = settings;
    this.stopFlags = new Int32Array(new SharedArrayBuffer(4 * workers));
    this.freeFlags = Array.from({ length: workers }, (_, flag) => flag);
    const workerData: WorkerSetup = { limits, tableBytes: tableBytes / workers, stopFlags: this.stopFlags };
    const filename = packageFile('dist/server/pool/worker.js').href;
    this.threads = new Piscina({ filename, workerData, minThreads: workers, maxThreads: workers, recordTiming: false });
    this.threads.on('error', onError);
  }

  get queued(): number {
    return this.queue.size;
  }

  get busy(): number {
    return this.settings.workers - this.freeFlags.length;
  }

  /** Resolves when the workers have loaded their code. */
  async ready(): Promise<void> {
    await Promise.all(this.freeFlags.map((flag) => this.threads.run({ kind: 'warmUp', flag })));
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }

  /** Rejects with a `Problem` if the task is refused, fails or overruns. A task that nobody wants any more is dropped. */
  submit<Kind extends 'identify' | 'run'>(
    kind: Kind,
    input: Tasks[Kind][0],
    interest: Interest,
  ): Promise<Tasks[Kind][1]> {
    return new Promise((resolve, reject) => {
      const start = (flag: number): void => this.start(kind, input, flag, interest, resolve, reject);
      const { queueSize, bodyBytes } = this.settings;
      const waiting = { bytes: input.body.length, start };
      if (interest.isLost) reject(abandoned());
      else if (this.freeFlags.length > 0) start(this.freeFlags.pop() as number);
      else if (this.queue.size >= queueSize || this.queuedBytes + waiting.bytes > QUEUED_BODIES * bodyBytes) {
        reject(
          new Problem(
            'overloaded',
            `All workers are busy and ${this.queue.size} requests are waiting. Try again shortly.`,
          ),
        );
      } else {
        this.queue.add(waiting);
        this.queuedBytes += waiting.bytes;
        interest.onLost = () => {
          this.dequeue(waiting);
          reject(abandoned());
        };
      }
    });
  }

  private dequeue(waiting: Waiting): void {
    this.queue.delete(waiting);
    this.queuedBytes -= waiting.bytes;
  }

  private start<Value>(
    kind: string,
    input: unknown,
    flag: number,
    interest: Interest,
    resolve: (value: Value) => void,
    reject: (error: unknown) => void,
  ): void {
    const { jobSeconds } = this.settings;
    const kill = new EventEmitter();
    let timer = setTimeout(
      () => stop(new Problem('deadline_exceeded', `The job ran for more than ${jobSeconds} s. Ask for less at once.`)),
      1000 * jobSeconds,
    );
    const stop = (reason: Problem): void => {
      interest.onLost = undefined;
      Atomics.store(this.stopFlags, flag, 1);
      clearTimeout(timer);
      timer = setTimeout(() => kill.emit('abort'), GRACE_MILLISECONDS);
      reject(reason);
    };
    const release = (): void => {
      clearTimeout(timer);
      interest.onLost = undefined;
      const [next] = this.queue;
      if (next) {
        this.dequeue(next);
        next.start(flag);
      } else this.freeFlags.push(flag);
    };

    interest.onLost = () => stop(abandoned());
    Atomics.store(this.stopFlags, flag, 0);
    this.threads.run({ kind, input, flag }, { signal: kill }).then(
      (outcome: Outcome<Value>) => {
        release();
        if (outcome.problem) reject(Problem.from(outcome.problem));
        else resolve(outcome.value);
      },
      (error) => {
        release();
        reject(error);
      },
    );
  }
}

const abandoned = (): Problem => new Problem('overloaded', 'The client hung up before its turn was over.');
