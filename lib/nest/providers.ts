import { Injectable, type Type } from '@nestjs/common';
import { ContextIdFactory, ModuleRef, type ModulesContainer } from '@nestjs/core';
import { NEST } from './metadata-keys.js';

type Wrapper = ReturnType<NonNullable<ReturnType<ModulesContainer['get']>>['getProviderByKey']>;

/** A provider found in any module of the app, with access to its instance. */
export class FoundProvider<T extends object = object> {
  constructor(
    readonly type: Type<T>,
    private readonly wrapper: Wrapper,
    private readonly moduleRef: ModuleRef,
  ) {}

  /** Waits until Nest has instantiated the provider. Those of all modules are made at once, in no fixed order. */
  async settled(): Promise<void> {
    await new Promise(setImmediate);
    await this.wrapper.settlementSignal?.asPromise();
  }

  /** The shared instance; `undefined` for a request-scoped or transient provider. */
  get singleton(): T | undefined {
    return this.wrapper.isDependencyTreeStatic() && !this.wrapper.isTransient
      ? (this.wrapper.instance as T)
      : undefined;
  }

  /**
   * The instance for a request. Injecting a request-scoped provider instead would make every controller
   * request-scoped.
   */
  async instanceFor(request: unknown): Promise<T> {
    if (this.singleton) return this.singleton;
    // Resolved in the provider's own module, since another module may use the same token.
    const own = this.wrapper.host?.getProviderByKey<ModuleRef>(ModuleRef).instance;
    const contextId = contextIdOf(this.moduleRef, request);
    return (own ?? this.moduleRef).resolve<T>(this.wrapper.token, contextId, { strict: own !== undefined });
  }

  /**
   * A guard from the provider's `@UseGuards`, as Nest instantiated it in the provider's module or a test overrode
   * it.
   */
  enhancer<E extends object>(type: Type<E>): FoundProvider<E> | undefined {
    const wrapper = this.wrapper.host?.injectables.get(type);
    return wrapper && new FoundProvider(type, wrapper, this.moduleRef);
  }
}

const contextIds = new WeakMap<object, ReturnType<typeof ContextIdFactory.create>>();

/** The id under which request-scoped providers live for a request; shared with Nest for a request-scoped controller. */
export function contextIdOf(
  moduleRef: ModuleRef,
  request: unknown,
): ReturnType<typeof ContextIdFactory.create> {
  if (typeof request !== 'object' || request === null) return ContextIdFactory.create();
  let contextId = contextIds.get(request);
  if (!contextId) {
    contextId = ContextIdFactory.getByRequest(request);
    contextIds.set(request, contextId);
    moduleRef.registerRequestByContextId(request, contextId);
  }
  return contextId;
}

/** Applies `@Injectable()`, unless the class has its own, whose scope must be kept. */
export function ensureInjectable(target: Parameters<ClassDecorator>[0]): void {
  if (!Reflect.hasOwnMetadata(NEST.injectable, target)) Injectable()(target);
}

/** The providers whose class passes a test, each class once. */
export function findProviders<T extends object>(
  modules: ModulesContainer,
  moduleRef: ModuleRef,
  matches: (type: Type<T>) => boolean,
): FoundProvider<T>[] {
  const found = new Map<unknown, FoundProvider<T>>();
  for (const wrapper of [...modules.values()].flatMap(({ providers }) => [...providers.values()])) {
    const type = [
      wrapper.inject ? undefined : wrapper.metatype,
      wrapper.token,
      (wrapper.instance as object | undefined)?.constructor,
    ].find((candidate) => typeof candidate === 'function' && matches(candidate as Type<T>));
    if (type && !wrapper.isAlias && !found.has(type))
      found.set(type, new FoundProvider(type as Type<T>, wrapper, moduleRef));
  }
  return [...found.values()];
}
