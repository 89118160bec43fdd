// What the page learns from the service's OpenAPI document: its examples, and the schemas that become forms.

import type { Draft } from '../request/pointer.js';

/** As much of JSON Schema as the forms use, in one spelling. */
export interface Schema {
  type?: string;
  description?: string;
  enum?: string[];
  /** The kinds of value that it may be. */
  choices?: Schema[];
  /** The objects that it may be, by their `type`. */
  variants?: Record<string, Schema>;
  items?: Schema;
  minItems?: number;
  properties?: Record<string, Schema>;
  required?: string[];
}

/** The document has several spellings, for the sake of client generators. */
interface Published extends Pick<Schema, 'description' | 'enum' | 'minItems' | 'required'> {
  $ref?: string;
  type?: string | string[];
  anyOf?: Published[];
  oneOf?: Published[];
  discriminator?: { mapping: Record<string, string> };
  items?: Published;
  properties?: Record<string, Published>;
}

export interface Example {
  id: string;
  job: string;
  summary: string;
  value: Draft;
}

interface Operation {
  operationId: string;
  requestBody: { content: Record<string, { examples?: Record<string, Pick<Example, 'summary' | 'value'>> }> };
}

interface OpenApi {
  paths: Record<string, { post?: Operation }>;
  components: { schemas: Record<string, Published> };
}

export interface Catalogue {
  examples: Example[];
  /** The schema of a field of a bake request. It must not hold itself, as a curve's does. */
  schemaOf(field: string): Schema;
}

function examplesOf({ operationId: job, requestBody }: Operation): Example[] {
  const { examples = {} } = requestBody.content['application/json'];
  return Object.entries(examples).map(([name, example]) => ({ id: `${job}-${name}`, job, ...example }));
}

const mapValues = <From, To>(record: Record<string, From>, change: (value: From) => To): Record<string, To> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

function simplified(published: Published, named: Record<string, Published>): Schema {
  const simplify = (part: Published): Schema => simplified(part, named);
  const { $ref, type, anyOf, oneOf, discriminator, items, properties, ...plain } = published;
  if ($ref) return simplify(named[$ref.slice($ref.lastIndexOf('/') + 1)]);
  if (properties) return { ...plain, properties: mapValues(properties, simplify) };
  if (discriminator) return { variants: mapValues(discriminator.mapping, (path) => simplify({ $ref: path })) };
  return {
    ...plain,
    type: [type].flat().find((name) => name !== 'null'),
    choices: (anyOf ?? oneOf)?.map(simplify),
    items: items && simplify(items),
  };
}

export async function fetchCatalogue(): Promise<Catalogue> {
  const { paths, components }: OpenApi = await (await fetch('openapi.json')).json();
  const { schemas } = components;
  return {
    examples: Object.values(paths).flatMap(({ post }) => (post ? examplesOf(post) : [])),
    schemaOf: (field) => simplified(schemas.BakeRequest.properties?.[field] ?? {}, schemas),
  };
}
