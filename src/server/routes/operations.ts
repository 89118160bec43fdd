import type { FastifyInstance } from 'fastify';
import type { Metrics } from '../metrics.js';
import { shuttingDown, type Traffic } from '../traffic.js';

/** The routes for orchestrators and monitors. They need no key, and count towards no rate limit. */
export function operationRoutes(app: FastifyInstance, traffic: Traffic, { registry }: Metrics): void {
  app.get('/healthz', async () => ({ status: 'ok' }));
  app.get('/readyz', async () => {
    if (!traffic.isReady) throw shuttingDown();
    return { status: 'ok' };
  });
  app.get('/metrics', async (_request, reply) => reply.type(registry.contentType).send(await registry.metrics()));
}
