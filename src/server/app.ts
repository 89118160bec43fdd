import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import Fastify, { type FastifyInstance, LogController } from 'fastify';
import { pino } from 'pino';
import { Problem } from '../base/problem.js';
import { CurveCache } from './cache/curves.js';
import { ReplyCache } from './cache/replies.js';
import { SharedStore } from './cache/shared.js';
import { Dispatcher } from './dispatcher.js';
import { allowOrigins, guard } from './guards.js';
import { Metrics } from './metrics.js';
import { Pool } from './pool/pool.js';
import { refuseConnection, reportProblems, sendProblem } from './problems.js';
import { curveRoute, jobRoutes } from './routes/api.js';
import { operationRoutes } from './routes/operations.js';
import { playgroundRoutes } from './routes/playground.js';
import { referenceRoutes } from './routes/reference.js';
import type { Settings } from './settings.js';
import { Traffic } from './traffic.js';

export interface Service {
  app: FastifyInstance;
  pool: Pool;
  traffic: Traffic;
}

/** How CACHE_BYTES is divided, so that a flood of replies cannot evict the curves that clients refer to. */
const CACHE_SHARES = { replies: 0.5, curves: 0.25, tables: 0.25 };
const UPLOAD_MILLISECONDS = 120_000;

/** Keeps a caller's id if it is fit for a log, and otherwise counts up from a random start. */
function requestIds(): (request: IncomingMessage) => string {
  const prefix = randomBytes(6).toString('hex');
  let count = 0;
  return ({ headers }) => {
    const given = headers['x-request-id'];
    return typeof given === 'string' && /^[\w.:/+=-]{1,128}$/.test(given) ? given : `${prefix}-${++count}`;
  };
}

function createApp({ logLevel, bodyBytes, trustedProxies }: Settings, metrics: Metrics): FastifyInstance {
  const app: FastifyInstance = Fastify({
    loggerInstance: pino({ level: logLevel }) as FastifyInstance['log'],
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestIds(),
    bodyLimit: bodyBytes,
    requestTimeout: UPLOAD_MILLISECONDS,
    trustProxy: trustedProxies > 0 && ((_address, hop) => hop < trustedProxies),
    // `Traffic` does the draining, with problem reports; after that, no connection is worth waiting for.
    return503OnClosing: false,
    forceCloseConnections: true,
    clientErrorHandler: refuseConnection,
    frameworkErrors: (error, _request, reply) =>
      void sendProblem(reply as never, new Problem('invalid_request', error.message)),
  });
  app.addHook('onRequest', (request, reply, done) => {
    reply.header('x-request-id', request.id);
    done();
  });
  // Only the route's pattern is logged: headers and query strings may hold keys.
  app.addHook('onResponse', ({ log, method, routeOptions }, { statusCode, elapsedTime }, done) => {
    const route = routeOptions.url ?? 'unknown';
    metrics.countRequest(route, statusCode, elapsedTime / 1000);
    log.info({ method, route, status: statusCode, milliseconds: Math.round(elapsedTime * 100) / 100 }, 'request');
    done();
  });
  reportProblems(app, bodyBytes);
  return app;
}

/** The whole service, ready for requests but not yet listening. Closing the app ends its workers. */
export async function buildService(settings: Settings): Promise<Service> {
  const { cacheBytes, redisUrl } = settings;
  const metrics = new Metrics();
  const app = createApp(settings, metrics);
  const pool = new Pool(settings, CACHE_SHARES.tables * cacheBytes);
  pool.threads.piscina.on('error', (error) => app.log.error({ err: error }, 'a worker died'));
  const shared = redisUrl ? new SharedStore(redisUrl, app.log) : undefined;
  const replies = new ReplyCache(CACHE_SHARES.replies * cacheBytes, shared);
  const curves = new CurveCache(CACHE_SHARES.curves * cacheBytes, shared);
  const traffic = new Traffic();
  app.addHook('onClose', async () => {
    shared?.close();
    await pool.threads.piscina.destroy();
  });

  metrics.watch('queue_length', 'Requests that wait for a worker.', () => pool.queued);
  metrics.watch('workers_busy', 'Workers that are running a task.', () => pool.busy);
  metrics.watch('cache_bytes', 'Bytes of replies and curves in memory.', () => replies.bytes + curves.bytes);
  if (shared) metrics.watch('redis_up', 'Whether Redis is connected.', () => Number(shared.isUp));

  await allowOrigins(app, settings);
  await app.register(async (api) => {
    traffic.watch(api);
    await guard(api, settings, shared);
    jobRoutes(api, new Dispatcher(settings, pool, replies, curves), metrics, settings.bodyBytes);
    curveRoute(api, curves);
  });
  operationRoutes(app, traffic, metrics);
  playgroundRoutes(app);
  await referenceRoutes(app);
  await Promise.all([pool.threads.ready(), shared?.connect(), app.ready()]);
  return { app, pool, traffic };
}
