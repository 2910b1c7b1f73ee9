import { isList, isObject, JSON_TYPES } from '../schema/json.js';
import { isSchema } from '../schema/lowering/keywords.js';
import {
  aBoolean,
  aFunction,
  anInteger,
  aString,
  fields,
  is,
  listOf,
  objectOr,
  oneOf,
  type OptionCheck,
  recordOf,
} from '../options/option-checks.js';

const aUrl = is('an absolute URL', (value) => typeof value === 'string' && URL.canParse(value));

function extension(expected: string, acceptsRegExp: boolean): OptionCheck {
  return (value, path) => {
    if (!isObject(value)) return is(expected, (other) => typeof other === 'function')(value, path);
    if (acceptsRegExp && value instanceof RegExp) return [];
    const typeProblems = value.type === undefined ? [] : oneOf(...JSON_TYPES)(value.type, `${path}.type`);
    return [...aFunction(value.validate, `${path}.validate`), ...typeProblems];
  };
}

/** The checks of the options that `SchemaValidator.create` and `ApiKitModule` share. */
export const validatorOptionChecks: Record<string, OptionCheck> = {
  schemasPath: (value, path) => (isList(value) ? listOf(aString) : aString)(value, path),
  schemaDomain: aUrl,
  schemaRoots: (value, path) => [
    ...recordOf(aString)(value, path),
    ...(isObject(value) ? Object.keys(value).flatMap((prefix) => aUrl(prefix, `each key of ${path}`)) : []),
  ],
  schemas: recordOf(
    is('a schema', (value) => isSchema(value) || (typeof value === 'function' && '~standard' in value)),
  ),
  loader: aFunction,
  defaultDraft: oneOf('2020-12', '2019-09', '07', '04'),
  strict: aBoolean,
  filters: recordOf(extension('a function, a class or { type, validate }', false)),
  formats: recordOf(extension('a function, a regular expression, a class or { type, validate }', true)),
  validation: fields({
    status: anInteger(400, 499),
    strategy: oneOf('all', 'first', 'bestMatch'),
    maxViolations: anInteger(1),
    maxDepth: anInteger(1, 256),
    maxParameters: anInteger(1),
    undeclared: oneOf('drop', 'keep'),
    includeValues: aBoolean,
    assertFormats: aBoolean,
    decodeContent: objectOr(
      fields({ encodings: recordOf(aFunction), mediaTypes: recordOf(aFunction) }),
      aBoolean,
    ),
    locale: is(
      'a locale, "auto" or a function',
      (value) => typeof value === 'string' || typeof value === 'function',
    ),
    messages: objectOr(
      recordOf(recordOf(aString)),
      is('an object of catalogues or a function', (value) => typeof value === 'function'),
    ),
  }),
};
