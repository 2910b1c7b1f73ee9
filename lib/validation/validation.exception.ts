import { HttpException } from '@nestjs/common';
import type { Violation } from './violation.js';

/** Data broke its schema. Throw one yourself to answer in the same form as `@MapRequest`. */
export class ValidationException extends HttpException {
  /** Whether more violations exist than are listed. */
  readonly truncated: boolean;
  /** Sent with the response. */
  readonly headers: Readonly<Record<string, string>>;
  /** @internal Whether a status was given. If not, the exception filter answers with `validation.status`. */
  readonly hasOwnStatus: boolean;

  constructor(
    /** The broken rules, as the client is told of them. */
    readonly violations: Violation[],
    options: { status?: number; truncated?: boolean; headers?: Readonly<Record<string, string>> } = {},
  ) {
    const statusCode = options.status ?? 422;
    super({ statusCode, message: 'Validation error', violations }, statusCode);
    this.truncated = options.truncated ?? false;
    this.headers = options.headers ?? {};
    this.hasOwnStatus = options.status !== undefined;
  }
}
