import { parseSize } from '../byte-size.js';
import { type Normalization, NORMALIZATIONS } from '../graph/schema-node.js';
import type { Draft } from './dialect.js';
import { canonicalJson, isList, isObject, JSON_TYPES, type JsonType } from '../json.js';

export interface KeywordRule {
  /** What the value must be, in words. */
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  /** Where its subschemas are: the value, the items of a list, or the values of a map. */
  readonly holds?: 'schema' | 'list' | 'map';
  /** `validation` is that vocabulary. `note` never fails data. `kit` applies even beside a draft-07 `$ref`. */
  readonly role: 'core' | 'validation' | 'applicator' | 'note' | 'kit';
  /** The drafts that have it; all when absent. */
  readonly drafts?: readonly Draft[];
}

type Shape = Pick<KeywordRule, 'expected' | 'accepts' | 'holds'>;

export const isSchema = (value: unknown): boolean => typeof value === 'boolean' || isObject(value);
const isText = (value: unknown): value is string => typeof value === 'string';
const isDistinct = (list: unknown[]): boolean => new Set(list.map(canonicalJson)).size === list.length;
const isNames = (value: unknown): boolean => isList(value) && value.every(isText) && isDistinct(value);
const isMapOf = (value: unknown, accepts: Shape['accepts']): boolean =>
  isObject(value) && Object.values(value).every(accepts);
const isType = (value: unknown): boolean => JSON_TYPES.includes(value as JsonType);
const isMessages = (value: unknown): boolean => isText(value) || isMapOf(value, isText);

function hasOnly(value: unknown, fields: Record<string, Shape['accepts']>): boolean {
  return (
    isObject(value) &&
    Object.entries(value).every(([key, field]) => Object.hasOwn(fields, key) && fields[key]!(field))
  );
}

function isFilter(value: unknown): boolean {
  return (
    isText(value) ||
    (isObject(value) &&
      '$func' in value &&
      hasOnly(value, { $func: isText, $vars: isObject, $error: isMessages }))
  );
}

const shape = (expected: string, accepts: Shape['accepts'], holds?: Shape['holds']): Shape => ({
  expected,
  accepts,
  holds,
});
const anything = shape('any value', () => true);
const text = shape('a string', isText);
const flag = shape('true or false', (value) => typeof value === 'boolean');
const number = shape('a number', (value) => Number.isFinite(value));
const count = shape(
  'a whole number, 0 or more',
  (value) => Number.isInteger(value) && (value as number) >= 0,
);
const list = shape('a list', isList);
const object = shape('an object', isObject);
const anchor = shape('a name such as "item"', (value) => isText(value) && /^[A-Za-z_][-\w.:]*$/.test(value));
const schema = shape('a schema: an object, true or false', isSchema, 'schema');
const schemas = shape('a list of at least one schema', (value) => isList(value) && value.length > 0, 'list');
const schemaMap = shape('an object of schemas', isObject, 'map');

const MODERN: Draft[] = ['2019-09', '2020-12'];
const SINCE_06: Draft[] = ['07', 'openapi-3.0', ...MODERN];

function group(
  role: KeywordRule['role'],
  shapes: Record<string, Shape>,
  drafts?: Draft[],
): [string, KeywordRule][] {
  return Object.entries(shapes).map(([name, value]) => [name, { ...value, role, drafts }]);
}

/** Every keyword that the kit understands, with what the drafts' meta-schemas demand of its value. */
export const KEYWORDS: ReadonlyMap<string, KeywordRule> = new Map([
  ...group('core', {
    $schema: text,
    $id: text,
    $ref: text,
    $comment: text,
    $defs: schemaMap,
    definitions: schemaMap,
  }),
  ...group(
    'core',
    {
      $anchor: anchor,
      $vocabulary: shape('an object of true or false', (value) => isMapOf(value, flag.accepts)),
    },
    MODERN,
  ),
  ...group('core', { $recursiveRef: text, $recursiveAnchor: flag }, ['2019-09']),
  ...group('core', { $dynamicRef: text, $dynamicAnchor: anchor }, ['2020-12']),
  ...group('validation', {
    type: shape(
      `one of ${JSON_TYPES.join(', ')}, or a list of them`,
      (value) =>
        isType(value) || (isList(value) && value.length > 0 && value.every(isType) && isDistinct(value)),
    ),
    enum: list,
  }),
  ...group('validation', { const: anything }, SINCE_06),
  ...group('validation', {
    multipleOf: shape('a number above 0', (value) => Number.isFinite(value) && (value as number) > 0),
    minimum: number,
    maximum: number,
    exclusiveMinimum: number,
    exclusiveMaximum: number,
    minLength: count,
    maxLength: count,
    pattern: text,
    minItems: count,
    maxItems: count,
    uniqueItems: flag,
    minProperties: count,
    maxProperties: count,
    required: shape('a list of distinct property names, written on the object that has them', isNames),
  }),
  ...group(
    'validation',
    {
      minContains: count,
      maxContains: count,
      dependentRequired: shape('an object of lists of property names', (value) => isMapOf(value, isNames)),
    },
    MODERN,
  ),
  ...group('applicator', {
    allOf: schemas,
    anyOf: schemas,
    oneOf: schemas,
    not: schema,
  }),
  ...group(
    'applicator',
    { if: schema, then: schema, else: schema, propertyNames: schema, contains: schema },
    SINCE_06,
  ),
  ...group('applicator', {
    properties: schemaMap,
    patternProperties: schemaMap,
    additionalProperties: schema,
    dependencies: shape(
      'an object of schemas or lists of property names',
      (value) => isMapOf(value, (entry) => isSchema(entry) || isNames(entry)),
      'map',
    ),
    items: shape(
      'a schema (since draft 2020-12, a list of schemas goes in "prefixItems")',
      isSchema,
      'schema',
    ),
    format: text,
    discriminator: shape(
      'an object with "propertyName" and optionally a "mapping" of references',
      (value) => isObject(value) && isText(value.propertyName) && isMapOf(value.mapping ?? {}, isText),
    ),
  }),
  ...group('applicator', { additionalItems: schema }, ['04', '07', 'openapi-3.0', '2019-09']),
  ...group('applicator', { prefixItems: schemas }, ['2020-12']),
  ...group(
    'applicator',
    { dependentSchemas: schemaMap, unevaluatedItems: schema, unevaluatedProperties: schema },
    MODERN,
  ),
  ...group('note', { contentSchema: schema }, MODERN),
  ...group('note', {
    title: text,
    description: text,
    default: anything,
    examples: list,
    example: anything,
    deprecated: flag,
    readOnly: flag,
    writeOnly: flag,
    contentEncoding: text,
    contentMediaType: text,
    externalDocs: object,
    xml: object,
  }),
  ...group('kit', {
    nullable: flag,
    $groups: schemaMap,
    $partial: flag,
    $normalize: shape(`one of "${NORMALIZATIONS.join('", "')}", or a list of them`, (value) =>
      [value].flat().every((step) => NORMALIZATIONS.includes(step as Normalization)),
    ),
    $error: shape('a message, or an object of messages by keyword', isMessages),
    $style: shape('"comma", "space" or "pipe"', (value) =>
      ['comma', 'space', 'pipe'].includes(value as string),
    ),
    $filters: shape('a filter name, { "$func", "$vars"?, "$error"? }, or a list of these', (value) =>
      isList(value) ? value.every(isFilter) : isFilter(value),
    ),
    $file: shape(
      'an object with any of "maxSize" ("2MB"), "mimeTypes" (["image/*"]) and "storage" ("memory" or "disk")',
      (value) =>
        hasOnly(value, {
          maxSize: (size) => parseSize(size) !== undefined,
          mimeTypes: (types) =>
            isList(types) &&
            types.length > 0 &&
            types.every((type) => isText(type) && /^[^/\s]+\/[^/\s]+$/.test(type)),
          storage: (storage) => storage === 'memory' || storage === 'disk',
        }),
    ),
  }),
]);

/** Keywords that only editors, form builders and code generators read. They are passed over with no warning. */
export const EDITOR_KEYWORDS: ReadonlySet<string> = new Set([
  // Visual Studio Code and the YAML language server
  ...['markdownDescription', 'enumDescriptions', 'markdownEnumDescriptions', 'enumItemLabels', 'enumDetails'],
  ...['enumSortTexts', 'defaultSnippets', 'deprecationMessage', 'markdownDeprecationMessage', 'doNotSuggest'],
  ...['suggestSortText', 'completionDetail', 'patternErrorMessage', 'allowComments', 'allowTrailingCommas'],
  // Form builders and code generators
  ...['enumNames', 'propertyOrder', 'defaultProperties', 'meta:enum', 'tsType', 'tsEnumNames'],
  ...[
    'tsAdditionalProperties',
    'javaType',
    'javaName',
    'javaEnumNames',
    'javaInterfaces',
    'existingJavaType',
  ],
]);

/** Whether an entry of a map of schemas stands for the entries of another map: `properties: { $ref: 'a.yml#/ids' }`. */
export const isMapReference = (key: string, value: unknown): value is string =>
  key === '$ref' && typeof value === 'string';

/** The rule for a keyword as one draft reads it, or `undefined` where that draft does not have it. */
export function ruleFor(name: string, value: unknown, draft: Draft): KeywordRule | undefined {
  const rule = KEYWORDS.get(name);
  if (!rule || (rule.drafts && !rule.drafts.includes(draft))) return undefined;
  if (name === 'items' && isList(value) && draft !== '2020-12') return { ...rule, ...schemas };
  if (
    name.startsWith('exclusiveM') &&
    (draft === 'openapi-3.0' || draft === '04') &&
    typeof value === 'boolean'
  )
    return { ...rule, ...flag };
  return rule;
}
