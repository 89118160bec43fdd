import type { Notice } from '../notice.js';
import type { Store } from '../request/store.js';
import { type Baked, fetchBake } from './baked.js';
import { type Client, Refusal } from './client.js';
import { fetchScene, type Scene, sceneInputs } from './scene.js';

/** How an update ended. `isShown` is whether the scene on show is the request's. */
export interface Outcome {
  notices: Notice[];
  isShown: boolean;
}

export interface Display {
  showBusy(isBusy: boolean): void;
  showScene(scene: Scene): void;
  /** The bake of the scene on show, if it has one. */
  showBake(baked: Baked | undefined): void;
  /** Only ever for the newest request. */
  showOutcome(outcome: Outcome): void;
}

function sleep(seconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    setTimeout(resolve, signal.aborted ? 0 : 1000 * seconds);
    signal.addEventListener('abort', () => resolve());
  });
}

/** Keeps the display up to date with one request at a time, so replies keep their order and edits coalesce. */
export class Updater {
  private isBehind = false;
  private isRunning = false;
  private abandon = new AbortController();
  private shown?: { inputs: string; scene: Scene };

  constructor(
    private readonly store: Store,
    private readonly client: Client,
    private readonly display: Display,
  ) {}

  update(): void {
    this.isBehind = true;
    this.display.showBusy(true);
    if (!this.isRunning) void this.catchUp();
  }

  /** Like `update`, but does not wait for what is under way. */
  restart(): void {
    this.abandon.abort();
    this.shown = undefined;
    this.update();
  }

  private async catchUp(): Promise<void> {
    this.isRunning = true;
    while (this.isBehind) {
      this.isBehind = false;
      this.abandon = new AbortController();
      const { signal } = this.abandon;
      const retrySeconds = await this.attempt(signal);
      this.isBehind ||= retrySeconds !== undefined;
      this.display.showBusy(this.isBehind);
      await sleep(retrySeconds ?? this.client.pauseSeconds, signal);
    }
    this.isRunning = false;
  }

  /** Resolves to the seconds after which to try again, if that may help. */
  private async attempt(signal: AbortSignal): Promise<number | undefined> {
    const { client, display } = this;
    const { request, text, isReadable } = this.store;
    let isShown = false;
    try {
      // The service says what is wrong with such a text better than a browser does.
      if (!isReadable) await client.post('bake', text, signal);
      const inputs = JSON.stringify(sceneInputs(request));
      if (inputs !== this.shown?.inputs) {
        const scene = await fetchScene(client, request, signal);
        signal.throwIfAborted();
        this.shown = { inputs, scene };
        display.showScene(scene);
      }
      isShown = true;
      if (this.shown.scene.refusal) throw this.shown.scene.refusal;
      if (this.isBehind) return undefined;
      const baked = await fetchBake(client, request, signal);
      signal.throwIfAborted();
      display.showBake(baked);
      if (!this.isBehind) display.showOutcome({ notices: baked.warnings, isShown });
      return undefined;
    } catch (error) {
      if (signal.aborted) return undefined;
      const { notice, retrySeconds } = error instanceof Refusal ? error : new Refusal({ detail: String(error) });
      if (!this.isBehind || retrySeconds) {
        display.showBake(undefined);
        const detail = notice.detail + (retrySeconds ? ' The page keeps trying.' : '');
        display.showOutcome({ notices: [{ ...notice, detail }], isShown });
      }
      return retrySeconds;
    }
  }
}
