import type { Type } from '@nestjs/common';
import { metadata } from '../nest/metadata-keys.js';
import type { Route } from '../nest/routes.js';
import { isList, isObject } from '../schema/json.js';
import { statedMetadata, SWAGGER } from './swagger-metadata.js';

const BUILT_IN = new Set<unknown>([Object, Array, String, Number, Boolean, Date, BigInt, Function, Promise]);

/** The class that the `type` of a decorator's options names, which may be lazy or in a list. */
function classIn(type: unknown): Type | undefined {
  if (isList(type)) return classIn(type[0]);
  if (typeof type !== 'function' || BUILT_IN.has(type)) return undefined;
  return type.name === 'type' ? classIn((type as () => unknown)()) : (type as Type);
}

const typesIn = (entries: unknown): unknown[] =>
  Object.values(entries ?? {}).map((entry) => (isObject(entry) ? entry.type : undefined));

/** The user's classes that @nestjs/swagger will make components of, as far as the routes tell. */
export function modelClasses(routes: readonly Route[], extra: readonly unknown[] = []): Set<Type> {
  const named = routes.flatMap((route) => {
    const parameterTypes = metadata<unknown[]>('design:paramtypes', route.prototype, route.name) ?? [];
    // The keys of @Body(), @Query() and @Param().
    const reflected = Object.entries(route.arguments).map(([key, { index }]) =>
      /^[345]:/.test(key) ? parameterTypes[index] : undefined,
    );
    const decorated = [route.handler, route.controller].flatMap((target) => [
      ...typesIn(statedMetadata(SWAGGER.responses, target)),
      ...typesIn(statedMetadata(SWAGGER.parameters, target)),
      ...(statedMetadata<unknown[]>(SWAGGER.extraModels, target) ?? []),
    ]);
    return [...reflected, ...decorated];
  });
  const classes = new Set([...named, ...extra].flatMap((type) => classIn(type) ?? []));
  for (const type of classes) {
    const prototype = (type.prototype ?? {}) as object;
    const properties = (metadata<string[]>(SWAGGER.propertyList, prototype) ?? []).map((key) =>
      statedMetadata(SWAGGER.property, prototype, key.slice(1)),
    );
    for (const inner of [
      ...typesIn(properties),
      ...(statedMetadata<unknown[]>(SWAGGER.extraModels, type) ?? []),
    ]) {
      const found = classIn(inner);
      if (found) classes.add(found);
    }
  }
  return classes;
}

export function componentNameOf(type: Type): string {
  return (
    (Reflect.getOwnMetadata(SWAGGER.schema, type) as { name?: string }[] | undefined)?.at(-1)?.name ??
    type.name
  );
}
