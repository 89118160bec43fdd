/** Bytes on their way in or out. */
export interface Transfer {
  /** When some last moved, on the clock of `performance.now()`. */
  movedAt: number;
  abort(): void;
}

const SWEEP_MILLISECONDS = 200;
/** While others want the memory that a transfer holds, it may stand still for only this share of the time. */
const SHARE_UNDER_PRESSURE = 0.1;

/** Aborts the transfers that have stood still for too long. */
export class StallWatch {
  readonly transfers = new Set<Transfer>();
  private readonly sweeper = setInterval(() => this.sweep(), SWEEP_MILLISECONDS).unref();
  private sweptAt = performance.now();

  constructor(
    private readonly stallSeconds: number,
    private readonly isRoomWanted: () => boolean,
  ) {}

  close(): void {
    clearInterval(this.sweeper);
  }

  /** Judges by the time of the sweep before, so that a pause of our own is not held against a client. */
  private sweep(): void {
    const stalledBefore = this.sweptAt - 1000 * this.stallSeconds * (this.isRoomWanted() ? SHARE_UNDER_PRESSURE : 1);
    this.sweptAt = performance.now();
    for (const transfer of this.transfers) if (transfer.movedAt < stalledBefore) transfer.abort();
  }
}
