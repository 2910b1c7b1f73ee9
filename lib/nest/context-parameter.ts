import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { metadata } from './metadata-keys.js';
import type { Route } from './routes.js';

// The context is wrapped in a function because global pipes see the value first. They would clone an object, socket
// and all, but leave a function alone.
const placeholder = (_data: unknown, context: ExecutionContext) => (): ExecutionContext => context;

/**
 * A parameter decorator whose pipe gets the execution context, through `contextOf`. Unlike a decorator's factory, a
 * pipe is instantiated per app and can inject.
 */
export const ContextParameter = createParamDecorator(placeholder);

/** The type that the compiler recorded for a parameter. */
export function declaredType(target: object, method: string, index: number): unknown {
  return metadata<unknown[]>('design:paramtypes', target, method)?.[index];
}

/** Records the kit's parameters as `Object`, so that a global ValidationPipe skips them. */
export function hideDeclaredTypes({ prototype, name, arguments: entries }: Route): void {
  const own = Object.values(entries).flatMap(({ factory, index }) => (factory === placeholder ? index : []));
  const types = metadata<unknown[]>('design:paramtypes', prototype, name);
  if (!types || own.length === 0) return;
  const hidden = types.map((type, index) => (own.includes(index) ? Object : type));
  Reflect.defineMetadata('design:paramtypes', hidden, prototype, name);
}

/** The execution context inside the value of a `ContextParameter`. */
export function contextOf(value: unknown): ExecutionContext {
  if (typeof value === 'function') return (value as () => ExecutionContext)();
  throw new Error(
    "A pipe replaced the value of one of nestjs-api-kit's parameters. Have it return values of metadata.type 'custom' unchanged.",
  );
}

/** Throws if a provider of `ApiKitModule` is missing. Nest's own message would name a class that users never see. */
export function required<T>(dependency: T | undefined, feature: string): T {
  if (dependency) return dependency;
  throw new Error(
    `${feature} needs ApiKitModule. Add ApiKitModule.forRoot() to the imports of your root module.`,
  );
}
