import { Problem } from '../base/problem.js';

/** Says that nobody waits for a piece of work any more. Like an `AbortSignal` with one listener, at a fraction of the cost. */
export class Cancellation {
  isCancelled = false;
  private listener: (() => void) | undefined = undefined;

  cancel(): void {
    this.isCancelled = true;
    this.listener?.();
  }

  /** Takes the place of any earlier listener, and is called at once if it is already too late. */
  listen(listener: (() => void) | undefined): void {
    this.listener = listener;
    if (this.isCancelled) listener?.();
  }
}

/** What cancelled work ends with. No client is left to read it. */
export const cancelled = (): Problem => new Problem('overloaded', 'The client hung up before its turn was over.');
