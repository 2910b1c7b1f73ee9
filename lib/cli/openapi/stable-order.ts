import { isObject, type JsonObject } from '../../schema/json.js';

const TOP_FIELDS = 'openapi info jsonSchemaDialect servers security tags paths webhooks components'.split(
  ' ',
);
const PATH_FIELDS =
  '$ref summary description servers parameters get put post delete options head patch trace'.split(' ');

/** A copy with the `leading` keys first and the others by code unit, which no locale changes. */
function sorted(
  object: JsonObject,
  leading: readonly string[],
  inner: (value: JsonObject, key: string) => JsonObject = (value) => value,
): JsonObject {
  const keys = new Set([...leading.filter((key) => key in object), ...Object.keys(object).sort()]);
  return Object.fromEntries(
    [...keys].map((key) => {
      const value = object[key];
      return [key, isObject(value) ? inner(value, key) : value];
    }),
  );
}

/** Sorts what follows the order of modules and controllers: paths, methods and components. An author's order stays. */
export function inStableOrder(document: JsonObject): JsonObject {
  const pathItem = (item: JsonObject): JsonObject =>
    sorted(item, PATH_FIELDS, (value, key) => (key === 'additionalOperations' ? sorted(value, []) : value));
  return sorted(document, TOP_FIELDS, (value, key) => {
    if (key === 'paths' || key === 'webhooks') return sorted(value, [], pathItem);
    return key === 'components' ? sorted(value, [], (section) => sorted(section, [])) : value;
  });
}
