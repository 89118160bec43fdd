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
  /** Not a Set, which builds a new table whenever it empties: that cost a cache hit several percent. */
  private readonly transfers: Transfer[] = [];
  private readonly sweeper = setInterval(() => this.sweep(), SWEEP_MILLISECONDS).unref();
  private sweptAt = performance.now();

  constructor(
    private readonly stallSeconds: number,
    private readonly isRoomWanted: () => boolean,
  ) {}

  add(transfer: Transfer): void {
    this.transfers.push(transfer);
  }

  delete(transfer: Transfer): void {
    const { transfers } = this;
    const index = transfers.lastIndexOf(transfer);
    if (index < 0) return;
    transfers[index] = transfers[transfers.length - 1];
    transfers.pop();
  }

  close(): void {
    clearInterval(this.sweeper);
  }

  /** Judges by the time of the sweep before, so that a pause of our own is not held against a client. */
  private sweep(): void {
    const stalledBefore = this.sweptAt - 1000 * this.stallSeconds * (this.isRoomWanted() ? SHARE_UNDER_PRESSURE : 1);
    this.sweptAt = performance.now();
    for (const transfer of this.transfers.filter(({ movedAt }) => movedAt < stalledBefore)) transfer.abort();
  }
}
