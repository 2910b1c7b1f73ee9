// Users' own decorators state schemas as OpenAPI 3.0 does. Older versions of @nestjs/swagger copy those into a 3.1
// document, where `nullable` means nothing and a boolean `exclusiveMinimum` is invalid.
import { isList, isObject, type JsonObject } from '../schema/json.js';
import { KEYWORDS } from '../schema/lowering/keywords.js';

/** The fields of OpenAPI whose keys are the user's names, which may be anything: `schema`, `example`, `x-id`. */
const MAPS_BY_NAME = new Set([
  'callbacks',
  'content',
  'encoding',
  'headers',
  'mediaTypes',
  'parameters',
  'pathItems',
  'requestBodies',
  'responses',
  'webhooks',
]);
/** The fields of OpenAPI that hold the user's data, in which nothing is a schema. */
const DATA_FIELDS = new Set(['example', 'examples', 'links']);

const valuesOf = (value: unknown): unknown[] =>
  isObject(value) || isList(value) ? Object.values(value) : [];

function upgradeBound(schema: JsonObject, exclusive: string, inclusive: string): void {
  if (typeof schema[exclusive] !== 'boolean') return;
  if (schema[exclusive] && typeof schema[inclusive] === 'number') {
    schema[exclusive] = schema[inclusive];
    delete schema[inclusive];
  } else delete schema[exclusive];
}

const namesNull = (schema: unknown): boolean => isObject(schema) && [schema.type].flat().includes('null');

/** Moves what a schema refers to into one alternative, and makes `null` the other. */
function addNullBesideReferences(schema: JsonObject): void {
  const { $ref, allOf, anyOf } = schema;
  const parts = [...($ref ? [{ $ref }] : []), ...valuesOf(allOf), ...(anyOf ? [{ anyOf }] : [])];
  delete schema.$ref;
  delete schema.allOf;
  // @nestjs/swagger writes this type beside every reference, whatever that refers to.
  if (schema.type === 'object' && !schema.properties) delete schema.type;
  schema.anyOf = [parts.length === 1 ? parts[0] : { allOf: parts }, { type: 'null' }];
}

function upgradeNullable(schema: JsonObject): void {
  const { nullable } = schema;
  delete schema.nullable;
  if (nullable !== true) return;
  if (schema.$ref || schema.allOf) addNullBesideReferences(schema);
  if (schema.type && !namesNull(schema)) schema.type = [schema.type, 'null'].flat();
  for (const union of [schema.oneOf, schema.anyOf])
    if (isList(union) && !union.some(namesNull)) union.push({ type: 'null' });
  if (isList(schema.enum) && !schema.enum.includes(null)) schema.enum = [...schema.enum, null];
}

function upgradeSchema(schema: unknown): void {
  if (!isObject(schema)) return;
  for (const [keyword, value] of Object.entries(schema)) {
    const holds = KEYWORDS.get(keyword)?.holds;
    if (holds) (holds === 'map' ? valuesOf(value) : [value].flat()).forEach(upgradeSchema);
  }
  upgradeNullable(schema);
  upgradeBound(schema, 'exclusiveMinimum', 'minimum');
  upgradeBound(schema, 'exclusiveMaximum', 'maximum');
}

/** Rewrites every schema in a document, or in a part of one, from the keywords of OpenAPI 3.0 to those of 3.1. */
export function upgradeSchemas(part: unknown): void {
  if (isList(part)) part.forEach(upgradeSchemas);
  if (!isObject(part)) return;
  for (const [field, value] of Object.entries(part)) {
    if (field === 'schema' || field === 'itemSchema') upgradeSchema(value);
    else if (field === 'schemas') valuesOf(value).forEach(upgradeSchema);
    else if (MAPS_BY_NAME.has(field)) valuesOf(value).forEach(upgradeSchemas);
    else if (!DATA_FIELDS.has(field) && !field.startsWith('x-')) upgradeSchemas(value);
  }
}
