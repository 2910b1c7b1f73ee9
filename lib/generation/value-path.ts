import { getOwn, isList, isObject, type JsonObject, setOwn } from '../schema/json.js';
import { RequestFile } from '../validation/request-file.js';

/** The way to a value inside another: a text names a property, and a number an item. */
export type ValuePath = readonly (string | number)[];

/** Whether a value is a JSON object, which a file is not. */
export const isRecord = (value: unknown): value is JsonObject =>
  isObject(value) && !(value instanceof RequestFile);

/** The value at a path, or `undefined`. */
export function valueAtPath(root: unknown, path: ValuePath): unknown {
  return path.reduce<unknown>(
    (value, step) =>
      isList(value) ? value[Number(step)] : isRecord(value) ? getOwn(value, String(step)) : undefined,
    root,
  );
}

/** A copy with another value at a path. `undefined` takes the property or the item out. */
export function replacedAt(root: unknown, [step, ...rest]: ValuePath, value: unknown): unknown {
  if (step === undefined) return value;
  const inner = replacedAt(valueAtPath(root, [step]), rest, value);
  if (typeof step === 'number')
    return (isList(root) ? root : []).toSpliced(step, 1, ...(inner === undefined ? [] : [inner]));
  const copy = { ...(isRecord(root) ? root : {}) };
  if (inner === undefined) delete copy[step];
  else setOwn(copy, step, inner);
  return copy;
}
