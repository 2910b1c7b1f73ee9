import { type ArgumentMetadata, Inject, Injectable, Optional, type PipeTransform } from '@nestjs/common';
import { contextOf, ContextParameter, declaredType, required } from '../nest/context-parameter.js';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import { type MapRequestOptions, RequestBinding } from './request-binding.js';
import { RequestMapper } from './request-mapper.js';

@Injectable()
class MapRequestPipe implements PipeTransform {
  private readonly mapper: RequestMapper;

  constructor(@Optional() @Inject(RequestMapper) mapper?: RequestMapper) {
    this.mapper = required(mapper, '@MapRequest');
  }

  transform(value: unknown, { data }: ArgumentMetadata): unknown {
    return this.mapper.argument(contextOf(value), data as unknown as RequestBinding);
  }
}

/**
 * Validates the request against a schema and makes the argument from it. The parameter's type decides how:
 * a `ValidatedRequest`, a class with a static `fromPayload`, or any other class as a DTO.
 *
 * @param schema A path below `schemasPath`, optionally with a fragment, or a schema value.
 */
export function MapRequest(
  schema: string | JsonSchemaValue,
  options: MapRequestOptions = {},
): ParameterDecorator {
  return (target, key, index) => {
    const method = String(key);
    const binding = new RequestBinding(schema, options, method, index, declaredType(target, method, index));
    ContextParameter(binding, MapRequestPipe)(target, method, index);
  };
}
