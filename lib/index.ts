export {
  Conflict,
  DomainError,
  Forbidden,
  InvalidValue,
  Marked,
  NotFound,
  Unauthenticated,
} from './markers/index.js';

export { ApiKitModule } from './module/api-kit.module.js';
export type { ApiKitAsyncOptions, ApiKitOptions, ApiKitOptionsFactory } from './module/api-kit.options.js';

export { ApiExceptionFilter } from './errors/api-exception.filter.js';
export { ApiException } from './errors/api.exception.js';
export type { ErrorFormat, ErrorRule, ResolvedError, StatusMapEntry } from './errors/errors.options.js';

export type { BoundSchemas } from './schema/bound/bound-schemas.js';

export { RequestFile } from './validation/request-file.js';
export { SchemaValidator } from './module/schema-validator.js';
export { ValidationException } from './validation/validation.exception.js';
export type {
  FilterContext,
  SchemaFilter,
  SchemaFormat,
  SchemaValidatorOptions,
  Translator,
} from './validation/validation.options.js';
export type { CheckResult, Violation } from './validation/violation.js';

export {
  FromBody,
  FromCookie,
  FromHeader,
  FromParam,
  FromQuery,
} from './request/arguments/from-part.decorators.js';
export { mapInto } from './request/arguments/map-into.js';
export { type RequestPayload, ValidatedRequest } from './request/arguments/validated-request.js';
export { MapRequest } from './request/map-request.decorator.js';
export type { MapRequestOptions } from './request/request-binding.js';

export { AbstractApiController } from './response/abstract-api.controller.js';
export type { ApiReply } from './response/api-reply.js';
export {
  respondCreated,
  respondError,
  respondForbidden,
  respondNoContent,
  respondNotFound,
  respondSuccess,
  respondUnauthorized,
} from './response/respond.js';
export { Enveloped, MapResponse, type MapResponseOptions, Throws } from './response/response.decorators.js';
export { ResponseFactory } from './response/response.factory.js';

export { type ApiKitDocumentOptions, ApiKitSwagger } from './openapi/api-kit-swagger.js';
export { JsonSchema } from './openapi/models/json-schema.decorator.js';
export { SchemaProvider, SchemaRegistry } from './openapi/models/schema-registry.js';
