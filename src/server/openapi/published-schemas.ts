// The schemas as the OpenAPI document has them. Each rule here respells a schema so that a generator of classes, such as
// NSwag, makes sound code of it. None changes which values fit.
import { COMPONENTS, reference, typeMapping } from '../../schema/components.js';
import { REQUESTS } from '../../schema/requests.js';

interface Schema {
  $ref?: string;
  type?: string | string[];
  description?: string;
  enum?: unknown[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  not?: Schema;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  discriminator?: { propertyName: string; mapping?: Record<string, string> };
}

/** The types for which such a language has no null. */
const VALUE_TYPES: unknown[] = ['number', 'integer', 'boolean'];

/** Fills up a `oneOf`, as linters want two choices in it. */
const NOTHING: Schema = { not: {} };

const nameOf = ({ $ref = '' }: Schema): string => $ref.slice($ref.lastIndexOf('/') + 1);
const sourceOf = (name: string): Schema => COMPONENTS[name] as Schema;
const partsOf = ({ items, properties = {}, anyOf = [], oneOf = [] }: Schema): Schema[] => [
  ...(items ? [items] : []),
  ...Object.values(properties),
  ...anyOf,
  ...oneOf,
];

/** The names of the schemas that a request can hold. */
function namesInRequests(): Set<string> {
  const names = new Set<string>();
  const visit = (schema: Schema): void => {
    const name = nameOf(schema);
    if (names.has(name)) return;
    if (name) names.add(name);
    partsOf(name ? sourceOf(name) : schema).forEach(visit);
  };
  (Object.values(REQUESTS) as Schema[]).forEach(visit);
  return names;
}

/** The name of the largest union that has this member. A class can have only one base. */
function familyOf(member: string): string | undefined {
  const membersOf = (name: string): Schema[] => sourceOf(name).oneOf ?? [];
  const unions = Object.keys(COMPONENTS).filter((name) => membersOf(name).map(nameOf).includes(member));
  return unions.sort((a, b) => membersOf(b).length - membersOf(a).length)[0];
}

const baseOf = (family: string): Schema => reference(`${family}Base`) as Schema;

/** Ajv refuses a discriminator's mapping, so it is added only here. */
const discriminatorOf = (members: Schema[]): Schema['discriminator'] => ({
  propertyName: 'type',
  mapping: typeMapping({ oneOf: members as { $ref: string }[] }),
});

/** A field that holds a union of objects also names their base. NSwag gives a field the type of its first `oneOf`. */
function withBase(schema: Schema): Schema {
  const [member] = (schema.$ref && sourceOf(nameOf(schema)).oneOf) || [];
  return member ? { ...schema, oneOf: [baseOf(familyOf(nameOf(member)) as string), NOTHING] } : schema;
}

/** NSwag makes an empty class of `anyOf`. A union of different JSON types is respelt so that it takes the first. */
function withFirstChoice(schema: Schema): Schema {
  const { anyOf, ...rest } = schema;
  const types = anyOf?.map(({ type }) => type as string) ?? [];
  if (!anyOf || types.some((type) => !type) || new Set(types).size < types.length) return schema;
  const [{ items }] = anyOf;
  if (items) return { ...rest, type: types, items, anyOf };
  return { ...rest, oneOf: anyOf };
}

/** NSwag sends 0 for an optional number that was never set, unless its type lists null. The rest still refuses null. */
function omissible(schema: Schema): Schema {
  const type = schema.type as string;
  if (schema.enum) return { ...schema, type: [type, 'null'] };
  return VALUE_TYPES.includes(type) ? { ...schema, type: [type, 'null'], allOf: [{ type }] } : schema;
}

/** A schema and all that is written within it. `isSent` says that it is part of a request. */
function published(source: Schema, isSent: boolean): Schema {
  const schema = { ...source };
  const { items, properties, required } = schema;
  if (items) schema.items = published(items, isSent);
  if (properties) {
    const fields = Object.entries(properties).map(([key, field]) => {
      const respelt = published(field, isSent);
      return [key, isSent && !required?.includes(key) ? omissible(respelt) : respelt];
    });
    schema.properties = Object.fromEntries(fields);
  }
  return withFirstChoice(withBase(schema));
}

/** The choices of a list get a schema of their own, or those of two lists would be `Fields` and `Fields2`. */
function withNamedChoices(name: string, schema: Schema): [string, Schema][] {
  const named: [string, Schema][] = [[name, schema]];
  for (const [key, field] of Object.entries(schema.properties ?? {})) {
    if (!field.items?.enum) continue;
    const itemName = name + key[0].toUpperCase() + key.slice(1);
    named.push([itemName, { ...field.items, description: `The choices for \`${key}\` in a ${name}.` }]);
    field.items = { ...field.items, ...(reference(itemName) as Schema) };
  }
  return named;
}

/** A union of objects becomes a base class, which its members inherit, and whose converter writes their `type`. */
function publishedComponent(name: string, isSent: boolean): [string, Schema][] {
  const { oneOf: members, ...schema } = sourceOf(name);
  if (!members) {
    const family = familyOf(name);
    const descent = family && { allOf: [baseOf(family)], discriminator: discriminatorOf([reference(name) as Schema]) };
    return withNamedChoices(name, { ...published(schema, isSent), ...descent });
  }
  const discriminator = discriminatorOf(members);
  const union: [string, Schema] = [name, { ...schema, anyOf: members, discriminator }];
  if (familyOf(nameOf(members[0])) !== name) return [union];
  const description = `What every ${name} has. In a generated client, it is their base class.`;
  const properties = { type: { type: 'string' } };
  return [union, [`${name}Base`, { type: 'object', description, required: ['type'], properties, discriminator }]];
}

/** A union of objects as a whole reply, where NSwag would follow a `$ref` and pass over what stands beside it. */
export const publishedUnion = (union: object): Schema => ({ allOf: [union], oneOf: withBase(union).oneOf });

export function publishedSchemas(): Record<string, Schema> {
  const sent = namesInRequests();
  return Object.fromEntries(Object.keys(COMPONENTS).flatMap((name) => publishedComponent(name, sent.has(name))));
}
