import type { Violation } from '../validation/violation.js';

/** A request to check against a contract. */
export interface ContractRequest {
  /** The HTTP method, in upper or lower case. */
  method: string;
  /** A path with its query string, or a whole URL. */
  path: string;
  /** The parsed value, or the bytes as they were sent. A string is a value and is not parsed. */
  body?: unknown;
  /** By default the Content-Type among `headers`, else the documented type. */
  contentType?: string;
  /** By name in any case, or a `Headers` object. */
  headers?: object;
}

/** A response to check against a contract, with the method and path of its request. */
export interface ContractResponse extends ContractRequest {
  /** The status of the response, from 100 to 599. */
  status: number;
}

/** What a contract makes of a request or a response. */
export interface ContractResult {
  /** Whether `errors` is empty. */
  readonly valid: boolean;
  /**
   * What breaks the contract. A violation with no `in` is about the `path`, `method` or `status`, as its `keyword`
   * says.
   */
  readonly errors: Violation[];
  /** The documented path, such as `/books/{id}`; `undefined` when none matched. */
  readonly matchedPath: string | undefined;
}
