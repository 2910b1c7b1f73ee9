import type { Type } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { metadata, NEST } from './metadata-keys.js';

const CAUGHT_TYPES = '__filterCatchExceptions__';
const INJECTED_PROPERTIES = 'self:properties_metadata';

/** A global exception filter. A request-scoped filter has no instance at boot. */
export interface GlobalFilter {
  readonly type: Type;
  readonly instance?: object;
}

/** The global filter that gets every `Error` that no narrower filter takes. Of several, Nest asks the last. */
export function globalCatchAll(config: ApplicationConfig): GlobalFilter | undefined {
  const filters: GlobalFilter[] = [
    ...config.getGlobalFilters().map((instance) => ({ type: instance.constructor as Type, instance })),
    ...config
      .getGlobalRequestFilters()
      .flatMap(({ metatype, inject }) => (metatype && !inject ? { type: metatype as Type } : [])),
  ];
  return filters.reverse().find(({ type }) => {
    const caught = metadata<unknown[]>(CAUGHT_TYPES, type) ?? [];
    return caught.length === 0 || caught.includes(Error) || caught.includes(Object);
  });
}

/** Whether a filter is, injects or holds an instance of a class. */
export function hasAccessTo({ type, instance = {} }: GlobalFilter, wanted: Type): boolean {
  const reachable: unknown[] = [
    type.prototype,
    instance,
    ...(Object.values(instance) as unknown[]),
    ...(metadata<unknown[]>('design:paramtypes', type) ?? []),
    ...(metadata<{ param: unknown }[]>(NEST.injected, type) ?? []).map(({ param }) => param),
    ...(metadata<{ type: unknown }[]>(INJECTED_PROPERTIES, type) ?? []).map((property) => property.type),
  ];
  return reachable.some((value) => value === wanted || value instanceof wanted);
}
