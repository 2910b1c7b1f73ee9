import { isList, isObject, type JsonObject, setOwn } from '../../schema/json.js';
import { RequestFile } from '../../validation/request-file.js';

/** Copies lists and objects at any depth, without the keys in `omitted`. Files, bytes and dates are shared. */
export function copyData(value: unknown, omitted?: ReadonlySet<string>): unknown {
  if (isList(value)) return value.map((item) => copyData(item, omitted));
  if (
    !isObject(value) ||
    value instanceof RequestFile ||
    value instanceof Uint8Array ||
    value instanceof Date
  )
    return value;
  const copy: JsonObject = {};
  for (const key of Object.keys(value))
    if (!omitted?.has(key)) setOwn(copy, key, copyData(value[key], omitted));
  return copy;
}
