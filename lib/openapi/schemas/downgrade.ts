import { isList, type JsonObject } from '../../schema/json.js';

/** The keywords that OpenAPI 3.0 lacks. Leaving one out makes the document allow more than the server does. */
export const BEYOND_3_0 = [
  'if',
  'then',
  'else',
  'dependentRequired',
  'dependentSchemas',
  'patternProperties',
  'propertyNames',
  'unevaluatedProperties',
  'prefixItems',
  'contains',
  'minContains',
  'maxContains',
  'unevaluatedItems',
  'contentSchema',
] as const;

/** 3.0 has no type `null`, and `nullable` needs a type beside it. */
const onlyNull = (): JsonObject => ({ type: 'string', nullable: true, enum: [null] });

function addToAllOf(schema: JsonObject, other: JsonObject): void {
  schema.allOf = [...((schema.allOf as unknown[] | undefined) ?? []), other];
}

function downgradeType(schema: JsonObject): void {
  const types = [schema.type ?? []].flat() as string[];
  const others = types.filter((type) => type !== 'null');
  const nullable = others.length < types.length;
  if (others.length === 1) Object.assign(schema, { type: others[0] }, nullable && { nullable });
  else if (types.length > 0) {
    delete schema.type;
    const branches = [
      ...others.map((type) => (type === 'array' ? { type, items: {} } : { type })),
      ...(nullable ? [onlyNull()] : []),
    ];
    if (others.length === 0 && !schema.enum) Object.assign(schema, onlyNull());
    else if (schema.anyOf) addToAllOf(schema, { anyOf: branches });
    else schema.anyOf = branches;
  }
  if (schema.type === 'array') schema.items ??= {};
}

/** Rewrites the keywords of one schema, in place, as OpenAPI 3.0 spells them. Its subschemas are already done. */
export function downgrade(schema: JsonObject): void {
  if ('const' in schema) {
    if (schema.enum) addToAllOf(schema, { enum: [schema.const] });
    else schema.enum = [schema.const];
    delete schema.const;
  }
  downgradeType(schema);
  for (const [exclusive, inclusive, sign] of [
    ['exclusiveMinimum', 'minimum', 1],
    ['exclusiveMaximum', 'maximum', -1],
  ] as const) {
    const [open, closed] = [schema[exclusive], schema[inclusive]] as (number | undefined)[];
    if (open === undefined) continue;
    if (closed !== undefined && sign * closed > sign * open) delete schema[exclusive];
    else Object.assign(schema, { [inclusive]: open, [exclusive]: true });
  }
  if (isList(schema.examples) && schema.examples.length > 0) schema.example ??= schema.examples[0];
  if (schema.contentEncoding === 'base64') schema.format ??= 'byte';
  for (const name of ['examples', 'contentEncoding', 'contentMediaType']) delete schema[name];
}
