const self = { $ref: '#' };
const defined = (name: string): object => ({ $ref: `#/definitions/${name}` });
const typed = (type: string): object => ({ type });
const each = (names: string, schema: object): object =>
  Object.fromEntries(names.split(' ').map((name) => [name, schema]));

/**
 * What draft-04 demands of a schema, for a `$ref` to its meta-schema; Ajv holds those of the later drafts. Other
 * schemas refer into `definitions`, so these have the names that the specification gave them.
 */
export const DRAFT_04_META_SCHEMA = {
  $schema: 'http://json-schema.org/draft-04/schema#',
  type: 'object',
  definitions: {
    simpleTypes: { enum: ['array', 'boolean', 'integer', 'null', 'number', 'object', 'string'] },
    positiveInteger: { type: 'integer', minimum: 0 },
    positiveIntegerDefault0: defined('positiveInteger'),
    schemaArray: { type: 'array', minItems: 1, items: self },
    stringArray: { type: 'array', minItems: 1, uniqueItems: true, items: typed('string') },
  },
  properties: {
    ...each('id $schema title description format', typed('string')),
    ...each('minimum maximum', typed('number')),
    ...each('exclusiveMinimum exclusiveMaximum uniqueItems', typed('boolean')),
    ...each('minLength maxLength minItems maxItems minProperties maxProperties', defined('positiveInteger')),
    ...each('additionalItems additionalProperties', { anyOf: [typed('boolean'), self] }),
    ...each('definitions properties patternProperties', { type: 'object', additionalProperties: self }),
    ...each('allOf anyOf oneOf', defined('schemaArray')),
    default: {},
    not: self,
    pattern: { type: 'string', format: 'regex' },
    multipleOf: { type: 'number', minimum: 0, exclusiveMinimum: true },
    items: { anyOf: [self, defined('schemaArray')] },
    required: defined('stringArray'),
    dependencies: { type: 'object', additionalProperties: { anyOf: [self, defined('stringArray')] } },
    enum: { type: 'array', minItems: 1, uniqueItems: true },
    type: {
      anyOf: [
        defined('simpleTypes'),
        { type: 'array', minItems: 1, uniqueItems: true, items: defined('simpleTypes') },
      ],
    },
  },
  dependencies: { exclusiveMinimum: ['minimum'], exclusiveMaximum: ['maximum'] },
};
