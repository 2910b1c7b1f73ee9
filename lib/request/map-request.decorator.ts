import {
  type ArgumentMetadata,
  Catch,
  type ExceptionFilter,
  Inject,
  Injectable,
  type OnModuleInit,
  Optional,
  type PipeTransform,
  UseFilters,
} from '@nestjs/common';
import { contextOf, ContextParameter, declaredType, required } from '../nest/context-parameter.js';
import { metadata, NEST } from '../nest/metadata-keys.js';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import { type MapRequestOptions, RequestBinding } from './request-binding.js';
import { RequestMapper } from './request-mapper.js';

/**
 * Hands a `@MapRequest` parameter to its app's mapper. The class is also registered as an exception filter that
 * catches nothing, so that Nest instantiates it even while another app has removed the pipe (direct-arguments.ts).
 */
@Catch(class Nothing {})
@Injectable()
class MapRequestPipe implements PipeTransform, ExceptionFilter, OnModuleInit {
  constructor(@Optional() @Inject(RequestMapper) private readonly mapper: RequestMapper) {}

  /** The module is demanded here and not in the constructor, since a unit test builds the controller without the module, and starts no app. */
  onModuleInit(): void {
    required(this.mapper, '@MapRequest');
  }

  transform(value: unknown, { data }: ArgumentMetadata): unknown {
    return this.mapper.argument(contextOf(value), data as unknown as RequestBinding);
  }

  catch(): void {}
}

/**
 * Validates the request against a schema and makes the argument from it. The parameter's type decides how:
 * a `ValidatedRequest`, a class with a static `fromPayload`, or any other class as a DTO.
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
export function MapRequest(
  schema: string | JsonSchemaValue,
  options: MapRequestOptions = {},
): ParameterDecorator {
  return (target, key, index) => {
    const method = String(key);
    const binding = new RequestBinding(schema, options, method, index, declaredType(target, method, index));
    ContextParameter(binding, MapRequestPipe)(target, method, index);
    if (!metadata<unknown[]>(NEST.filters, target.constructor)?.includes(MapRequestPipe))
      UseFilters(MapRequestPipe)(target.constructor);
  };
}
