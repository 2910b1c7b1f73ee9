import type { RequestPart, Violation } from '../../validation/violation.js';

type PartOf<T, Part extends string, Otherwise> = Part extends keyof T ? T[Part] : Otherwise;
type Fields = Record<string, unknown>;
type Empty<T, Open> = unknown extends T ? Open : Record<never, never>;

/** The parts of a request, typed by `T`: an object type with any of the parts, as `api-kit types` writes them. */
export interface RequestPayload<T = unknown> {
  readonly headers: PartOf<T, 'headers', Empty<T, Fields>>;
  readonly cookies: PartOf<T, 'cookies', Empty<T, Fields>>;
  readonly query: PartOf<T, 'query', Empty<T, Fields>>;
  readonly params: PartOf<T, 'params', unknown extends T ? Fields : Record<string, string>>;
  readonly body: PartOf<T, 'body', Empty<T, unknown>>;
}

/** The decoded and validated parts of a request. Import it as a value: the kit knows it by its class. */
export class ValidatedRequest<T = unknown> implements RequestPayload<T> {
  readonly headers: RequestPayload<T>['headers'];
  readonly cookies: RequestPayload<T>['cookies'];
  readonly query: RequestPayload<T>['query'];
  readonly params: RequestPayload<T>['params'];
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

  isValid(): boolean {
    return this.violations.length === 0;
  }
}
