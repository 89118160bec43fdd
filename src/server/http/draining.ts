import { EventEmitter, once } from 'node:events';
import type { FastifyInstance } from 'fastify';
import { shuttingDown } from '../queue.js';

/** Counts the API requests in flight, and turns new ones away once the service is stopping. */
export class Draining {
  /** False from the first word of a shutdown, so that a load balancer can look elsewhere. */
  isReady = true;
  private isOpen = true;
  private inFlight = 0;
  private readonly events = new EventEmitter();

  /** Each of `queues` is told when the draining starts, to refuse what waits in it. */
  constructor(private readonly queues: { drain(): void }[]) {}

  watch(scope: FastifyInstance): void {
    const leave = (): void => {
      if (--this.inFlight === 0 && !this.isOpen) this.events.emit('idle');
    };
    scope.addHook('onRequest', ({ raw: request }, reply, done) => {
      this.inFlight++;
      reply.raw.on('close', () => {
        const { complete, socket } = request;
        if (this.isOpen || complete || socket.destroyed) return leave();
        // A refused client that is cut off while it still writes would see a reset in place of its refusal.
        void Promise.race([once(request, 'end'), once(socket, 'close')]).then(leave, leave);
      });
      done(this.isOpen ? undefined : shuttingDown());
    });
  }

  /** Admits no more, and resolves when those in flight have had their replies. */
  async drain(): Promise<void> {
    this.isOpen = false;
    for (const queue of this.queues) queue.drain();
    if (this.inFlight > 0) await once(this.events, 'idle');
  }
}
