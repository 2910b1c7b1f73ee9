/** A part of a request. */
export type RequestPart = 'headers' | 'cookies' | 'query' | 'params' | 'body';

/** One broken rule, located at the value that breaks it. */
export interface Violation {
  /** The part of the request; absent outside a request. */
  in?: RequestPart;
  /** The path inside the part, such as `items[2].price`; empty for the whole of it. */
  field: string;
  /** A JSON pointer. In a request it starts with the part. */
  pointer: string;
  /** The schema keyword, or the name of the filter. */
  keyword: string;
  /** What is wrong, worded to follow the field's name: "must be at least 1". */
  message: string;
  /** The rejected value, with `validation.includeValues`. */
  value?: unknown;
}

/** What is known of a failed validation beside its violations. */
export interface ViolationReport {
  readonly violations: Violation[];
  /** Whether more violations exist than are listed. */
  readonly truncated: boolean;
  /** `Content-Language` and `Vary`. */
  readonly headers: Readonly<Record<string, string>>;
}

/** What `SchemaValidator.check` found. */
export interface CheckResult {
  /** Whether the data meets the schema. */
  valid: boolean;
  /** The rules that the data breaks. */
  violations: Violation[];
}
