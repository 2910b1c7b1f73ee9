import { appendMetadata } from '../../nest/metadata-keys.js';
import type { RequestPart } from '../../validation/violation.js';

const SOURCES = Symbol('properties that are filled from one part');

/** A DTO property that is filled from one part only. */
export interface PropertySource {
  readonly property: string;
  readonly part: RequestPart;
  readonly name: string | undefined;
}

export function addPropertySource(prototype: object, source: PropertySource): void {
  appendMetadata(SOURCES, [source], prototype);
}

/** The `@From…` properties of a class and its ancestors. A subclass overrides what it inherits. */
export function propertySourcesOf(prototype: object | null): PropertySource[] {
  if (!prototype) return [];
  const own = (Reflect.getOwnMetadata(SOURCES, prototype) as PropertySource[] | undefined) ?? [];
  const inherited = propertySourcesOf(Object.getPrototypeOf(prototype) as object | null);
  return [...inherited.filter(({ property }) => !own.some((other) => other.property === property)), ...own];
}
