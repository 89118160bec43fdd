import { hash, timingSafeEqual } from 'node:crypto';
import cors from '@fastify/cors';
import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Problem } from '../base/problem.js';
import type { SharedStore } from './cache/shared.js';
import type { Settings } from './settings.js';

export async function allowOrigins(app: FastifyInstance, { corsOrigins }: Settings): Promise<void> {
  if (corsOrigins.length === 0) return;
  await app.register(cors, {
    origin: corsOrigins.includes('*') ? '*' : corsOrigins,
    methods: ['GET', 'POST'],
    exposedHeaders: [
      'x-cache',
      'x-request-id',
      'retry-after',
      'x-ratelimit-limit',
      'x-ratelimit-remaining',
      'x-ratelimit-reset',
    ],
    maxAge: 3600,
  });
}

/** Puts the rate limit and the API keys in front of a scope's routes, before any body is read. */
export async function guard(
  scope: FastifyInstance,
  settings: Settings,
  shared: SharedStore | undefined,
): Promise<void> {
  // Digests have one length, so comparing them tells nothing of a key's.
  const digests = settings.apiKeys.map((key) => hash('sha256', key, 'buffer'));

  /** The digest of the request's key, if that is one of ours. Every key is compared, whichever matches. */
  function keyOf({ headers }: FastifyRequest): Buffer | undefined {
    const [, token = ''] = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
    const digest = hash('sha256', token, 'buffer');
    return digests.filter((known) => timingSafeEqual(known, digest))[0];
  }

  if (settings.rateLimit) {
    const { requests, milliseconds } = settings.rateLimit;
    await scope.register(rateLimit, {
      global: false,
      max: requests,
      timeWindow: milliseconds,
      redis: shared?.client,
      nameSpace: `${shared?.prefix}rate:`,
      skipOnError: true,
      keyGenerator: (request) => keyOf(request)?.toString('base64url', 0, 12) ?? request.ip,
      errorResponseBuilder: (_, { after }) =>
        new Problem(
          'rate_limited',
          `The limit is ${requests} requests in ${milliseconds / 1000} s. Try again in ${after}.`,
        ),
    });
    scope.addHook('onRequest', scope.rateLimit());
  }

  if (digests.length === 0) return;
  scope.addHook('onRequest', (request, _reply, done) => {
    if (keyOf(request)) return done();
    const found = request.headers.authorization ? 'The key is not valid.' : 'The request has no key.';
    done(new Problem('unauthorized', `${found} Send the header "Authorization: Bearer <key>".`));
  });
}
