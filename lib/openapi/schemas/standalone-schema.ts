import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { isList, isObject, type JsonObject } from '../../schema/json.js';
import { KEYWORDS } from '../../schema/lowering/keywords.js';
import { SchemaWriter } from './schema-writer.js';

const TARGETS = new Map([
  [
    'draft-2020-12',
    { version: '3.1', home: '$defs', $schema: 'https://json-schema.org/draft/2020-12/schema' },
  ],
  ['draft-07', { version: '3.1', home: 'definitions', $schema: 'http://json-schema.org/draft-07/schema#' }],
  ['openapi-3.0', { version: '3.0', home: 'definitions', $schema: undefined }],
] as const);

const BEYOND_07 = ['unevaluatedProperties', 'unevaluatedItems', 'minContains', 'maxContains'];

/** Rewrites a schema of draft 2020-12 in place, with its subschemas. */
function toDraft07(schema: unknown): void {
  if (!isObject(schema)) return;
  for (const [name, value] of Object.entries(schema)) {
    if (BEYOND_07.includes(name))
      throw new Error(`Draft-07 cannot express "${name}". Ask for draft-2020-12.`);
    const holds = KEYWORDS.get(name)?.holds;
    if (holds) (holds === 'schema' ? [value] : Object.values(value as object)).forEach(toDraft07);
  }
  const { prefixItems, items, dependentRequired, dependentSchemas } = schema;
  if (isList(prefixItems))
    Object.assign(schema, { items: prefixItems }, items !== undefined && { additionalItems: items });
  // Each in a schema of its own, since both may speak of one name.
  const dependent = [dependentRequired, dependentSchemas]
    .filter(isObject)
    .map((dependencies) => ({ dependencies }));
  if (dependent.length > 0) schema.allOf = [...((schema.allOf as unknown[] | undefined) ?? []), ...dependent];
  for (const name of ['prefixItems', 'dependentRequired', 'dependentSchemas']) delete schema[name];
}

/** One JSON Schema that holds all that a node refers to, for a target of Standard JSON Schema. */
export function standaloneSchema(node: SchemaNode, target: string): JsonObject {
  const settings = TARGETS.get(target as 'draft-07');
  if (!settings)
    throw new Error(`The target "${target}" is not supported. There are: ${[...TARGETS.keys()].join(', ')}.`);
  const { version, home, $schema } = settings;
  const writer = new SchemaWriter(version);
  const root = writer.write(node);
  const shared = [...writer.finish(new Set(), `#/${home}/`).values()].map(
    ({ name, schema }) => [name, schema] as const,
  );
  const schema = {
    ...($schema && { $schema }),
    ...root,
    ...(shared.length > 0 && { [home]: Object.fromEntries(shared) }),
  };
  if (target === 'draft-07') toDraft07(schema);
  return schema;
}
