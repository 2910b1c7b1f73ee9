// The only place that reads class-transformer's private metadata.
import { Type } from 'class-transformer';
// @ts-expect-error -- the package ships no types at this path
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';

export interface TypeMetadata {
  readonly typeFunction?: () => unknown;
  readonly reflectedType?: unknown;
  readonly options?: { discriminator?: unknown };
}

type ByClass<T> = Map<unknown, Map<string | undefined, T>> | undefined;

const storage = defaultMetadataStorage as {
  _typeMetadatas: ByClass<TypeMetadata>;
  _transformMetadatas: ByClass<unknown>;
  _exposeMetadatas: ByClass<{ options?: { name?: string } }>;
  _excludeMetadatas: ByClass<unknown>;
};

/** A bundler can give the decorators another copy of the storage than this one, which would then look empty. */
const isSameStorage = ((): boolean => {
  class Probe {}
  Type(() => Probe)(Probe.prototype, 'probe');
  const maps = [storage._transformMetadatas, storage._exposeMetadatas, storage._excludeMetadatas];
  return storage._typeMetadatas?.delete(Probe) === true && maps.every((map) => map instanceof Map);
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
