import { Scope, type Type } from '@nestjs/common';
import type { ModuleRef, ModulesContainer } from '@nestjs/core';
import { metadata, NEST } from './metadata-keys.js';
import { contextIdOf, findProviders, type FoundProvider } from './providers.js';

/**
 * The instances of classes that options and decorators name, such as filters and guards. Where a module provides the
 * class, that provider is used. Any other class is instantiated here, with what the given module can inject.
 */
export class ClassInstances {
  private readonly providers = new Map<Type<object>, FoundProvider>();
  private readonly singletons = new Map<Type<object>, object>();
  private prepared: Promise<void> | undefined;

  constructor(
    private readonly types: readonly Type<object>[],
    private readonly modules: ModulesContainer,
    private readonly moduleRef: ModuleRef,
  ) {}

  /** Instantiates the singletons, once. `get` works only after this has finished. */
  ready(): Promise<void> {
    return (this.prepared ??= this.prepare());
  }

  get<T extends object>(type: Type<T>): T {
    const instance = this.singletons.get(type);
    if (!instance)
      throw new Error(
        `${type.name} must be a singleton: it is called synchronously, with no request at hand.`,
      );
    return instance as T;
  }

  async resolve<T extends object>(type: Type<T>, request: unknown): Promise<T> {
    await this.ready();
    const instance = this.singletons.get(type) ?? this.providers.get(type)?.instanceFor(request);
    return (instance ?? this.moduleRef.create(type, contextIdOf(this.moduleRef, request))) as T;
  }

  private async prepare(): Promise<void> {
    for (const type of new Set(this.types)) {
      const [provider] = findProviders(this.modules, this.moduleRef, (candidate) => candidate === type);
      if (provider) {
        await provider.settled();
        this.providers.set(type, provider);
      }
      const singleton = provider ? provider.singleton : await this.create(type);
      if (singleton) this.singletons.set(type, singleton);
    }
  }

  /** Makes a class that no module provides, unless it needs a request. */
  private async create(type: Type<object>): Promise<object | undefined> {
    if (this.needsRequest(type)) return undefined;
    try {
      return await this.moduleRef.create(type);
    } catch (cause) {
      const remedy = 'Add it to the providers of a module that can inject what it needs.';
      throw new Error(`${type.name} could not be made. ${remedy}\n${(cause as Error).message}`, { cause });
    }
  }

  private needsRequest(type: Type<object>): boolean {
    const scope = metadata<{ scope?: Scope }>(NEST.scope, type)?.scope;
    const tokens = [...(metadata<unknown[]>('design:paramtypes', type) ?? [])];
    for (const { index, param } of metadata<{ index: number; param: unknown }[]>(NEST.injected, type) ?? [])
      tokens[index] = param;
    const scoped = [...this.modules.values()].some(({ providers }) =>
      tokens.some((token) => providers.get(token as Type)?.isDependencyTreeStatic() === false),
    );
    return scope === Scope.REQUEST || scoped;
  }
}
