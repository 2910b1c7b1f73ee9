// @nestjs/swagger has no hook into its documents, so the kit writes the metadata that its decorators write.
// All that this assumes of that metadata is here and in model-classes.ts.
import type { Type } from '@nestjs/common';
import { HEADERS_ARGUMENT, metadata } from '../nest/metadata-keys.js';
import type { Route } from '../nest/routes.js';
import type { JsonObject } from '../schema/json.js';
import type { Parameter } from './operations/parameters.js';
import { PLAIN_SUCCESS } from './operations/responses.js';

export const SWAGGER = {
  operation: 'swagger/apiOperation',
  parameters: 'swagger/apiParameters',
  headers: 'swagger/apiHeaders',
  responses: 'swagger/apiResponse',
  extraModels: 'swagger/apiExtraModels',
  schema: 'swagger/apiSchema',
  property: 'swagger/apiModelProperties',
  propertyList: 'swagger/apiModelPropertiesArray',
} as const;

export interface Operation {
  readonly description?: string;
  readonly parameters: Parameter[];
  readonly requestBody?: JsonObject;
  readonly responses: Record<string, JsonObject>;
  /** What stands in for responses that the user stated, and the user's classes that it refers to. */
  readonly restated: Record<string, JsonObject>;
  readonly models: Type[];
}

/** For each value that the kit wrote, what the user's decorators had left in its place. */
const stated = new WeakMap<object, unknown>();

/** The metadata as the user stated it, whatever the kit has written over it since. */
export function statedMetadata<T>(key: string, target: object, property?: string): T | undefined {
  const value = metadata<object>(key, target, property);
  return (value && stated.has(value) ? stated.get(value) : value) as T | undefined;
}

/** A class that @nestjs/swagger lists as a component with this name and schema. */
export function componentModel(name: string, schema: JsonObject): Type {
  class Component {}
  // It spreads these options over `{ type: 'object', properties: {} }`.
  Reflect.defineMetadata(
    SWAGGER.schema,
    [{ name, type: undefined, properties: undefined, ...schema }],
    Component,
  );
  return Component;
}

const sameParameter = (a: Parameter, b: Parameter): boolean =>
  a.in === b.in && (a.in === 'header' ? a.name.toLowerCase() === b.name.toLowerCase() : a.name === b.name);

const statesShape = (entry: JsonObject): boolean =>
  ['type', 'schema', 'enum', 'content', 'standardSchema'].some((key) => entry[key] !== undefined);
const defined = (entry: JsonObject): JsonObject =>
  Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== undefined && value !== ''));

/**
 * @nestjs/swagger lays a parameter over the one that it reflects from `@Query('tag') tags: string[]`. The
 * reflected type would outlive that and win, and version 11 pairs two headers only when they are spelt alike.
 */
function overReflected(route: Route, parameter: Parameter): Parameter {
  const spelling = Object.entries(route.arguments)
    .flatMap(([key, { data }]) => (HEADERS_ARGUMENT.test(key) && typeof data === 'string' ? data : []))
    .find((name) => sameParameter(parameter, { in: 'header', name }));
  return {
    ...parameter,
    name: spelling ?? parameter.name,
    type: undefined,
    isArray: undefined,
    allOf: undefined,
  };
}

/** The parameter that a property of a `@Query()` or `@Param()` class becomes. The rest of it is reflected. */
export function propertyParameter(
  prototype: object,
  property: string,
  place: string,
  schema: JsonObject,
): Parameter {
  const name = statedMetadata<{ name?: string }>(SWAGGER.property, prototype, property)?.name ?? property;
  return { name, in: place, schema: { allOf: [schema] } };
}

/** Whether the user states the same on two controllers, as far as that shapes what the kit writes for a handler. */
export function stateAlike(a: Type, b: Type): boolean {
  return [SWAGGER.parameters, SWAGGER.headers, SWAGGER.responses].every(
    (key) => metadata(key, a) === metadata(key, b),
  );
}

function mergeParameters(route: Route, parameters: Parameter[]): Parameter[] {
  const ours = parameters.map((parameter) => overReflected(route, parameter));
  const theirs = statedMetadata<Parameter[]>(SWAGGER.parameters, route.handler) ?? [];
  const ofClass = [SWAGGER.parameters, SWAGGER.headers].flatMap(
    (key) => metadata<Parameter[]>(key, route.controller) ?? [],
  );
  const completed = theirs.map((entry) => {
    const own = statesShape(entry) ? undefined : ours.find((other) => sameParameter(other, entry));
    return own ? { ...own, ...defined(entry) } : entry;
  });
  return [
    ...ours.filter((own) => ![...theirs, ...ofClass].some((entry) => sameParameter(own, entry))),
    ...completed,
  ];
}

function mergeResponses(route: Route, { responses: ours, restated }: Operation): Operation['responses'] {
  const theirs = { ...statedMetadata<Operation['responses']>(SWAGGER.responses, route.handler), ...restated };
  const ofClass = metadata<Operation['responses']>(SWAGGER.responses, route.controller) ?? {};
  const statesSuccess = Object.keys(theirs).some((status) => /^[23]/.test(status));
  const merged = { ...theirs };
  for (const [status, { [PLAIN_SUCCESS]: plain, ...own }] of Object.entries(ours)) {
    const entry = theirs[status] ?? ofClass[status];
    if (entry && !statesShape(entry) && !entry.example && !entry.examples) {
      const { isArray: _isArray, ...words } = defined(entry);
      merged[status] = { ...own, ...words };
    } else if (!entry && !(plain && statesSuccess)) merged[status] = own;
  }
  return merged;
}

/** Writes over the user's metadata, and can put back what was there. */
export class MetadataWriter {
  private readonly undoSteps: (() => void)[] = [];

  /** Without a value, only the user's own metadata is left. */
  set(key: string, value: object | undefined, target: object, property?: string): void {
    const put = (next: unknown): void =>
      next === undefined
        ? void Reflect.deleteMetadata(key, target, property!)
        : Reflect.defineMetadata(key, next, target, property!);
    const before: unknown = Reflect.getOwnMetadata(key, target, property!);
    const theirs = statedMetadata(key, target, property);
    if (value) stated.set(value, theirs);
    else if (before === undefined || before === theirs) return;
    put(value ?? theirs);
    this.undoSteps.unshift(() => put(before));
  }

  /**
   * What the user states wins; an entry of theirs with words but no shape gets the kit's shape. `spread` are
   * the parameters that come from `@JsonSchema` properties.
   */
  describe(route: Route, operation: Operation | undefined, spread: Parameter[], models: Type[]): void {
    const { handler } = route;
    const theirs = statedMetadata<JsonObject>(SWAGGER.operation, handler);
    const { description, requestBody } = operation ?? {};
    this.set(
      SWAGGER.operation,
      operation && { ...defined({ description, requestBody }), ...theirs },
      handler,
    );
    const own = operation?.parameters ?? [];
    const parameters = [
      ...own,
      ...spread.filter((entry) => !own.some((other) => sameParameter(other, entry))),
    ];
    const described = operation !== undefined || spread.length > 0;
    this.set(SWAGGER.parameters, described ? mergeParameters(route, parameters) : undefined, handler);
    this.set(SWAGGER.responses, operation && mergeResponses(route, operation), handler);
    this.set(
      SWAGGER.extraModels,
      described
        ? [
            ...(statedMetadata<Type[]>(SWAGGER.extraModels, handler) ?? []),
            ...(operation?.models ?? []),
            ...models,
          ]
        : undefined,
      handler,
    );
  }

  describeProperty(prototype: object, property: string, schema: JsonObject, models: Type[]): void {
    const {
      type: _type,
      isArray: _isArray,
      ...theirs
    } = defined(statedMetadata<JsonObject>(SWAGGER.property, prototype, property) ?? {});
    // With this type and a combinator, @nestjs/swagger adds no type of its own.
    this.set(SWAGGER.property, { ...theirs, type: Array, allOf: [schema] }, prototype, property);
    const { constructor } = prototype;
    this.set(
      SWAGGER.extraModels,
      [...(statedMetadata<Type[]>(SWAGGER.extraModels, constructor) ?? []), ...models],
      constructor,
    );
  }

  undo(): void {
    for (const step of this.undoSteps) step();
  }
}

/** Gives a controller its own copy of an inherited handler, since the metadata of a handler is on the function. */
export function unshareHandler(route: Route): void {
  const inherited = route.handler;
  if (Object.hasOwn(route.prototype, route.name)) return;
  const copy = function (this: unknown, ...args: unknown[]): unknown {
    return inherited.apply(this, args);
  };
  Object.defineProperty(copy, 'name', { value: inherited.name });
  for (const key of Reflect.getMetadataKeys(inherited) as string[])
    Reflect.defineMetadata(key, statedMetadata(key, inherited), copy);
  Object.defineProperty(route.prototype, route.name, { value: copy, writable: true, configurable: true });
}
