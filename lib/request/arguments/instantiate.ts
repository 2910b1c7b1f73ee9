import { plainToInstance } from 'class-transformer';
import { isList, isObject, type JsonObject } from '../../schema/json.js';
import { RequestFile } from '../../validation/request-file.js';
import { onlyTypes, type TypeMetadata } from './transformer-metadata.js';

export type DtoClass = new () => object;
type Convert = (value: unknown) => unknown;

/** class-transformer takes a `constructor` key for the object's class, and it changes the data that it reads. */
function safeCopy(value: unknown): unknown {
  if (isList(value)) return value.map(safeCopy);
  if (!isObject(value) || value instanceof RequestFile || value instanceof Uint8Array) return value;
  const entries = Object.entries(value).filter(([key]) => key !== 'constructor' && key !== '__proto__');
  return Object.fromEntries(entries.map(([key, inner]) => [key, safeCopy(inner)]));
}

/** The names of a class's methods and read-only accessors, which no data may replace. */
function fixedMembers(type: DtoClass): Set<string> {
  const writable = new Map<string, boolean>([['__proto__', false]]);
  for (let prototype: unknown = type.prototype; prototype; prototype = Object.getPrototypeOf(prototype)) {
    for (const [name, { get, set, value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype)) as [
      string,
      JsonObject,
    ][]) {
      if (!writable.has(name))
        writable.set(
          name,
          set !== undefined ||
            (get === undefined && typeof value !== 'function' && prototype !== type.prototype),
        );
    }
  }
  return new Set([...writable].filter(([, can]) => !can).map(([name]) => name));
}

const SCALARS = new Map<unknown, Convert>([
  [String, String],
  [Number, Number],
  [Boolean, Boolean],
  [Date, (value) => new Date(value as string)],
]);

/** How `@Type` converts a value, or `undefined` where that takes class-transformer itself. */
function converterOf({ typeFunction, reflectedType, options }: TypeMetadata): Convert | undefined {
  if (options?.discriminator || typeFunction?.length) return undefined;
  const type = typeFunction ? typeFunction() : reflectedType;
  const isCollection = (other: unknown): boolean =>
    typeof other === 'function' &&
    ['push', 'has', 'byteLength'].some((name) => name in (other.prototype ?? {}));
  if (
    typeof type !== 'function' ||
    type === Object ||
    isCollection(type) ||
    (reflectedType !== Array && isCollection(reflectedType))
  )
    return undefined;
  const scalar = SCALARS.get(type);
  let build: ((source: JsonObject) => object) | undefined;
  const convert: Convert = (value) => {
    if (value === null || value === undefined) return value;
    if (isList(value)) return value.map(convert);
    if (scalar) return scalar(value);
    if (typeof value !== 'object') return value;
    // On first use, since a class may hold its own kind.
    return (build ??= instantiator(type as DtoClass))(value as JsonObject);
  };
  return convert;
}

function plan(type: DtoClass): (source: JsonObject) => object {
  const fixed = fixedMembers(type);
  const types = onlyTypes(type);
  const converters = new Map([...(types ?? [])].map(([name, entry]) => [name, converterOf(entry)]));
  if (!types || [...converters.values()].includes(undefined)) {
    return (source) =>
      plainToInstance(
        type,
        safeCopy(Object.fromEntries(Object.entries(source).filter(([key]) => !fixed.has(key)))),
      );
  }
  return (source) => {
    const dto = new type() as JsonObject;
    for (const key of Object.keys(source)) {
      if (fixed.has(key) || typeof dto[key] === 'function') continue;
      const convert = converters.get(key);
      dto[key] = convert ? convert(source[key]) : source[key];
    }
    return dto;
  };
}

const plans = new WeakMap<DtoClass, (source: JsonObject) => object>();

/** Builds what `plainToInstance` would: directly where a class uses no more than `@Type`, else through it. */
export function instantiator(type: DtoClass): (source: JsonObject) => object {
  if (!plans.has(type)) plans.set(type, plan(type));
  return plans.get(type)!;
}
