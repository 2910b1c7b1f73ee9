import type { JsonSchemaValue } from '../schema/schema.options.js';
import type { AdapterRequest } from '../validation/validation.options.js';
import type { Violation } from '../validation/violation.js';

/** A class of errors, or a marker. */
export type ErrorKind = symbol | (abstract new (...args: never[]) => unknown);

/** The headers to send with an error, by name. */
export type ErrorHeaders = Readonly<Record<string, string | number | readonly string[]>>;

/** How one kind of error is answered. Annotate a function's parameter with the class that the rule is for. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export interface ErrorRule<E = any> {
  /** The status to answer with, from 400 to 599. */
  status: number;
  /**
   * A stable name for this kind of error, for clients to tell errors apart by.
   * @default the name of the status, such as 'NOT_FOUND'
   */
  code?: string;
  /**
   * The problem type of RFC 9457.
   * @default 'about:blank'
   */
  type?: string;
  /**
   * The message that the client sees.
   * @default the error's own message for a 4xx, a generic one for a 5xx
   */
  message?: string | ((error: E) => string);
  /** Further facts for the client. They replace the details of an `HttpException`. */
  details?: Record<string, unknown> | ((error: E) => unknown);
  /** The headers to send with the error, such as `Retry-After`. */
  headers?: ErrorHeaders | ((error: E) => ErrorHeaders);
  /** Limits the rule to some errors of its kind, such as those with a certain driver error code. */
  when?: (error: E) => boolean;
  /**
   * The level at which the error is logged, or `false` for no log line.
   * @default 'error' for a 5xx, false for a 4xx
   */
  log?: 'fatal' | 'error' | 'warn' | 'log' | 'debug' | 'verbose' | false;
  /** Called for each error that this rule answers. The response does not wait for the call. */
  report?: (error: E, resolved: ResolvedError, request: AdapterRequest) => unknown;
}

/** An entry of `statusMap`: an error class or a marker, and the status or rule that answers it. */
export type StatusMapEntry = readonly [ErrorKind, number | ErrorRule];

/** An error with its answer decided. All but `error` may be shown to the client. */
export interface ResolvedError {
  /** The status of the response. */
  readonly status: number;
  /** A stable name for this kind of error, such as `NOT_FOUND`. */
  readonly code: string;
  /** The message for the client. An unexpected error gets a generic message. */
  readonly message: string;
  /** Further facts for the client, from the rule or the exception. */
  readonly details?: unknown;
  /** What failed validation, when the error or its cause is a `ValidationException`. */
  readonly violations?: readonly Violation[];
  /** The headers that are sent with the error. */
  readonly headers: ErrorHeaders;
  /** Finds the error in the log. Set on every 5xx, and wherever a rule asks for a log line. */
  readonly id?: string;
  /** What was thrown. */
  readonly error: unknown;
  /** The rule's problem type. */
  readonly type?: string;
  /** The class, message, stack and causes of a 5xx, when `errors.showTrace` is on. */
  readonly trace?: ErrorTrace;
}

/** The insides of a server error. */
export interface ErrorTrace {
  /** The name of the error's class, or the type of a thrown value that is no error. */
  readonly class: string;
  /** The error's own message, unmasked. */
  readonly message: string;
  /** The stack frames, innermost first. */
  readonly stack: readonly string[];
  /** The errors that led to this error, nearest first. */
  readonly causes?: readonly ErrorTrace[];
}

/** An error body of your own. */
export interface ErrorFormat {
  /**
   * The media type of the body.
   * @default 'application/json'
   */
  contentType?: string;
  /** Describes the body in OpenAPI: a reference or a schema value. */
  schema?: string | JsonSchemaValue;
  /** Makes the body, which is sent as JSON. A string under a content type other than JSON is sent as it is. */
  render(resolved: ResolvedError, request: AdapterRequest): unknown;
}

/** How errors are sent and logged. */
export interface ErrorOptions {
  /**
   * The kit's envelope, RFC 9457, or your own.
   * @default 'envelope'
   */
  format?: 'envelope' | 'problem' | ErrorFormat;
  /**
   * Whether server errors, and those whose rule asks for it, are logged.
   * @default true
   */
  log?: boolean;
  /**
   * Whether a 5xx shows its class, message, stack and causes.
   * @default debug
   */
  showTrace?: boolean;
  /**
   * Pages for clients that prefer HTML. `pages` is a folder with files such as `404.html` and `error.html`.
   * @default false
   */
  html?: boolean | { pages: string };
  /** Called for every error. The response does not wait for the call. */
  onError?: (resolved: ResolvedError, request: AdapterRequest) => unknown;
}
