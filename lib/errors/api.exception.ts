import { HttpException } from '@nestjs/common';
import type { ErrorHeaders } from './errors.options.js';

/**
 * An HTTP error with a message, and optionally details, a code and headers, all of which the client sees.
 *
 * @example
 * ```ts
 * throw new ApiException(429, 'Slow down', { limit: 60 }, { headers: { 'Retry-After': 30 } });
 * ```
 */
export class ApiException extends HttpException {
  /** A stable name for this kind of error. Without a code, the client gets the name of the status. */
  readonly code: string | undefined;
  /** The headers that are sent with the error. */
  readonly headers: ErrorHeaders;

  constructor(
    status: number,
    message: string,
    /** Further facts for the client, sent as `details`. */
    readonly details?: unknown,
    options: { code?: string; headers?: ErrorHeaders; cause?: unknown } = {},
  ) {
    super({ statusCode: status, message, ...(details !== undefined && { details }) }, status, {
      cause: options.cause,
    });
    this.code = options.code;
    this.headers = options.headers ?? {};
  }
}
