import { appendPointer } from '../json-pointer.js';
import { error, type SchemaFault, type SchemaSource } from '../schema-fault.js';

const CONVERSIONS = new Map([
  ['zod', ['a Zod schema', 'z.toJSONSchema(schema)']],
  ['valibot', ['a Valibot schema', 'toJsonSchema(schema) of @valibot/to-json-schema']],
  ['arktype', ['an ArkType type', 'type.toJsonSchema()']],
]);

/** The library of a validator object, `''` for an unknown one, or `undefined` for plain data. */
function libraryOf(value: unknown): string | undefined {
  if ((typeof value !== 'object' && typeof value !== 'function') || value === null) return undefined;
  const {
    '~standard': standard,
    safeParse,
    validate,
  } = value as Record<string, { vendor?: string } | undefined>;
  if (typeof safeParse === 'function') return 'zod';
  if (typeof value === 'function' || typeof validate === 'function') return standard?.vendor ?? '';
  // What z.toJSONSchema() gives is a real JSON Schema with a hidden "~standard".
  const isVisible = Object.prototype.propertyIsEnumerable.call(value, '~standard');
  return isVisible && typeof standard?.vendor === 'string' ? standard.vendor : undefined;
}

/** Finds a validator of another library in a schema value. As JSON it would be a schema that checks nothing. */
function findValidator(root: unknown): { pointer: string; library: string } | undefined {
  const pointers = new Map([[root, '']]);
  for (const [value, pointer] of pointers) {
    const library = libraryOf(value);
    // A stray function inside a schema is left out, as JSON leaves it out.
    if (library || (library === '' && (value === root || typeof value === 'object')))
      return { pointer, library };
    if (typeof value !== 'object' || value === null) continue;
    for (const [key, inner] of Object.entries(value as Record<string, unknown>))
      if (!pointers.has(inner)) pointers.set(inner, appendPointer(pointer, key));
  }
  return undefined;
}

/** A schema that was given as a value, copied as JSON. */
export function valueSource(uri: string, name: string, given: unknown): SchemaSource {
  const found = findValidator(given);
  const value: unknown = given === undefined || found ? undefined : JSON.parse(JSON.stringify(given));
  const faults: SchemaFault[] = [];
  const source = { uri, name, value, faults };
  if (!found) return source;
  const [what, conversion] = CONVERSIONS.get(found.library) ?? ['a class or a validator of another library'];
  const remedy = conversion ? `Convert it: ${conversion}.` : 'Give a JSON Schema, or the path of its file.';
  faults.push(error({ source, pointer: found.pointer }, `This is ${what}, not a JSON Schema.`, remedy));
  return source;
}
