import { Injectable } from '@nestjs/common';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import type { AdapterRequest } from '../validation/validation.options.js';

const METHOD = Symbol('API method');

/** What a method is told beside its parameter. */
export interface MethodContext {
  readonly request: AdapterRequest;
}

/** A method of the single endpoint. What `handle` gives becomes `data`. */
export interface ApiMethod<Parameter = unknown, Result = unknown> {
  handle(parameter: Parameter, context: MethodContext): Result | Promise<Result>;
}

/** A method that a `MethodProvider` lists. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each method's schema decides its parameter
export interface MethodDefinition extends ApiMethod<any> {
  readonly name: string;
  /** A path or a value, with the properties `parameter` and optionally `response`. */
  readonly schema: string | JsonSchemaValue;
}

/** Lists further methods, once, at boot. */
export interface MethodProvider {
  list(): Iterable<MethodDefinition> | Promise<Iterable<MethodDefinition>>;
}

/** Makes a provider a method. Its schema has the properties `parameter` and optionally `response`. */
export function ApiMethod(name: string, schema: string | JsonSchemaValue): ClassDecorator {
  return (target) => {
    Reflect.defineMetadata(METHOD, { name, schema }, target);
    if (!Reflect.hasOwnMetadata('__injectable__', target)) Injectable()(target);
  };
}

export function methodOf(type: object): Omit<MethodDefinition, 'handle'> | undefined {
  return Reflect.getOwnMetadata(METHOD, type) as Omit<MethodDefinition, 'handle'> | undefined;
}
