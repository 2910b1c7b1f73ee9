import {
  type ArgumentMetadata,
  createParamDecorator,
  type ExecutionContext,
  type PipeTransform,
  type Type,
  ValidationPipe,
} from '@nestjs/common';
import { metadata } from './metadata-keys.js';
import type { Route } from './routes.js';

// The context is wrapped in a function because global pipes see the value first. They would clone an object, socket
// and all, but leave a function alone.
const placeholder = (_data: unknown, context: ExecutionContext) => (): ExecutionContext => context;

const placeholderDecorator = createParamDecorator(placeholder);

/**
 * The index of a parameter that the handler does not have. Nest resolves it like any other, and stores the value at
 * `args[-1]`, which a call does not pass on. So a method's decorator can run where pipes run, without an interceptor.
 */
export const NO_PARAMETER = -1;

/** The `data` of each `ContextParameter`, by which a pipe's metadata shows that the value is a placeholder. */
const ownData = new WeakSet<object>();
let validationPipeSkipsOwnData = false;

/**
 * With `expectedType` and `validateCustomDecorators`, a `ValidationPipe` would check the placeholder against that type.
 * Nest cannot exempt a parameter from a pipe, and a pipe may be made per request, so the class itself learns to skip
 * the kit's parameters. For every other parameter it decides as before.
 */
function exemptFromValidationPipe(data: object): void {
  ownData.add(data);
  if (validationPipeSkipsOwnData) return;
  validationPipeSkipsOwnData = true;
  const prototype = ValidationPipe.prototype as unknown as {
    toValidate: (this: unknown, argument: ArgumentMetadata) => boolean;
  };
  const { toValidate } = prototype;
  prototype.toValidate = function (argument) {
    return !ownData.has(argument.data as unknown as object) && toValidate.call(this, argument);
  };
}

/**
 * A parameter decorator whose pipe gets the execution context, through `contextOf`. Unlike a decorator's factory, a
 * pipe is instantiated per app and can inject.
 */
export function ContextParameter(data: object = {}, ...pipes: Type<PipeTransform>[]): ParameterDecorator {
  exemptFromValidationPipe(data);
  return placeholderDecorator(data, ...pipes);
}

/** The type that the compiler recorded for a parameter. */
export function declaredType(target: object, method: string, index: number): unknown {
  return metadata<unknown[]>('design:paramtypes', target, method)?.[index];
}

/** Records the kit's parameters as `Object`, so that a global ValidationPipe skips them. */
export function hideDeclaredTypes({ prototype, name, arguments: entries }: Route): void {
  const own = Object.values(entries).flatMap(({ factory, index }) => (factory === placeholder ? index : []));
  const types = metadata<unknown[]>('design:paramtypes', prototype, name);
  if (!types || own.length === 0) return;
  const hidden = [...types];
  for (const index of own) hidden[index] = Object;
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
