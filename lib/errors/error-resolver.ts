import { randomUUID } from 'node:crypto';
import { HttpException } from '@nestjs/common';
import { isObject } from '../schema/json.js';
import { ValidationException } from '../validation/validation.exception.js';
import { adapterErrorHeaders, adapterErrorStatus } from './adapter-errors.js';
import type { ErrorRule, ResolvedError } from './errors.options.js';
import { contentOf, type ExceptionContent, textOf } from './exception-content.js';
import { OWN_STATUS, type StatusMap } from './status-map.js';
import { genericMessage, statusCodeName } from './status-names.js';
import { traceOf } from './trace.js';

/** The value of a rule's field, which may be a function of the error. */
function evaluate<T>(field: T | ((error: unknown) => T), error: unknown): T {
  if (typeof field !== 'function') return field;
  const value = (field as (error: unknown) => T)(error);
  if (!(value instanceof Promise)) return value;
  // Nobody awaits this promise, and an unhandled rejection would end the process.
  value.catch(() => undefined);
  throw new TypeError('A function of a statusMap rule returned a promise; only "report" may.');
}

const isEmpty = (details: unknown): boolean =>
  details === undefined ||
  details === null ||
  (typeof details === 'object' && !('toJSON' in details) && Object.keys(details).length === 0);

/** Decides what the client is told of a thrown value. */
export class ErrorResolver {
  constructor(
    readonly statusMap: StatusMap,
    readonly validationStatus: number,
    private readonly showTrace: boolean,
  ) {}

  /** The first rule that applies to an error. Throws if a rule's `when` throws. */
  ruleFor(error: unknown, inFastifyHook = false): ErrorRule {
    for (const candidate of this.statusMap.candidates(error)) {
      if (candidate === OWN_STATUS) return { status: this.ownStatus(error as HttpException) };
      if (evaluate(candidate.when ?? true, error)) return candidate;
    }
    const status = adapterErrorStatus(error, inFastifyHook);
    if (status === undefined) return { status: 500 };
    // With `expose: false`, http-errors marks a message that is not for the client, such as one with a file's path.
    return (error as { expose?: unknown }).expose === false
      ? { status, message: genericMessage(status) }
      : { status };
  }

  ownStatus(exception: HttpException): number {
    if (exception instanceof ValidationException && !exception.hasOwnStatus) return this.validationStatus;
    const status = exception.getStatus();
    return Number.isInteger(status) && status >= 200 && status <= 599 ? status : 500;
  }

  resolve(error: unknown, rule: ErrorRule, inFastifyHook = false): ResolvedError {
    const { status } = rule;
    let content: ExceptionContent = {};
    if (error instanceof HttpException) content = contentOf(error);
    else if (status < 500 && isObject(error))
      content = { message: textOf(error.message), code: textOf(error.errorCode) };
    content.headers ??= adapterErrorHeaders(error, status, inFastifyHook);

    const details = evaluate(rule.details, error) ?? content.details;
    return {
      status,
      code: rule.code ?? content.code ?? (content.violations ? 'VALIDATION_ERROR' : statusCodeName(status)),
      message: textOf(evaluate(rule.message, error)) ?? textOf(content.message) ?? genericMessage(status),
      details: isEmpty(details) ? undefined : details,
      violations: content.violations,
      headers: rule.headers
        ? { ...content.headers, ...evaluate(rule.headers, error) }
        : (content.headers ?? {}),
      id: status >= 500 || rule.log ? randomUUID() : undefined,
      error,
      type: rule.type,
      trace: status >= 500 && this.showTrace ? traceOf(error) : undefined,
    };
  }

  /** A generic 500, for when a rule failed on the error or the error could not be read. */
  masked(error: unknown): ResolvedError {
    return {
      ...this.resolve(undefined, { status: 500 }),
      error,
      trace: this.showTrace ? traceOf(error) : undefined,
    };
  }
}
