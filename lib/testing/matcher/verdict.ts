import { isObject } from '../../schema/json.js';
import type { Violation } from '../../validation/violation.js';
import type { ContractResponse } from '../exchange.js';
import type { OpenApiContract } from '../openapi-contract.js';
import { isFetchResponse, readFetchResponse, readResponse, type SeenResponse } from './client-responses.js';
import { defaultContract, isContract } from './default-contract.js';

/** What a response does not tell of its request. The `init` that was given to `fetch` will do. */
export interface SentRequest {
  /**
   * The method of the request.
   * @default the response's own; for a fetch `Response`, which has none, 'GET'
   */
  method?: string;
  /**
   * The path of the request, or its whole URL.
   * @default the response's own
   */
  path?: string;
}

/** What follows the response in a check: a contract, the request, both or neither. */
export type CheckArguments = [contract?: OpenApiContract, request?: SentRequest] | [request: SentRequest];

/** The result of a matcher, as Jest and Vitest expect it. */
export interface Verdict {
  /** Whether the response matches the contract. */
  readonly pass: boolean;
  /** Why the check fails; after a check that passes, why `.not` fails. */
  message(): string;
}

function lineOf({ in: part, field, message, value }: Violation): string {
  const place = part && part + (field === '' || field.startsWith('[') ? field : `.${field}`);
  return `  - ${place ? `${place} ` : ''}${message}${value === undefined ? '' : ` (got ${JSON.stringify(value)})`}`;
}

function judge(
  contract: OpenApiContract,
  seen: SeenResponse,
  request: SentRequest,
  assumedMethod?: string,
): Verdict {
  const knownMethod = request.method ?? seen.method;
  const response = {
    ...seen,
    method: knownMethod ?? assumedMethod,
    path: request.path ?? seen.path,
  } as ContractResponse;
  const { valid, errors, matchedPath } = contract.validateResponse(response);
  const message = (): string => {
    const method = response.method.toUpperCase();
    // With no query string, which may hold a token.
    const subject = `${method} ${response.path.replace(/^\w+:\/\/[^/]*|\?.*/gs, '')} → ${response.status}`;
    const known = matchedPath !== undefined && errors[0]?.keyword !== 'method';
    const target = `${known ? `${method} ${matchedPath} of ` : ''}"${contract.name}"`;
    if (valid) return `${subject} matches ${target}, but was expected not to.`;
    const note = knownMethod
      ? []
      : [`A fetch Response does not tell its method. If it was not GET, pass it: { method: 'POST' }.`];
    return [`${subject} does not match ${target}:`, ...errors.map(lineOf), ...note].join('\n');
  };
  return { pass: valid, message };
}

/** Rules out a document and a promise: taken for a request, either would silently leave the default contract in use. */
function isRequest(value: unknown): value is SentRequest {
  return isObject(value) && !['then', 'openapi', 'swagger'].some((key) => key in value);
}

/** Checks a client's response, asynchronously only for fetch. Wrong use throws, so that `.not` cannot pass on it. */
export function verdictOn(received: unknown, [first, second]: CheckArguments): Verdict | Promise<Verdict> {
  const request = (isContract(first) || first === undefined ? second : first) ?? {};
  if (first === null || !isRequest(request))
    throw new TypeError(
      'Expected the result of "await OpenApiContract.load(…)", or a request such as { method: "POST" }.',
    );
  const contract = isContract(first) ? first : defaultContract();
  if (!isFetchResponse(received)) return judge(contract, readResponse(received), request);
  return readFetchResponse(received).then((seen) => judge(contract, seen, request, 'GET'));
}
