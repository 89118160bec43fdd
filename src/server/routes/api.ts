import type { FastifyInstance } from 'fastify';
import { formatsFor } from '../../formats/formats.js';
import { compressionOf, decompress } from '../../formats/request-text.js';
import { JOB_NAMES } from '../../jobs/jobs.js';
import { validatorOf } from '../../schema/validate.js';
import type { CurveCache } from '../cache/curves.js';
import type { Dispatcher } from '../dispatcher.js';
import { Interest } from '../interest.js';
import type { Metrics } from '../metrics.js';
import { jsonOf } from '../pool/tasks.js';
import { unknownCurve } from '../pool/workshop.js';
import { negotiate } from './accept.js';

const NO_BODY = new Uint8Array(0);

/** One POST route for each job. A body is taken as JSON whatever its content type says, as `curl -d` needs. */
export function jobRoutes(scope: FastifyInstance, dispatcher: Dispatcher, metrics: Metrics, bodyBytes: number): void {
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('application/json', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  scope.addHook('onRequest', ({ raw }, _reply, done) => {
    raw.headers['content-type'] = 'application/json';
    done();
  });

  for (const job of JOB_NAMES) {
    const offered = formatsFor(job);
    // Compiled now, so that no request waits for it.
    validatorOf(job);
    scope.post<{ Body?: Buffer }>(`/v1/${job}`, async ({ body = NO_BODY, headers }, reply) => {
      const interest = new Interest();
      reply.raw.on('close', () => reply.raw.writableEnded || interest.lose());
      const compression = compressionOf(body, headers['content-encoding']);
      const bytes = compression ? await decompress(body, compression, bodyBytes) : body;
      const answer = await dispatcher.answer(job, bytes, negotiate(headers.accept, offered), interest);
      const result = answer.isHit ? 'hit' : 'miss';
      metrics.countLookup(result);
      reply.header('x-cache', result).header('content-type', answer.reply.mediaType);
      return answer.reply.bytes;
    });
  }
}

export function curveRoute(scope: FastifyInstance, curves: CurveCache): void {
  scope.get<{ Params: { hash: string } }>('/v1/curves/:hash', async ({ params: { hash } }, reply) => {
    const text = await curves.get(hash);
    if (text === undefined) throw unknownCurve(hash);
    return reply.type('application/json').send(jsonOf(text));
  });
}
