import { hash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Problem } from '../../base/problem.js';

/** The keys that open the API. With none, it is open to all. */
export class ApiKeys {
  /** Digests have one length, so comparing them tells nothing of a key's. */
  private readonly digests: Buffer[];

  constructor(keys: string[]) {
    this.digests = keys.map((key) => hash('sha256', key, 'buffer'));
  }

  /** A name for the request's key, if that is one of ours. Every key is compared, whichever matches. */
  nameOf({ headers }: FastifyRequest): string | undefined {
    const [, token = ''] = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
    const digest = hash('sha256', token, 'buffer');
    return this.digests.filter((known) => timingSafeEqual(known, digest))[0]?.toString('base64url', 0, 12);
  }

  /** Refuses requests to the scope's routes that have no key, before any body is read. */
  guard(scope: FastifyInstance): void {
    if (this.digests.length === 0) return;
    scope.addHook('onRequest', (request, _reply, done) => {
      if (this.nameOf(request)) return done();
      const found = request.headers.authorization ? 'The key is not valid.' : 'The request has no key.';
      done(new Problem('unauthorized', `${found} Send the header "Authorization: Bearer <key>".`));
    });
  }
}
