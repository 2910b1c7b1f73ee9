import { declaredType, NO_PARAMETER } from '../nest/context-parameter.js';
import type { Groups, SchemaName, SkippedPaths, Suggestions } from '../schema/bound/bound-schemas.js';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import type { MapRequestDecorator } from './bound-request.js';
import { mapParameter } from './mapped-parameter.js';
import { type MapRequestOptions, MethodBindings, RequestBinding } from './request-binding.js';

const METHOD_BINDINGS = Symbol('the @MapRequest decorators on a method');

function addToMethod(prototype: object, binding: RequestBinding): void {
  const { method } = binding;
  const own = Reflect.getOwnMetadata(METHOD_BINDINGS, prototype, method) as MethodBindings | undefined;
  // Decorators are applied from the bottom up.
  if (own) return void own.bindings.unshift(binding);
  const first = new MethodBindings(method, [binding]);
  Reflect.defineMetadata(METHOD_BINDINGS, first, prototype, method);
  mapParameter(prototype, first);
}

/**
 * Validates the request against a schema. On a parameter it also makes the argument, and the parameter's type decides
 * how: a `ValidatedRequest`, a class with a static `fromPayload`, or any other class as a DTO. On a method it makes
 * none, and parameters take their values with `@FromQuery` and its like.
 *
 * @param schema A path below `schemasPath`, optionally with a fragment, or a schema value.
 *
 * @example
 * ```ts
 * @Post()
 * create(@MapRequest('create-book.json') { body }: ValidatedRequest<CreateBook>) {
 *   return this.books.add(body);
 * }
 * ```
 */
export function MapRequest<
  Name extends SchemaName,
  Part extends MapRequestOptions['part'] = undefined,
  const Asked extends Groups = undefined,
  // Not `undefined`: the compiler tries the default first where the class is generic, as `ValidatedRequest` is.
  Dto extends MapRequestOptions['dto'] = MapRequestOptions['dto'],
  const Skipped extends SkippedPaths = undefined,
>(
  schema: Name | Suggestions<Name>,
  options?: MapRequestOptions & { part?: Part; validationGroups?: Asked; dto?: Dto; skipTypeCheck?: Skipped },
): MapRequestDecorator<Name, Part, Asked, Dto, Skipped>;
export function MapRequest(schema: string | JsonSchemaValue, options: MapRequestOptions = {}): unknown {
  return (target: object, key: string | symbol | undefined, position?: number | PropertyDescriptor): void => {
    const method = String(key);
    if (typeof position === 'number') {
      const type = declaredType(target, method, position);
      mapParameter(target, new RequestBinding(schema, options, method, position, type));
    } else if (typeof position?.value === 'function' && typeof target !== 'function')
      addToMethod(target, new RequestBinding(schema, options, method, NO_PARAMETER, undefined));
    else throw new TypeError("@MapRequest belongs on a route's handler, or on one of its parameters.");
  };
}
