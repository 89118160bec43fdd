import { readdirSync, readFileSync } from 'node:fs';
import { packageFile, packageVersion } from '../../base/package.js';
import { PROBLEMS } from '../../base/problem.js';
import { FORMATS, formatsFor } from '../../formats/formats.js';
import { JOB_NAMES, type JobName, summaryOf } from '../../jobs/jobs.js';
import { COMPONENTS, typeMapping } from '../../schema/components.js';
import { Curve, Hash } from '../../schema/curves.js';
import { ProblemReply, REPLIES } from '../../schema/replies.js';
import { REQUESTS } from '../../schema/requests.js';
import { PROBLEM_TYPE } from '../http/problems.js';

const DESCRIPTION =
  'Where something is on a curve at a given distance or time, right to a stated tolerance. ' +
  '**Parameter** is the curve’s own variable, **distance** is arc length from the start, and **time** is in seconds.';

/** The files openapi/examples/<job>-<name>.json. */
function examplesOf(job: JobName): object {
  const folder = packageFile('openapi/examples/');
  const files = readdirSync(folder).filter((file) => file.startsWith(`${job}-`) && file.endsWith('.json'));
  return Object.fromEntries(
    files.sort().map((file) => {
      const name = file.slice(job.length + 1, -'.json'.length);
      return [
        name,
        { summary: name.replaceAll('-', ' '), value: JSON.parse(readFileSync(new URL(file, folder), 'utf8')) },
      ];
    }),
  );
}

function problems(...statuses: number[]): object {
  return Object.fromEntries(statuses.map((status) => [status, { $ref: `#/components/responses/Problem${status}` }]));
}

function problemResponses(): object {
  const responses: Record<string, { description: string; content: object }> = {};
  for (const [code, [status, title]] of Object.entries(PROBLEMS)) {
    responses[`Problem${status}`] ??= { description: '', content: { [PROBLEM_TYPE]: { schema: ProblemReply } } };
    responses[`Problem${status}`].description += `- \`${code}\`: ${title}.\n`;
  }
  return responses;
}

function jobOperation(job: JobName): object {
  const content = formatsFor(job).map((name) => [
    FORMATS[name].mediaType,
    name === 'json' ? { schema: REPLIES[job] } : {},
  ]);
  const cache = {
    description: 'Whether the reply was already known.',
    schema: { type: 'string', enum: ['hit', 'miss'] },
  };
  return {
    operationId: job,
    tags: ['Jobs'],
    summary: summaryOf(job),
    requestBody: {
      required: true,
      content: { 'application/json': { schema: REQUESTS[job], examples: examplesOf(job) } },
    },
    responses: {
      200: { description: 'The result.', headers: { 'X-Cache': cache }, content: Object.fromEntries(content) },
      ...problems(400, 401, 404, 413, 422, 429, 500, 503, 504),
    },
  };
}

function openOperation(operationId: string, summary: string, content: object, failures: object = {}): object {
  return {
    get: {
      operationId,
      tags: ['Operations'],
      summary,
      security: [],
      responses: { 200: { description: summary, content }, ...failures },
    },
  };
}

/** Ajv refuses a discriminator's mapping, and generated clients need it, so it is added only here. */
function publishedSchemas(): object {
  const entries = Object.entries(JSON.parse(JSON.stringify(COMPONENTS))) as [string, { oneOf?: { $ref: string }[] }][];
  const published = entries.map(([name, { oneOf, ...rest }]) => [
    name,
    oneOf ? { ...rest, oneOf, discriminator: { propertyName: 'type', mapping: typeMapping({ oneOf }) } } : rest,
  ]);
  return Object.fromEntries(published);
}

/** The OpenAPI 3.1 document, made from the schemas that check the requests. */
export function openApiDocument(): object {
  const status = {
    'application/json': { schema: { type: 'object', properties: { status: { const: 'ok' } }, required: ['status'] } },
  };
  const getCurve = {
    operationId: 'getCurve',
    tags: ['Curves'],
    summary: 'A curve that was sent earlier, while it is cached',
    parameters: [{ name: 'hash', in: 'path', required: true, schema: Hash }],
    responses: {
      200: { description: 'The curve.', content: { 'application/json': { schema: Curve } } },
      ...problems(401, 404, 429, 503),
    },
  };
  const document = {
    openapi: '3.1.0',
    info: { title: 'motion-tables', version: packageVersion(), description: DESCRIPTION },
    security: [{}, { apiKey: [] }],
    paths: {
      ...Object.fromEntries(JOB_NAMES.map((job) => [`/v1/${job}`, { post: jobOperation(job) }])),
      '/v1/curves/{hash}': { get: getCurve },
      '/healthz': openOperation('getHealth', 'The process is alive', status),
      '/readyz': openOperation('getReadiness', 'The service takes requests', status, problems(503)),
      '/metrics': openOperation('getMetrics', 'Prometheus metrics', { 'text/plain': { schema: { type: 'string' } } }),
    },
    components: {
      schemas: publishedSchemas(),
      responses: problemResponses(),
      securitySchemes: {
        apiKey: { type: 'http', scheme: 'bearer', description: 'Needed where the service has `API_KEYS` set.' },
      },
    },
  };
  return JSON.parse(JSON.stringify(document));
}
