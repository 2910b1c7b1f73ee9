import { ensureInjectable } from '../nest/providers.js';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import type { AdapterRequest } from '../validation/validation.options.js';

const METHOD = Symbol('API method');

/** What a method is told beside its parameter. */
export interface MethodContext {
  /** The request of Express or Fastify that carries the call. */
  readonly request: AdapterRequest;
}

/** A method of the single endpoint. What `handle` gives becomes `data`. */
export interface ApiMethod<Parameter = unknown, Result = unknown> {
  /** Runs the method, with a parameter that has passed validation. */
  handle(parameter: Parameter, context: MethodContext): Result | Promise<Result>;
}

/** A method that a `MethodProvider` lists. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each method's schema decides its parameter
export interface MethodDefinition extends ApiMethod<any> {
  /** What a client sends as `method` to call this method. */
  readonly name: string;
  /** A path or a value, with the properties `parameter` and optionally `response`. */
  readonly schema: string | JsonSchemaValue;
}

/** Lists further methods, once, at boot. */
export interface MethodProvider {
  /** Gives the methods to serve beside those of `@ApiMethod` classes. */
  list(): Iterable<MethodDefinition> | Promise<Iterable<MethodDefinition>>;
}

/**
 * Serves a provider as the method with this name. The schema has the properties `parameter` and optionally
 * `response`.
 *
 * @example
 * ```ts
 * @ApiMethod('add', 'add.json')
 * class AddMethod implements ApiMethod {
 *   handle({ a, b }: { a: number; b: number }) { return a + b; }
 * }
 * ```
 */
export function ApiMethod(name: string, schema: string | JsonSchemaValue): ClassDecorator {
  return (target) => {
    Reflect.defineMetadata(METHOD, { name, schema }, target);
    ensureInjectable(target);
  };
}

/** The arguments of a class's own `@ApiMethod`, if it has that decorator. */
export function methodOf(type: object): Omit<MethodDefinition, 'handle'> | undefined {
  return Reflect.getOwnMetadata(METHOD, type) as Omit<MethodDefinition, 'handle'> | undefined;
}
