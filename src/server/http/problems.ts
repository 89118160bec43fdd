// Makes every failure a problem report.
import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify';
import { Problem } from '../../base/problem.js';
import { quote, suggest } from '../../base/suggest.js';
import { JOB_NAMES } from '../../jobs/jobs.js';

export const PROBLEM_TYPE = 'application/problem+json';

const HEADERS: Record<number, Record<string, string>> = {
  401: { 'www-authenticate': 'Bearer' },
  408: { connection: 'close' },
  415: { 'accept-encoding': 'gzip, deflate, br' },
  503: { 'retry-after': '1' },
};
const METHODS: HTTPMethods[] = ['GET', 'HEAD', 'POST'];

/** Gives the bytes at once, but ends only when the request has. */
async function* lingering(bytes: Buffer, request: IncomingMessage): AsyncGenerator<Buffer> {
  yield bytes;
  await finished(request.resume()).catch(() => undefined);
}

export function sendProblem(reply: FastifyReply, problem: Problem): FastifyReply {
  const { status } = problem;
  const { req: request, shouldKeepAlive } = reply.raw;
  const bytes = Buffer.from(JSON.stringify(problem));
  reply.code(status).type(PROBLEM_TYPE);
  reply.headers({ ...HEADERS[status], 'content-length': bytes.length });
  // After `Connection: close` Node hangs up as the reply ends. A client that still writes would see only a reset.
  const wouldReset = !shouldKeepAlive && !request.complete && request.method === 'POST' && status !== 408;
  return reply.send(wouldReset ? Readable.from(lingering(bytes, request)) : bytes);
}

/** For what Node itself refuses, where there is no reply object: a request that is too slow, or is not even HTTP. */
export function refuseConnection({ code }: Error & { code?: string }, socket: Socket): void {
  const problem =
    code === 'ERR_HTTP_REQUEST_TIMEOUT'
      ? new Problem('request_timeout', 'The request took too long to arrive. Send it again, or send less at once.')
      : new Problem('invalid_request', `The HTTP request is malformed (${code}).`);
  const body = JSON.stringify(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}`,
    'connection: close',
    `content-type: ${PROBLEM_TYPE}`,
    `content-length: ${Buffer.byteLength(body)}`,
  ];
  // The test that Node makes before it writes its own refusal.
  const isAnswering = (socket as { _httpMessage?: ServerResponse })._httpMessage?.headersSent;
  if (socket.writable && !isAnswering) socket.write(`${head.join('\r\n')}\r\n\r\n${body}`);
  socket.destroy();
}

function problemOf(error: FastifyError | Problem, { id, log }: FastifyRequest): Problem {
  if (error instanceof Problem) return error;
  if (error.statusCode && error.statusCode < 500) return new Problem('invalid_request', error.message);
  log.error({ err: error }, 'request failed');
  return new Problem('internal_error', `The failure is logged under request id ${id}. The request may be tried again.`);
}

export function reportProblems(app: FastifyInstance): void {
  app.setErrorHandler((error: FastifyError | Problem, request, reply) => sendProblem(reply, problemOf(error, request)));

  app.setNotFoundHandler(({ method, url }, reply) => {
    const [path] = url.split('?');
    const allowed = METHODS.filter((other) => app.findRoute({ method: other, url: path })).join(', ');
    // A folder of files is one route, which also ends here for a file that it lacks.
    if (allowed && !allowed.includes(method)) {
      const detail = `${quote(path)} takes ${allowed}, not ${method}.`;
      return sendProblem(reply.header('allow', allowed), new Problem('method_not_allowed', detail));
    }
    const routes = JOB_NAMES.map((job) => `/v1/${job}`);
    const advice = `${suggest(path, routes)} All routes are listed at /docs.`;
    return sendProblem(reply, new Problem('not_found', `There is no ${method} ${quote(path)}. ${advice}`));
  });
}
