import type { JsonSchemaValue } from '../schema/schema.options.js';
import type { AdapterRequest } from '../validation/validation.options.js';
import type { Violation } from '../validation/violation.js';

/** A class of errors, or a marker. */
export type ErrorKind = symbol | (abstract new (...args: never[]) => unknown);

export type ErrorHeaders = Readonly<Record<string, string | number | readonly string[]>>;

/** How one kind of error is answered. Annotate a function's parameter with the class that the rule is for. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export interface ErrorRule<E = any> {
  status: number;
  /** @default the name of the status, such as 'NOT_FOUND' */
  code?: string;
  /**
   * The problem type of RFC 9457.
   * @default 'about:blank'
   */
  type?: string;
  /** @default the error's own message for a 4xx, a generic one for a 5xx */
  message?: string | ((error: E) => string);
  details?: Record<string, unknown> | ((error: E) => unknown);
  headers?: ErrorHeaders | ((error: E) => ErrorHeaders);
  /** Narrows the rule, as to one of a driver's error codes. */
  when?: (error: E) => boolean;
  /** @default 'error' for a 5xx, false for a 4xx */
  log?: 'fatal' | 'error' | 'warn' | 'log' | 'debug' | 'verbose' | false;
  /** This error's own side effect. The response does not wait for it. */
  report?: (error: E, resolved: ResolvedError, request: AdapterRequest) => unknown;
}

export type StatusMapEntry = readonly [ErrorKind, number | ErrorRule];

/** An error with its answer decided. All but `error` may be shown to the client. */
export interface ResolvedError {
  readonly status: number;
  readonly code: string;
  readonly message: string;
  readonly details?: unknown;
  readonly violations?: readonly Violation[];
  readonly headers: ErrorHeaders;
  /** On every 5xx and every logged error; the log line has it too. */
  readonly id?: string;
  /** What was thrown. */
  readonly error: unknown;
  /** The rule's problem type. */
  readonly type?: string;
  /** On a 5xx, with `errors.showTrace`. */
  readonly trace?: ErrorTrace;
}

/** The insides of a server error. */
export interface ErrorTrace {
  readonly class: string;
  readonly message: string;
  readonly stack: readonly string[];
  /** Nearest first. */
  readonly causes?: readonly ErrorTrace[];
}

/** An error body of your own. */
export interface ErrorFormat {
  /** @default 'application/json' */
  contentType?: string;
  /** Describes the body in OpenAPI: a reference or a schema value. */
  schema?: string | JsonSchemaValue;
  /** The result is sent as JSON; a string under a content type that is not JSON is sent as it is. */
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
  /** Told of every error. The response does not wait for it. */
  onError?: (resolved: ResolvedError, request: AdapterRequest) => unknown;
}
