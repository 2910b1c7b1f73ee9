/** The types that JSON Schema tells apart. */
export type JsonType = 'string' | 'number' | 'integer' | 'boolean' | 'null' | 'array' | 'object';
export type JsonObject = Record<string, unknown>;

export const JSON_TYPES: readonly JsonType[] = [
  'string',
  'number',
  'integer',
  'boolean',
  'null',
  'array',
  'object',
];

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** `Array.isArray` that narrows to `unknown[]` instead of `any[]`. */
export const isList: (value: unknown) => value is unknown[] = Array.isArray;

/** The narrowest JSON type of a value: 1 is an `integer`. */
export function jsonTypeOf(value: unknown): JsonType {
  if (value === null) return 'null';
  if (isList(value)) return 'array';
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : 'number';
  return typeof value as JsonType;
}

export function hasType(value: unknown, type: JsonType): boolean {
  return type === 'number' ? typeof value === 'number' : jsonTypeOf(value) === type;
}

/** Reads a key as data: `constructor` is absent unless the object itself has it. */
export function getOwn(object: JsonObject, key: string): unknown {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Reads a property as Ajv does, so a getter of a class counts, but not what every object inherits. */
export function getProperty(object: JsonObject, key: string): unknown {
  return key in Object.prototype ? getOwn(object, key) : object[key];
}

/** Writes a key as data: `__proto__` becomes a property, not the prototype. */
export function setOwn(object: JsonObject, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

export function jsonEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (isList(a)) return isList(b) && a.length === b.length && a.every((item, i) => jsonEqual(item, b[i]));
  if (!isObject(a) || !isObject(b)) return false;
  const keys = Object.keys(a);
  return keys.every((key) => jsonEqual(a[key], getOwn(b, key))) && keys.length === Object.keys(b).length;
}

/** A text that is the same for two values exactly when they are equal as JSON. */
export function canonicalJson(value: unknown): string {
  if (isList(value)) return `[${value.map(canonicalJson).join(',')}]`;
  if (!isObject(value)) return typeof value === 'string' ? JSON.stringify(value) : String(value);
  let text = '{';
  for (const key of Object.keys(value).sort()) text += `${JSON.stringify(key)}:${canonicalJson(value[key])},`;
  return text + '}';
}
