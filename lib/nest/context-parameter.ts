import { createParamDecorator, type ExecutionContext, type PipeTransform, type Type } from '@nestjs/common';
import { metadata } from './metadata-keys.js';

// Global pipes see the value first. They would clone an object, socket and all, but leave a function alone.
export const ContextParameter = createParamDecorator(
  (_data: unknown, context: ExecutionContext) => () => context,
);

/** The type that the compiler recorded for a parameter. */
export function declaredType(target: object, method: string, index: number): unknown {
  return metadata<unknown[]>('design:paramtypes', target, method)?.[index];
}

/** With its class hidden, a global ValidationPipe passes a parameter by, however it is configured. */
export function hideDeclaredType(target: object, method: string, index: number): void {
  const types = metadata<unknown[]>('design:paramtypes', target, method);
  if (types && index < types.length)
    Reflect.defineMetadata('design:paramtypes', types.with(index, Object), target, method);
}

/** Fills a parameter through a pipe, which each app makes for itself and which can ask `contextOf` for the request. */
export function fillByPipe(
  pipe: Type<PipeTransform>,
  data: object,
  target: object,
  method: string,
  index: number,
): void {
  hideDeclaredType(target, method, index);
  ContextParameter(data, pipe)(target, method, index);
}

export function contextOf(value: unknown): ExecutionContext {
  if (typeof value === 'function') return (value as () => ExecutionContext)();
  throw new Error(
    "A pipe replaced the value of one of nestjs-api-kit's parameters. Have it return values of metadata.type 'custom' unchanged.",
  );
}

/** For a pipe whose module is missing: Nest's own message would name a class that the user never heard of. */
export function required<T>(dependency: T | undefined, feature: string): T {
  if (dependency) return dependency;
  throw new Error(
    `${feature} needs ApiKitModule. Add ApiKitModule.forRoot() to the imports of your root module.`,
  );
}
