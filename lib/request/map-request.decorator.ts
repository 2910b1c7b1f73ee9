import {
  Catch,
  createParamDecorator,
  type ExceptionFilter,
  Inject,
  Optional,
  UseFilters,
} from '@nestjs/common';
import { declaredType, hideDeclaredType, required } from '../nest/context-parameter.js';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import { type MapRequestOptions, RequestBinding } from './request-binding.js';
import { mapArgument, RequestMapper } from './request-mapper.js';

// No pipe: on Nest 12, a parameter with none is resolved without a single promise.
const mapped = createParamDecorator<RequestBinding>(mapArgument);

/** Never catches anything. Nest makes it at boot, which is the one chance to notice that the module is missing. */
@Catch(class Nothing {})
class NeedsApiKitModule implements ExceptionFilter {
  constructor(@Optional() @Inject(RequestMapper) mapper?: RequestMapper) {
    required(mapper, '@MapRequest');
  }

  catch(): void {}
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
    mapped(new RequestBinding(schema, options, method, index, declaredType(target, method, index)))(
      target,
      method,
      index,
    );
    hideDeclaredType(target, method, index);
    UseFilters(NeedsApiKitModule)(target, method, Object.getOwnPropertyDescriptor(target, method)!);
  };
}
