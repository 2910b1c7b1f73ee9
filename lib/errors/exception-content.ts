import type { HttpException } from '@nestjs/common';
import { isObject, type JsonObject } from '../schema/json.js';
import { ValidationException } from '../validation/validation.exception.js';
import type { Violation } from '../validation/violation.js';
import { ApiException } from './api.exception.js';
import type { ErrorHeaders } from './errors.options.js';
import { statusTitle } from './status-names.js';

/** What the author of an exception meant the client to see. */
export interface ExceptionContent {
  message?: string;
  code?: string;
  details?: unknown;
  headers?: ErrorHeaders;
  violations?: readonly Violation[];
}

/** The value if it is a string that is not empty. */
export const textOf = (value: unknown): string | undefined =>
  typeof value === 'string' && value !== '' ? value : undefined;

/** Adds members to an error's details. Details that are not an object move to `info`. */
export function withDetails(details: unknown, added: JsonObject): JsonObject {
  return { ...(isObject(details) || details === undefined ? details : { info: details }), ...added };
}

function contentOfBody(exception: HttpException): ExceptionContent {
  if (exception instanceof ValidationException) return { message: exception.message };
  if (exception instanceof ApiException)
    return { message: exception.message, details: exception.details, headers: exception.headers };
  const body: unknown = exception.getResponse();
  if (!isObject(body))
    return typeof body === 'string' ? { message: body } : { details: body ? { messages: body } : undefined };

  const { statusCode: _status, errorCode, message, error, ...details } = body;
  // Nest's exceptions repeat the name of their status in `error`.
  const repeatsStatus = textOf(error)?.toLowerCase() === statusTitle(exception.getStatus()).toLowerCase();
  if (error !== undefined && !repeatsStatus) details.error = error;
  if (message !== undefined && typeof message !== 'string') details.messages = message;
  return { message: textOf(message) ?? textOf(error), code: textOf(errorCode), details };
}

/** Reads the message, code, details, headers and violations out of an `HttpException`. */
export function contentOf(exception: HttpException): ExceptionContent {
  const content = contentOfBody(exception);
  const { code, errorCode } = exception as { code?: unknown; errorCode?: unknown };
  content.code = textOf(code) ?? textOf(errorCode) ?? content.code;
  const failed = exception instanceof ValidationException ? exception : exception.cause;
  if (failed instanceof ValidationException) {
    content.violations = failed.violations;
    content.headers = content.headers ? { ...failed.headers, ...content.headers } : failed.headers;
    if (failed.truncated) content.details = withDetails(content.details, { truncated: true });
  }
  return content;
}
