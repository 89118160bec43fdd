import type { Draft } from '../request/pointer.js';

/** As much of JSON Schema as the timings use. */
export interface Schema {
  $ref?: string;
  type?: string;
  description?: string;
  enum?: string[];
  anyOf?: Schema[];
  items?: Schema;
  minItems?: number;
  properties?: Record<string, Schema>;
  required?: string[];
  discriminator?: { mapping: Record<string, string> };
}

export interface Example {
  id: string;
  job: string;
  summary: string;
  value: Draft;
}

interface Operation {
  operationId: string;
  requestBody: { content: Record<string, { examples: Record<string, Pick<Example, 'summary' | 'value'>> }> };
}

interface OpenApi {
  paths: Record<string, { post?: Operation }>;
  components: { schemas: Record<string, Schema> };
}

/** What the service says of itself. */
export interface Catalogue {
  examples: Example[];
  /** The schema with a name, or with a `$ref` that ends in it. */
  schema(name: string): Schema;
}

function examplesOf({ operationId: job, requestBody }: Operation): Example[] {
  const { examples } = requestBody.content['application/json'];
  return Object.entries(examples).map(([name, example]) => ({ id: `${job}-${name}`, job, ...example }));
}

export async function fetchCatalogue(): Promise<Catalogue> {
  const { paths, components }: OpenApi = await (await fetch('openapi.json')).json();
  return {
    examples: Object.values(paths).flatMap(({ post }) => (post ? examplesOf(post) : [])),
    schema: (name) => components.schemas[name.slice(name.lastIndexOf('/') + 1)],
  };
}
