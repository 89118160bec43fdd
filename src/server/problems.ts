import type { Socket } from 'node:net';
import type { FastifyError, FastifyInstance, FastifyReply } from 'fastify';
import { Problem } from '../base/problem.js';
import { quote, suggest } from '../base/suggest.js';
import { tooLarge } from '../formats/request-text.js';
import { JOB_NAMES } from '../jobs/jobs.js';

export const PROBLEM_TYPE = 'application/problem+json';

export function sendProblem(reply: FastifyReply, problem: Problem): FastifyReply {
  if (problem.status === 503) reply.header('retry-after', '1');
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  return reply
    .code(problem.status)
    .type(PROBLEM_TYPE)
    .send(Buffer.from(JSON.stringify(problem)));
}

/** For what is not even HTTP, where there is no reply object. */
export function refuseConnection(error: Error & { code?: string }, socket: Socket): void {
  const body = JSON.stringify(
    new Problem('invalid_request', `The HTTP request is malformed or too slow (${error.code}).`),
  );
  const head = `HTTP/1.1 400 Bad Request\r\nconnection: close\r\ncontent-type: ${PROBLEM_TYPE}\r\ncontent-length: ${Buffer.byteLength(body)}`;
  if (socket.writable && socket.bytesWritten === 0) socket.write(`${head}\r\n\r\n${body}`);
  socket.destroySoon();
}

/** Makes every failure a problem report. */
export function reportProblems(app: FastifyInstance, bodyBytes: number): void {
  app.setErrorHandler((error: FastifyError | Problem, request, reply) => {
    if (error instanceof Problem) return sendProblem(reply, error);
    if (error.statusCode === 413) {
      // Closing while the client still writes would reset the connection, and it would never read why.
      reply.removeHeader('connection');
      return sendProblem(reply, tooLarge(bodyBytes));
    }
    if (error.statusCode && error.statusCode < 500)
      return sendProblem(reply, new Problem('invalid_request', error.message));
    request.log.error({ err: error }, 'request failed');
    return sendProblem(
      reply,
      new Problem(
        'internal_error',
        `The failure is logged under request id ${request.id}. The request may be tried again.`,
      ),
    );
  });

  app.setNotFoundHandler(({ method, url }, reply) => {
    const [path] = url.split('?');
    const routes = JOB_NAMES.map((job) => `/v1/${job}`);
    const advice = routes.includes(path)
      ? 'Jobs take POST.'
      : `${suggest(path, routes)} All routes are listed at /docs.`;
    return sendProblem(reply, new Problem('not_found', `There is no ${method} ${quote(path)}. ${advice}`));
  });
}
