// Shaping never changes what it is given. These copy an object or a list only once one of its members differs.
import { getProperty, type JsonObject, setOwn } from '../schema/json.js';
import { RequestFile } from '../validation/request-file.js';

/** Whether a value is an object or a list of JSON, and so has members to shape. */
export function isData(value: unknown): value is JsonObject | unknown[] {
  return (
    typeof value === 'object' &&
    value !== null &&
    !(value instanceof RequestFile) &&
    !(value instanceof Uint8Array)
  );
}

export function mapItems(list: unknown[], change: (item: unknown, index: number) => unknown): unknown[] {
  let result = list;
  for (let i = 0; i < list.length; i++) {
    const changed = change(list[i], i);
    if (changed === list[i]) continue;
    if (result === list) result = [...list];
    result[i] = changed;
  }
  return result;
}

/** Changes the named properties, or all of them. One that becomes `undefined` is left out. */
export function mapProperties(
  object: JsonObject,
  names: readonly string[] | undefined,
  change: (value: unknown, name: string) => unknown,
): JsonObject {
  let changes: Map<string, unknown> | undefined;
  for (const name of names ?? Object.keys(object)) {
    const value = getProperty(object, name);
    const changed = value === undefined ? value : change(value, name);
    if (changed !== value) (changes ??= new Map()).set(name, changed);
  }
  if (!changes) return object;
  const result: JsonObject = {};
  for (const name of Object.keys(object)) {
    const value = changes.has(name) ? changes.get(name) : object[name];
    if (value !== undefined) setOwn(result, name, value);
  }
  return result;
}
