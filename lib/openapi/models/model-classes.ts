import type { Type } from '@nestjs/common';
import { BODY_ARGUMENT, metadata, PARAM_ARGUMENT, QUERY_ARGUMENT } from '../../nest/metadata-keys.js';
import type { Route } from '../../nest/routes.js';
import { isList, isObject } from '../../schema/json.js';
import { userMetadata, SWAGGER } from '../swagger-metadata.js';

interface PluginModel {
  _OPENAPI_METADATA_FACTORY?(): object;
}

const BUILT_IN = new Set<unknown>([Object, Array, String, Number, Boolean, Date, BigInt, Function, Promise]);

/** The class that the `type` of a decorator's options names, which may be lazy or in a list. */
export function classIn(type: unknown): Type | undefined {
  if (isList(type)) return classIn(type[0]);
  if (typeof type !== 'function' || BUILT_IN.has(type)) return undefined;
  // The function in `{ type: () => Book }` is named after its key, which tells it from a class.
  if (type.name !== 'type') return type.prototype ? (type as Type) : undefined;
  try {
    return classIn((type as () => unknown)());
  } catch {
    // This runs at boot. A type that cannot be loaded is for `createDocument` to report, if it is ever called.
    return undefined;
  }
}

/** The options of a class's properties, from its decorators and from the swagger CLI plugin. */
export function propertiesOf(type: Type): [name: string, options: unknown][] {
  const prototype = type.prototype as object;
  // @nestjs/swagger lists each property as ":name".
  const properties = (metadata<string[]>(SWAGGER.propertyList, prototype) ?? []).map(
    (key): [string, unknown] => [key.slice(1), userMetadata(SWAGGER.property, prototype, key.slice(1))],
  );
  for (let owner: unknown = type; owner; owner = Object.getPrototypeOf(owner))
    properties.push(...Object.entries((owner as PluginModel)._OPENAPI_METADATA_FACTORY?.() ?? {}));
  return properties;
}

const typesIn = (entries: unknown): unknown[] =>
  Object.values(entries ?? {}).map((entry) => (isObject(entry) ? entry.type : undefined));

/** The user's classes that @nestjs/swagger will make components of, as far as the routes tell. */
export function modelClasses(routes: readonly Route[], extra: readonly unknown[] = []): Set<Type> {
  const named = routes.flatMap((route) => {
    const parameterTypes = metadata<unknown[]>('design:paramtypes', route.prototype, route.name) ?? [];
    const reflected = Object.entries(route.arguments).map(([key, { index }]) =>
      [BODY_ARGUMENT, QUERY_ARGUMENT, PARAM_ARGUMENT].some((kind) => kind.test(key))
        ? parameterTypes[index]
        : undefined,
    );
    const decorated = [route.handler, route.controller].flatMap((target) => [
      ...typesIn(userMetadata(SWAGGER.responses, target)),
      ...typesIn(userMetadata(SWAGGER.parameters, target)),
      ...(userMetadata<unknown[]>(SWAGGER.extraModels, target) ?? []),
    ]);
    return [...reflected, ...decorated];
  });
  const classes = new Set([...named, ...extra].flatMap((type) => classIn(type) ?? []));
  for (const type of classes) {
    for (const inner of [
      ...typesIn(propertiesOf(type).map(([, options]) => options)),
      ...(userMetadata<unknown[]>(SWAGGER.extraModels, type) ?? []),
    ]) {
      const found = classIn(inner);
      if (found) classes.add(found);
    }
  }
  return classes;
}

/** The classes of `@Query()` and `@Param()`, whose properties become parameters and which get no component. */
export function spreadClasses(route: Route): { place: string; type: Type }[] {
  const parameterTypes = metadata<unknown[]>('design:paramtypes', route.prototype, route.name) ?? [];
  return Object.entries(route.arguments).flatMap(([key, { index, data }]) => {
    const isQuery = QUERY_ARGUMENT.test(key);
    const takesWholePart = (isQuery || PARAM_ARGUMENT.test(key)) && !data;
    const type = takesWholePart ? classIn(parameterTypes[index]) : undefined;
    return type ? { place: isQuery ? 'query' : 'path', type } : [];
  });
}

/** The name that @nestjs/swagger gives a class: that of its `@ApiSchema`, else its own. */
export function componentNameOf(type: Type): string {
  return (
    (Reflect.getOwnMetadata(SWAGGER.schema, type) as { name?: string }[] | undefined)?.at(-1)?.name ??
    type.name
  );
}
