import { appendMetadata } from '../../nest/metadata-keys.js';
import type { RequestPart } from '../../validation/violation.js';

const TIES = Symbol('properties tied to a part');

/** A DTO property that is filled from one part only. */
export interface Tie {
  readonly property: string;
  readonly part: RequestPart;
  readonly name: string | undefined;
}

function tie(part: RequestPart, name: string | undefined): PropertyDecorator {
  return (prototype, property) =>
    appendMetadata(TIES, [{ property: String(property), part, name }], prototype);
}

/** The ties of a class and its ancestors; a subclass's own win. */
export function tiesOf(prototype: object | null): Tie[] {
  if (!prototype) return [];
  const own = (Reflect.getOwnMetadata(TIES, prototype) as Tie[] | undefined) ?? [];
  const inherited = tiesOf(Object.getPrototypeOf(prototype) as object | null);
  return [...inherited.filter(({ property }) => !own.some((other) => other.property === property)), ...own];
}

/** Fills a DTO property from a route parameter, by default the one of its name. */
export const FromParam = (name?: string): PropertyDecorator => tie('params', name);

/** Fills a DTO property from a query parameter, by default the one of its name. */
export const FromQuery = (name?: string): PropertyDecorator => tie('query', name);

/** Fills a DTO property from a header, by default the one of its name: `requestId` is `requestid` or `request-id`. */
export const FromHeader = (name?: string): PropertyDecorator => tie('headers', name?.toLowerCase());

/** Fills a DTO property from a cookie, by default the one of its name. */
export const FromCookie = (name?: string): PropertyDecorator => tie('cookies', name);

/** Fills a DTO property from a property of the body, by default the one of its name. A list body is taken whole. */
export const FromBody = (name?: string): PropertyDecorator => tie('body', name);
