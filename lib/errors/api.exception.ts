import { HttpException } from '@nestjs/common';
import type { ErrorHeaders } from './errors.options.js';

/** An HTTP error with a message, and optionally details, a code and headers, all of which the client sees. */
export class ApiException extends HttpException {
  readonly code: string | undefined;
  readonly headers: ErrorHeaders;

  constructor(
    status: number,
    message: string,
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
