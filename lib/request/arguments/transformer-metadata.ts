// The only place that reads class-transformer's private metadata.
import {
  type ClassTransformOptions,
  Exclude,
  Expose,
  plainToInstance,
  Transform,
  TransformationType,
  type TransformFnParams,
  Type,
  type TypeHelpOptions,
  type TypeOptions,
} from 'class-transformer';
// @ts-expect-error -- the package ships no types at this path
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import type { JsonObject } from '../../schema/json.js';

export interface TypeMetadata {
  readonly typeFunction?: (help: TypeHelpOptions) => unknown;
  readonly reflectedType?: unknown;
  readonly options?: TypeOptions;
}

interface ExposeMetadata {
  readonly propertyName: string;
  readonly options?: { name?: string; groups?: string[] };
}

interface TransformMetadata {
  readonly transformFn: (params: TransformFnParams) => unknown;
  readonly options?: { groups?: string[] };
}

/** The decorators of one property. */
export interface PropertyRules {
  readonly type: TypeMetadata | undefined;
  /** Runs all its `@Transform` functions. `source` is what they know as `obj`. */
  readonly transform: ((value: unknown, source: JsonObject) => unknown) | undefined;
}

/** What the decorators of a class mean to `plainToInstance` with its default options. */
export interface ClassRules {
  /** Set by `@Exclude()` on the class. */
  readonly takesOnlyExposed: boolean;
  /** The keys that are read even where the data lacks them. */
  readonly exposedKeys: readonly string[];
  /** The keys that are never read. */
  readonly excludedKeys: ReadonlySet<string>;
  /** The property that each `@Expose({ name })` fills, by that name. */
  readonly renamed: ReadonlyMap<string, string>;
  readonly properties: ReadonlyMap<string, PropertyRules>;
}

type ByClass<T> = Map<unknown, Map<string | undefined, T>> | undefined;

interface Storage {
  _typeMetadatas: ByClass<TypeMetadata>;
  _transformMetadatas: ByClass<unknown>;
  _exposeMetadatas: ByClass<ExposeMetadata>;
  _excludeMetadatas: ByClass<unknown>;
  getStrategy(type: unknown): string;
  getExposedMetadatas(type: unknown): ExposeMetadata[];
  getExposedProperties(type: unknown, direction: TransformationType): string[];
  getExcludedProperties(type: unknown, direction: TransformationType): string[];
  findExposeMetadata(type: unknown, property: string): ExposeMetadata | undefined;
  findTypeMetadata(type: unknown, property: string): TypeMetadata | undefined;
  findTransformMetadatas(type: unknown, property: string, direction: TransformationType): TransformMetadata[];
}

/** The map in which a decorator records its classes, found by watching it record one. */
function mapWrittenBy<T>(decorator: PropertyDecorator): ByClass<T> {
  class Probe {}
  const maps: ByClass<T>[] = [];
  const set = Reflect.get(Map.prototype, 'set');
  Reflect.set(Map.prototype, 'set', function (this: NonNullable<ByClass<T>>, key: unknown, value: unknown) {
    if (key === Probe) maps.push(this);
    return set.call(this, key, value);
  });
  try {
    decorator(Probe.prototype, 'probe');
  } finally {
    Reflect.set(Map.prototype, 'set', set);
  }
  maps[0]?.delete(Probe);
  return maps[0];
}

function isWrittenByDecorators(storage: Storage): boolean {
  class Probe {}
  Type(() => Probe)(Probe.prototype, 'probe');
  const maps = [storage._transformMetadatas, storage._exposeMetadatas, storage._excludeMetadatas];
  return storage._typeMetadatas?.delete(Probe) === true && maps.every((map) => map instanceof Map);
}

/**
 * A bundler that prefers the package's ES build gives the decorators another copy of the storage than the imported
 * one. No import leads to that copy in Node and in a bundle alike, so a new storage is put over its maps.
 */
const storage = ((imported: Storage): Storage =>
  isWrittenByDecorators(imported)
    ? imported
    : Object.assign(new (imported.constructor as new () => Storage)(), {
        _typeMetadatas: mapWrittenBy(Type(() => Object)),
        _transformMetadatas: mapWrittenBy(Transform(() => undefined)),
        _exposeMetadatas: mapWrittenBy(Expose()),
        _excludeMetadatas: mapWrittenBy(Exclude()),
      }))(defaultMetadataStorage as Storage);

/** Whether the decorators' storage was found. Otherwise every class looks as if it had no decorator. */
export const isSameStorage = isWrittenByDecorators(storage);

const TO_CLASS = TransformationType.PLAIN_TO_CLASS;

/** The `options` that a `@Transform` function gets, which the package does not export. */
const defaultOptions = ((): ClassTransformOptions => {
  class Probe {
    declare probe: ClassTransformOptions;
  }
  Transform(({ options }) => options)(Probe.prototype, 'probe');
  return plainToInstance(Probe, { probe: null }).probe;
})();

/** The entries of a class and its ancestors, the nearest last. */
function inherited<T>(byClass: ByClass<T>, type: unknown): [string | undefined, T][] {
  return typeof type === 'function'
    ? [...inherited(byClass, Object.getPrototypeOf(type)), ...(byClass?.get(type) ?? [])]
    : [];
}

/** The `@Type` of each property, or `undefined` where the class uses any other decorator of class-transformer. */
export function onlyTypes(type: unknown): Map<string | undefined, TypeMetadata> | undefined {
  const others = [storage._transformMetadatas, storage._exposeMetadatas, storage._excludeMetadatas];
  return isSameStorage && others.every((byClass) => inherited(byClass, type).length === 0)
    ? new Map(inherited(storage._typeMetadatas, type))
    : undefined;
}

/** The names under which `@Expose({ name })` reads properties. */
export function exposedNames(type: unknown): Map<string, string> {
  return new Map(
    inherited(storage._exposeMetadatas, type).flatMap(([property, { options }]) =>
      property && options?.name ? [[property, options.name]] : [],
    ),
  );
}

/** No group is ever asked for, so what belongs to one does not apply. */
const isInGroup = (entry: ExposeMetadata | TransformMetadata | undefined): boolean =>
  Boolean(entry?.options?.groups?.length);

function propertyRules(type: unknown, key: string): PropertyRules {
  const steps = storage.findTransformMetadatas(type, key, TO_CLASS).filter((step) => !isInGroup(step));
  const transform = (first: unknown, obj: JsonObject): unknown =>
    steps.reduce(
      (value, step) => step.transformFn({ value, key, obj, type: TO_CLASS, options: defaultOptions }),
      first,
    );
  return { type: storage.findTypeMetadata(type, key), transform: steps.length > 0 ? transform : undefined };
}

/** Reads the decorators of a class and its ancestors. It sees none unless `isSameStorage`. */
export function classRules(type: unknown): ClassRules {
  const exposeOf = (property: string): ExposeMetadata | undefined =>
    storage.findExposeMetadata(type, property);
  const exposes = storage.getExposedMetadatas(type);
  const renamed = new Map<string, string>();
  for (const { propertyName, options } of exposes)
    if (options?.name !== undefined && !renamed.has(options.name)) renamed.set(options.name, propertyName);
  const decorated = [
    ...inherited(storage._typeMetadatas, type),
    ...inherited(storage._transformMetadatas, type),
  ];
  return {
    takesOnlyExposed: storage.getStrategy(type) === 'excludeAll',
    exposedKeys: storage
      .getExposedProperties(type, TO_CLASS)
      .map((property) => exposeOf(property)?.options?.name || property),
    excludedKeys: new Set([
      ...storage.getExcludedProperties(type, TO_CLASS),
      ...exposes.map(({ propertyName }) => propertyName).filter((name) => isInGroup(exposeOf(name))),
    ]),
    renamed,
    properties: new Map(decorated.map(([name]) => [name!, propertyRules(type, name!)])),
  };
}
