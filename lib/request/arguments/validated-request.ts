import type { RequestPart, Violation } from '../../validation/violation.js';

/** The type of one part in `T`, or `Otherwise` where `T` lacks that part. */
type PartOf<T, Part extends string, Otherwise> = Part extends keyof T ? T[Part] : Otherwise;
/** A part of which nothing is known. */
type Fields = Record<string, unknown>;
/** An undeclared part: empty where `T` is given, else `Open`. */
type Empty<T, Open> = unknown extends T ? Open : Record<never, never>;

/** The parts of a request, typed by `T`: an object type with any of the parts, as `api-kit types` writes them. */
export interface RequestPayload<T = unknown> {
  /** The declared headers, with names in lower case. */
  readonly headers: PartOf<T, 'headers', Empty<T, Fields>>;
  /** The declared cookies. */
  readonly cookies: PartOf<T, 'cookies', Empty<T, Fields>>;
  /** The query parameters. */
  readonly query: PartOf<T, 'query', Empty<T, Fields>>;
  /** The route parameters, declared or not. */
  readonly params: PartOf<T, 'params', unknown extends T ? Fields : Record<string, string>>;
  /** The body; `undefined` where it is optional and none was sent. */
  readonly body: PartOf<T, 'body', Empty<T, unknown>>;
}

/** The decoded and validated parts of a request. Import it as a value: the kit knows it by its class. */
export class ValidatedRequest<T = unknown> implements RequestPayload<T> {
  /** The declared headers, with names in lower case. */
  readonly headers: RequestPayload<T>['headers'];
  /** The declared cookies. */
  readonly cookies: RequestPayload<T>['cookies'];
  /** The query parameters. */
  readonly query: RequestPayload<T>['query'];
  /** The route parameters, declared or not. */
  readonly params: RequestPayload<T>['params'];
  /** The body; `undefined` where it is optional and none was sent. */
  readonly body: RequestPayload<T>['body'];

  /** For a unit test, give just the parts that the handler reads. */
  constructor(
    parts: Partial<Pick<RequestPayload<T>, RequestPart>>,
    /** Empty unless `throwOnInvalid` is `false`. */
    readonly violations: readonly Violation[] = [],
  ) {
    this.headers = parts.headers ?? ({} as this['headers']);
    this.cookies = parts.cookies ?? ({} as this['cookies']);
    this.query = parts.query ?? ({} as this['query']);
    this.params = parts.params ?? ({} as this['params']);
    this.body = parts.body!;
  }

  /** Whether the request meets its schema, which is always so unless `throwOnInvalid` is `false`. */
  isValid(): boolean {
    return this.violations.length === 0;
  }
}
