// Where a bundler hides class-transformer's metadata from the kit, only `plainToInstance` can build a DTO.
import { plainToInstance } from 'class-transformer';
import { getOwn, isList, isObject, type JsonObject } from '../../schema/json.js';
import { type DtoClass, planOf } from './class-plan.js';
import { copyData } from './copy-data.js';
import { invalidity, SCALAR_TYPES } from './scalar-types.js';
import type { UnfitValues } from './unfit-values.js';

/** class-transformer takes a `constructor` key for the object's class. */
const MISREAD_KEYS = new Set(['constructor', '__proto__']);

/** The type whose constructor gives `built` for `sent`, which is how a `@Type` shows without its metadata. */
function typeBetween(sent: unknown, built: unknown): unknown {
  if (sent === undefined || sent === null || sent === built) return undefined;
  const text = (isObject(sent) ? NaN : sent) as string;
  if (built instanceof Date) return Object.is(built.getTime(), new Date(text).getTime()) ? Date : undefined;
  return Object.is(built, Number(text)) ? Number : undefined;
}

/** Converts the dates and numbers in `built` again, each from the value under the same keys in `sent`. */
function reconverted(sent: unknown, built: unknown, unfit: UnfitValues): unknown {
  const scalar = isList(sent) ? undefined : SCALAR_TYPES.get(typeBetween(sent, built));
  if (scalar) {
    const { value, broken } = scalar.convert(sent);
    if (broken) unfit.add(broken);
    return value;
  }
  if (typeof sent !== 'object' || sent === null || ArrayBuffer.isView(sent)) return built;
  if (typeof built !== 'object' || built === null) return built;
  const entries = built instanceof Map ? [...(built as Map<string, unknown>)] : Object.entries(built);
  for (const [key, before] of entries as [string, unknown][]) {
    // An `@Expose({ name })` leaves no trace of the key that was read, so the fault is put on the property,
    // provided that some key was sent which the result lacks.
    const renamed = Object.hasOwn(sent, key) ? undefined : invalidity(before);
    unfit.path.push(isList(built) ? Number(key) : key);
    if (renamed && Object.keys(sent).some((name) => !Object.hasOwn(built, name))) unfit.add(renamed);
    const after = reconverted(getOwn(sent as JsonObject, key), before, unfit);
    unfit.path.pop();
    if (Object.is(after, before)) continue;
    if (built instanceof Map) built.set(key, after);
    else (built as JsonObject)[key] = after;
  }
  return built;
}

/** Builds a DTO with `plainToInstance`, and then corrects or refuses its dates and numbers. */
export function throughTransformer(type: DtoClass, source: JsonObject, unfit: UnfitValues): object {
  const copy = copyData(source, MISREAD_KEYS) as JsonObject;
  for (const name of planOf(type).fixed) delete copy[name];
  return reconverted(source, plainToInstance(type, copy), unfit) as object;
}
