import { getOwn, isObject, type JsonObject, setOwn } from '../../schema/json.js';
import { RequestFile } from '../../validation/request-file.js';
import { exposedNames } from './transformer-metadata.js';
import { ValidatedRequest } from './validated-request.js';

/** Gives what the body held, under the names of the DTO's properties. */
type BodyOf = () => JsonObject;

/** A constructor that returns another object makes that object the `this` of its subclass. */
class ReturnsTarget {
  constructor(target: object) {
    return target;
  }
}

/** Constructing this adds a private field to the DTO: invisible to the user's code, and cheaper than a WeakMap entry. */
class BodyRecord extends ReturnsTarget {
  #bodyOf: BodyOf;

  constructor(dto: object, bodyOf: BodyOf) {
    super(dto);
    this.#bodyOf = bodyOf;
  }

  static of(dto: object): BodyOf | undefined {
    return #bodyOf in dto ? dto.#bodyOf : undefined;
  }
}

/** Records which of a DTO's properties the body gave. */
export function recordBody(dto: object, bodyOf: BodyOf): void {
  if (!BodyRecord.of(dto)) new BodyRecord(dto, bodyOf);
}

const isMergeable = (value: unknown): value is JsonObject =>
  Object.prototype.toString.call(value) === '[object Object]' && !(value instanceof RequestFile);

/** A driver may give a large integer as text. */
const idText = (id: unknown): string =>
  typeof id === 'string' ? id : typeof id === 'bigint' ? String(id) : JSON.stringify(id);

/** Merging `{ id: 2 }` into a loaded relation would give row 2 the fields of row 1. */
const isAnotherRow = (present: JsonObject, sent: JsonObject): boolean =>
  sent.id !== undefined && present.id !== undefined && idText(sent.id) !== idText(present.id);

/** In a free-form target, `constructor` and `valueOf` are keys like any other; elsewhere they are methods. */
function copy(target: JsonObject, dto: JsonObject, sent: JsonObject, isFreeForm = false): void {
  const aliases = exposedNames(dto.constructor);
  const names = new Set([...Object.keys(dto), ...Object.keys(sent)]);
  for (const name of names) {
    const key = Object.hasOwn(sent, name) ? name : (aliases.get(name) ?? name);
    const value = dto[name];
    if (!Object.hasOwn(sent, key) || value === undefined) continue;
    if (name === '__proto__' && !(isFreeForm && Object.hasOwn(dto, name))) continue;
    const [present, inner] = [isFreeForm ? getOwn(target, name) : target[name], sent[key]];
    if (typeof value === 'function' || typeof present === 'function') continue;
    if (isMergeable(present) && isMergeable(value) && isObject(inner) && !isAnotherRow(present, inner))
      copy(present, value, inner, Object.getPrototypeOf(present) === Object.prototype);
    else setOwn(target, name, value);
  }
}

/**
 * Copies the validated body onto `target`: no route parameter, no initialiser of the DTO. The schema's defaults
 * that were filled in are copied too, as a PUT needs; a PATCH body gets none. An absent property stays untouched
 * and `null` is copied. Nested objects are merged, unless their `id` changes; lists are replaced.
 *
 * @example
 * ```ts
 * const book = await this.books.findOneByOrFail({ id });
 * await this.books.save(mapInto(book, changes));
 * ```
 */
export function mapInto<T extends object>(target: T, dto: object): T {
  const source: unknown = dto instanceof ValidatedRequest ? dto.body : dto;
  if (!isObject(source)) return target;
  const params = dto instanceof ValidatedRequest ? Object.keys((dto.params as object | undefined) ?? {}) : [];
  const sent = { ...(BodyRecord.of(source)?.() ?? source) };
  for (const name of params) delete sent[name];
  copy(target as JsonObject, source, sent);
  return target;
}
