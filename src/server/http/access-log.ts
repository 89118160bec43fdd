// Gives each request an id, and when it is over, a line in the log and a count in the metrics.
import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';
import type { Metrics } from '../metrics.js';

/** The status that nginx logs for a request whose reply was not delivered whole. */
const CLIENT_CLOSED = 499;

/** Keeps a caller's id if it is fit for a log, and otherwise counts up from a random start. */
export function requestIds(): (request: IncomingMessage) => string {
  const prefix = randomBytes(6).toString('hex');
  let count = 0;
  return ({ headers }) => {
    const given = headers['x-request-id'];
    return typeof given === 'string' && /^[\w.:/+=-]{1,128}$/.test(given) ? given : `${prefix}-${++count}`;
  };
}

const pipelined = new WeakMap<Socket, Set<ServerResponse>>();

/** Node never closes a response that waits behind another when their connection ends. All our counts rest on that event. */
function closeWith(socket: Socket, response: ServerResponse): void {
  const waiting = pipelined.get(socket) ?? new Set();
  if (!pipelined.has(socket)) {
    pipelined.set(socket, waiting);
    socket.on('close', () => {
      for (const each of waiting) each.destroy().emit('close');
    });
  }
  waiting.add(response);
  response.on('socket', () => waiting.delete(response));
}

/** Only the route's pattern is logged: headers and query strings may hold keys. */
export function logRequests(app: FastifyInstance, metrics: Metrics): void {
  app.addHook('onRequest', (request, reply, done) => {
    const startedAt = performance.now();
    const response = reply.raw;
    let status = CLIENT_CLOSED;
    reply.header('x-request-id', request.id);
    if (!response.socket) closeWith(request.socket, response);
    response.on('finish', () => {
      status = response.statusCode;
    });
    response.on('close', () => {
      const route = request.routeOptions.url ?? 'unknown';
      const elapsed = performance.now() - startedAt;
      metrics.countRequest(route, status, elapsed / 1000);
      const line = { method: request.method, route, status, milliseconds: Math.round(elapsed * 100) / 100 };
      request.log.info(line, status === CLIENT_CLOSED ? 'request cut short' : 'request');
    });
    done();
  });
}
