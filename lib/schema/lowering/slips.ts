// What an author plainly meant by a keyword's value that its draft does not allow.
import { isList, isObject, JSON_TYPES } from '../json.js';
import type { KeywordRule } from './keywords.js';

/** The value to go on with. With none, the keyword is left out. */
export interface Reading {
  readonly value?: unknown;
}

const FLAGS = new Map<unknown, boolean>([
  ...['true', 'yes', 1].map((word) => [word, true] as const),
  ...['false', 'no', 0].map((word) => [word, false] as const),
]);
const flagOf = (value: unknown): boolean | undefined =>
  FLAGS.get(typeof value === 'string' ? value.toLowerCase() : value);

const TYPE_NAMES = new Map<string, string>([
  ...JSON_TYPES.map((type) => [type, type] as const),
  ['int', 'integer'],
  ['long', 'integer'],
  ['float', 'number'],
  ['double', 'number'],
  ['bool', 'boolean'],
]);

const distinct = (list: unknown[]): unknown[] => [...new Set(list)];
const isEmptyList = (value: unknown): boolean => isList(value) && value.length === 0;
/** YAML reads the name in `required: [200]` as a number. */
const namesOf = (value: unknown): unknown[] =>
  distinct([value].flat().map((name: unknown) => (typeof name === 'number' ? String(name) : name)));

/** Reads an annotation of the wrong type, which no check of data depends on. `undefined` for any other keyword. */
export function readAnnotation(name: string, value: unknown, rule: KeywordRule): Reading | undefined {
  // `title: { type: 'string' }` is rather a property that was meant to stand under `properties`, and to be checked.
  if (isObject(value) && TYPE_NAMES.has(value.type as string) && name !== 'examples') return undefined;
  if (name === 'deprecated') return value ? { value: flagOf(value) ?? true } : {};
  // These two decide what is sent and what is taken, so a value that could mean either is not passed over.
  if (name === 'readOnly' || name === 'writeOnly')
    return value === null || flagOf(value) !== undefined ? { value: flagOf(value) } : undefined;
  return name === '$comment' || (rule.role === 'note' && !rule.holds) ? {} : undefined;
}

function candidates(name: string, value: unknown, { holds }: KeywordRule): unknown[] {
  if (name === 'required') return [namesOf(value)];
  if (name === 'discriminator') return [{ propertyName: value }];
  if (name === 'enum') return isObject(value) ? [] : [[value]];
  if (name === 'type') {
    const written: unknown[] = [value].flat();
    return [distinct(written.map((type) => TYPE_NAMES.get(String(type).toLowerCase())))];
  }
  if ((name === 'dependentRequired' || name === 'dependencies') && isObject(value)) {
    const entries = Object.entries(value).map(([key, entry]) => [
      key,
      isList(entry) || typeof entry === 'string' ? namesOf(entry) : entry,
    ]);
    return [Object.fromEntries(entries)];
  }
  if (holds === 'list') return isObject(value) ? [[value]] : [];
  if (typeof value !== 'string') return [];
  return [flagOf(value), /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(value) ? Number(value) : undefined];
}

/** Reads any other slip, in tolerant mode. `undefined` where the value has no one plain meaning. */
export function readConstraint(name: string, value: unknown, rule: KeywordRule): Reading | undefined {
  // `type: null` in YAML may be the type "null" as well as no type.
  if (value === null) return name === 'type' ? undefined : {};
  if (rule.role === 'note' && name !== 'readOnly' && name !== 'writeOnly' && !rule.holds) return {};
  // The object around a property takes up its `required: true`.
  if (name === 'required' && typeof value === 'boolean') return {};
  if (name === 'type' && value === 'any') return {};
  // An empty union could mean nothing as well as anything.
  if (isEmptyList(value) && rule.holds && name !== 'oneOf' && name !== 'anyOf' && name !== 'not') return {};
  const meant = candidates(name, value, rule).find((other) => other !== undefined && rule.accepts(other));
  return meant === undefined ? undefined : { value: meant };
}
