/** Whether anyone still waits for a piece of work. Like an `AbortSignal` with one listener, at a fraction of the cost. */
export class Interest {
  isLost = false;
  onLost: (() => void) | undefined = undefined;

  lose(): void {
    this.isLost = true;
    this.onLost?.();
  }
}

interface Flight<Value> {
  promise: Promise<Value>;
  interest: Interest;
  waiting: number;
}

/** Work in flight, by key. Those who ask for the same share it, and it is dropped when the last of them has gone. */
export class Flights<Value> {
  private readonly flights = new Map<string, Flight<Value>>();

  has(key: string): boolean {
    return this.flights.has(key);
  }

  join(key: string, interest: Interest, start: (interest: Interest) => Promise<Value>): Promise<Value> {
    const flight = this.flights.get(key) ?? this.launch(key, start);
    flight.waiting++;
    interest.onLost = () => {
      if (--flight.waiting > 0) return;
      this.land(key, flight);
      flight.interest.lose();
    };
    if (interest.isLost) interest.onLost();
    return flight.promise;
  }

  private launch(key: string, start: (interest: Interest) => Promise<Value>): Flight<Value> {
    const interest = new Interest();
    const flight = { promise: start(interest), interest, waiting: 0 };
    this.flights.set(key, flight);
    const land = (): void => this.land(key, flight);
    flight.promise.then(land, land);
    return flight;
  }

  private land(key: string, flight: Flight<Value>): void {
    if (this.flights.get(key) === flight) this.flights.delete(key);
  }
}
