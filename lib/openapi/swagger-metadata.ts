// @nestjs/swagger has no hook into its documents, so the kit writes the metadata that its decorators write.
// All that this assumes of that metadata is here and in model-classes.ts.
import type { Type } from '@nestjs/common';
import { HEADERS_ARGUMENT, metadata } from '../nest/metadata-keys.js';
import type { Route } from '../nest/routes.js';
import type { JsonObject } from '../schema/json.js';
import type { Parameter } from './operations/parameters.js';
import { ASSUMED_SUCCESS } from './operations/responses.js';

export const SWAGGER = {
  excludeController: 'swagger/apiExcludeController',
  operation: 'swagger/apiOperation',
  parameters: 'swagger/apiParameters',
  headers: 'swagger/apiHeaders',
  responses: 'swagger/apiResponse',
  tags: 'swagger/apiUseTags',
  extraModels: 'swagger/apiExtraModels',
  schema: 'swagger/apiSchema',
  property: 'swagger/apiModelProperties',
  propertyList: 'swagger/apiModelPropertiesArray',
} as const;

/** What the kit documents for one route. */
export interface Operation {
  readonly description?: string;
  /** Further fields of the Operation object, such as `summary`. */
  readonly fields?: JsonObject;
  readonly parameters: Parameter[];
  readonly requestBody?: JsonObject;
  readonly responses: Record<string, JsonObject>;
  /** Replacements for responses that the user's decorators describe, such as their `type` inside the envelope. */
  readonly restated: Record<string, JsonObject>;
  /** The user's classes that `restated` refers to. */
  readonly models: Type[];
}

/** For each metadata value that the kit wrote, the user's value that it replaced. */
const overwritten = new WeakMap<object, unknown>();

/** The metadata of the user's own decorators, even where the kit has since overwritten it. */
export function userMetadata<T>(key: string, target: object, property?: string): T | undefined {
  const value = metadata<object>(key, target, property);
  return (value && overwritten.has(value) ? overwritten.get(value) : value) as T | undefined;
}

/** Does what `@ApiProperty({ type: Object })` does to a property without metadata, and needs no import of it. */
export function declareObjectProperty(prototype: object, property: string): void {
  const listed = new Set(metadata<string[]>(SWAGGER.propertyList, prototype)).add(`:${property}`);
  Reflect.defineMetadata(SWAGGER.propertyList, [...listed], prototype);
  Reflect.defineMetadata(SWAGGER.property, { type: Object, isArray: false }, prototype, property);
  // Only the newer versions read this key.
  Reflect.defineMetadata('swagger/apiModelPropertyExplicitOptions', ['type', 'isArray'], prototype, property);
}

/** A class that @nestjs/swagger lists as a component with this name and schema. */
export function componentModel(name: string, schema: JsonObject): Type {
  class Component {}
  // @nestjs/swagger spreads these options over `{ type: 'object', properties: {} }`, so both keys are unset first.
  Reflect.defineMetadata(
    SWAGGER.schema,
    [{ name, type: undefined, properties: undefined, ...schema }],
    Component,
  );
  return Component;
}

export const sameParameter = (a: Parameter, b: Parameter): boolean =>
  a.in === b.in && (a.in === 'header' ? a.name.toLowerCase() === b.name.toLowerCase() : a.name === b.name);

const hasSchema = (entry: JsonObject): boolean =>
  ['type', 'schema', 'enum', 'content', 'standardSchema'].some((key) => entry[key] !== undefined);
const withoutBlanks = (entry: JsonObject): JsonObject =>
  Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== undefined && value !== ''));

/**
 * Makes a parameter replace what @nestjs/swagger reflects from `@Query('tag') tags: string[]`. The two are merged,
 * so the reflected type must be unset, and version 11 merges two headers only when they are spelt alike.
 */
function replacingReflected(route: Route, parameter: Parameter): Parameter {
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

/** The parameter for a `@JsonSchema` property of a `@Query()` or `@Param()` class. @nestjs/swagger adds the rest. */
export function propertyParameter(
  prototype: object,
  property: string,
  place: string,
  schema: JsonObject,
): Parameter {
  const name = userMetadata<{ name?: string }>(SWAGGER.property, prototype, property)?.name ?? property;
  return { name, in: place, schema: { allOf: [schema] } };
}

/** Whether two controllers share their class-level parameters, headers and responses, which the kit merges with. */
export function haveSameClassMetadata(a: Type, b: Type): boolean {
  return [SWAGGER.parameters, SWAGGER.headers, SWAGGER.responses].every(
    (key) => metadata(key, a) === metadata(key, b),
  );
}

function mergeParameters(route: Route, parameters: Parameter[]): Parameter[] {
  const ours = parameters.map((parameter) => replacingReflected(route, parameter));
  const theirs = userMetadata<Parameter[]>(SWAGGER.parameters, route.handler) ?? [];
  const ofClass = [SWAGGER.parameters, SWAGGER.headers].flatMap(
    (key) => metadata<Parameter[]>(key, route.controller) ?? [],
  );
  const completed = theirs.map((entry) => {
    const own = hasSchema(entry) ? undefined : ours.find((other) => sameParameter(other, entry));
    return own ? { ...own, ...withoutBlanks(entry) } : entry;
  });
  return [
    ...ours.filter((own) => ![...theirs, ...ofClass].some((entry) => sameParameter(own, entry))),
    ...completed,
  ];
}

function mergeResponses(route: Route, { responses: ours, restated }: Operation): Operation['responses'] {
  const theirs = { ...userMetadata<Operation['responses']>(SWAGGER.responses, route.handler), ...restated };
  const ofClass = metadata<Operation['responses']>(SWAGGER.responses, route.controller) ?? {};
  const statesSuccess = Object.keys(theirs).some((status) => /^[23]/.test(status));
  const merged = { ...theirs };
  for (const [status, { [ASSUMED_SUCCESS]: assumed, ...own }] of Object.entries(ours)) {
    const entry = theirs[status] ?? ofClass[status];
    if (entry && !hasSchema(entry) && !entry.example && !entry.examples) {
      const { isArray: _isArray, ...texts } = withoutBlanks(entry);
      merged[status] = { ...own, ...texts };
    } else if (!entry && !(assumed && statesSuccess)) merged[status] = own;
  }
  return merged;
}

/** Writes over the user's metadata, and can put back what was there. */
export class MetadataWriter {
  private readonly undoSteps: (() => void)[] = [];

  /** Overwrites one key. Without a value, restores the user's own metadata. */
  set(key: string, value: object | undefined, target: object, property?: string): void {
    const put = (next: unknown): void => {
      if (next === undefined) Reflect.deleteMetadata(key, target, property!);
      else Reflect.defineMetadata(key, next, target, property!);
    };
    const before: unknown = Reflect.getOwnMetadata(key, target, property!);
    const theirs = userMetadata(key, target, property);
    if (value) overwritten.set(value, theirs);
    else if (before === undefined || before === theirs) return;
    put(value ?? theirs);
    this.undoSteps.unshift(() => put(before));
  }

  /**
   * Documents a route. The user's decorators win, but an entry with a description and no schema gets the kit's
   * schema. `spread` are the parameters that come from `@JsonSchema` properties.
   */
  describe(route: Route, operation: Operation | undefined, spread: Parameter[], models: Type[]): void {
    const { handler } = route;
    const theirs = userMetadata<JsonObject>(SWAGGER.operation, handler);
    const { description, requestBody, fields } = operation ?? {};
    this.set(
      SWAGGER.operation,
      operation && { ...withoutBlanks({ description, requestBody }), ...fields, ...theirs },
      handler,
    );
    this.set(
      SWAGGER.tags,
      userMetadata(SWAGGER.tags, handler) ? undefined : (fields?.tags as object | undefined),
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
            ...(userMetadata<Type[]>(SWAGGER.extraModels, handler) ?? []),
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
    } = withoutBlanks(userMetadata<JsonObject>(SWAGGER.property, prototype, property) ?? {});
    // Given `type: Array` and an `allOf`, @nestjs/swagger adds no type of its own to the schema.
    this.set(SWAGGER.property, { ...theirs, type: Array, allOf: [schema] }, prototype, property);
    const { constructor } = prototype;
    this.set(
      SWAGGER.extraModels,
      [...(userMetadata<Type[]>(SWAGGER.extraModels, constructor) ?? []), ...models],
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
    Reflect.defineMetadata(key, userMetadata(key, inherited), copy);
  Object.defineProperty(route.prototype, route.name, { value: copy, writable: true, configurable: true });
}
