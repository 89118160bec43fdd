// Makes every failure a problem report.
import { type ServerResponse, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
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

export function sendProblem(reply: FastifyReply, problem: Problem): FastifyReply {
  return reply
    .code(problem.status)
    .headers(HEADERS[problem.status] ?? {})
    .type(PROBLEM_TYPE)
    .send(Buffer.from(JSON.stringify(problem)));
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
