import { EventEmitter, once } from 'node:events';
import type { FastifyInstance } from 'fastify';
import { Problem } from '../base/problem.js';

/** Counts the API requests in flight, and turns new ones away once the service is stopping. */
export class Traffic {
  /** False from the first word of a shutdown, so that a load balancer can look elsewhere. */
  isReady = true;
  private isOpen = true;
  private inFlight = 0;
  private readonly events = new EventEmitter();

  watch(scope: FastifyInstance): void {
    const leave = (): void => {
      if (--this.inFlight === 0 && !this.isOpen) this.events.emit('idle');
    };
    scope.addHook('onRequest', (_request, reply, done) => {
      if (!this.isOpen) return done(shuttingDown());
      this.inFlight++;
      reply.raw.on('close', leave);
      done();
    });
  }

  /** Admits no more, and resolves when those in flight have had their replies. */
  async drain(): Promise<void> {
    this.isOpen = false;
    if (this.inFlight > 0) await once(this.events, 'idle');
  }
}

export const shuttingDown = (): Problem =>
  new Problem('shutting_down', 'This replica is stopping. Try again; another will answer.');
