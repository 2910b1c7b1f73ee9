import { appendMetadata } from '../../nest/metadata-keys.js';
import type { RequestPart } from '../../validation/violation.js';

const SOURCES = Symbol('properties that are filled from one part');

/** A DTO property that is filled from one part only. */
export interface PropertySource {
  readonly property: string;
  readonly part: RequestPart;
  readonly name: string | undefined;
}

function from(part: RequestPart, name: string | undefined): PropertyDecorator {
  return (prototype, property) =>
    appendMetadata(SOURCES, [{ property: String(property), part, name }], prototype);
}

/** The `@From…` properties of a class and its ancestors. A subclass overrides what it inherits. */
export function propertySourcesOf(prototype: object | null): PropertySource[] {
  if (!prototype) return [];
  const own = (Reflect.getOwnMetadata(SOURCES, prototype) as PropertySource[] | undefined) ?? [];
  const inherited = propertySourcesOf(Object.getPrototypeOf(prototype) as object | null);
  return [...inherited.filter(({ property }) => !own.some((other) => other.property === property)), ...own];
}

/**
 * Fills a DTO property from a route parameter, by default the one of its name.
 *
 * @example
 * ```ts
 * class BookChanges {
 *   @FromParam('id') bookId!: number;
 * }
 * ```
 */
export const FromParam = (name?: string): PropertyDecorator => from('params', name);

/**
 * Fills a DTO property from a query parameter, by default the one of its name.
 *
 * @example
 * ```ts
 * class BookChanges {
 *   @FromQuery() notify!: boolean;
 * }
 * ```
 */
export const FromQuery = (name?: string): PropertyDecorator => from('query', name);

/**
 * Fills a DTO property from a header, by default the one of its name: `requestId` is `requestid` or `request-id`.
 *
 * @example
 * ```ts
 * class BookChanges {
 *   @FromHeader('X-Request-Id') requestId?: string;
 * }
 * ```
 */
export const FromHeader = (name?: string): PropertyDecorator => from('headers', name?.toLowerCase());

/**
 * Fills a DTO property from a cookie, by default the one of its name.
 *
 * @example
 * ```ts
 * class BookChanges {
 *   @FromCookie() theme?: string;
 * }
 * ```
 */
export const FromCookie = (name?: string): PropertyDecorator => from('cookies', name);

/**
 * Fills a DTO property from a property of the body, by default the one of its name. A list body is taken whole.
 *
 * @example
 * ```ts
 * class BookChanges {
 *   @FromBody('title') name!: string;
 * }
 * ```
 */
export const FromBody = (name?: string): PropertyDecorator => from('body', name);
