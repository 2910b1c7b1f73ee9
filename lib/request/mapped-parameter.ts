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
import { contextOf, ContextParameter, required } from '../nest/context-parameter.js';
import { metadata, NEST } from '../nest/metadata-keys.js';
import type { MappedArgument } from './request-binding.js';
import { RequestMapper } from './request-mapper.js';

/**
 * Hands a parameter to its app's mapper. The class is also registered as an exception filter that catches nothing,
 * so that Nest instantiates it even while another app has removed the pipe (direct-arguments.ts).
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
    return this.mapper.argument(contextOf(value), data as unknown as MappedArgument);
  }

  catch(): void {}
}

/** Has Nest ask the app's `RequestMapper` for an argument of one of this prototype's handlers. */
export function mapParameter(prototype: object, argument: MappedArgument): void {
  ContextParameter(argument, MapRequestPipe)(prototype, argument.method, argument.index);
  if (!metadata<unknown[]>(NEST.filters, prototype.constructor)?.includes(MapRequestPipe))
    UseFilters(MapRequestPipe)(prototype.constructor);
}
