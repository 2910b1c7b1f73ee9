import { valueAt } from '../../schema/json-pointer.js';
import { isJsonType, mediaTypeOf } from '../../http/media-type.js';
import { headerMap } from '../checks/message.js';
import type { ContractResponse } from '../exchange.js';

/** What could be read from a client's response. A fetch `Response` does not tell its method. */
export type SeenResponse = Partial<ContractResponse>;

interface RequestLine {
  method?: string;
  url?: string;
  path?: string;
  originalUrl?: string;
  responseURL?: string;
}

/** The fields of supertest's, inject's and axios's responses. No client is imported, so users need not install any. */
interface ClientResponse extends SeenResponse {
  statusCode?: number;
  text?: unknown;
  data?: unknown;
  rawPayload?: unknown;
  raw?: { req?: RequestLine };
  req?: RequestLine;
  request?: RequestLine;
  config?: RequestLine & { baseURL?: string; responseType?: string };
}

const isJson = (contentType: string): boolean => isJsonType(mediaTypeOf(contentType));

/** A real response with no Content-Type gets '', since `undefined` would mean "assume the documented type". */
function headersOf({ headers }: { headers?: object }): { headers?: object; contentType: string } {
  return { headers, contentType: headerMap(headers).get('content-type') ?? '' };
}

export function isFetchResponse(received: unknown): received is Response {
  const { clone, arrayBuffer, status } = (received ?? {}) as Partial<Response>;
  return typeof clone === 'function' && typeof arrayBuffer === 'function' && typeof status === 'number';
}

/** Reads a JSON body whole. Any other body may be huge or endless, and its first chunk proves that it is there. */
async function bodyOf(copy: Response, contentType: string): Promise<unknown> {
  if (isJson(contentType) || !copy.body?.getReader) return copy.arrayBuffer();
  const reader = copy.body.getReader();
  const first = mediaTypeOf(contentType) === 'text/event-stream' ? undefined : await reader.read();
  // Not awaited: cancelling a cloned body finishes only once the original is read or cancelled too.
  reader.cancel().catch(() => undefined);
  return first?.value;
}

/** Reads a copy, so the test can still read the body. */
export function readFetchResponse(response: Response): Promise<SeenResponse> {
  if (response.bodyUsed)
    throw new TypeError(
      'The body of this Response has been read. Check the response first; that leaves its body readable.',
    );
  const seen = { path: response.url || undefined, status: response.status, ...headersOf(response) };
  return bodyOf(response.clone(), seen.contentType).then((body) => ({ ...seen, body }));
}

function fromInject(response: ClientResponse): SeenResponse {
  const { method, url, originalUrl } = response.raw!.req!;
  return {
    method,
    path: originalUrl ?? url,
    status: response.statusCode,
    ...headersOf(response),
    body: response.rawPayload,
  };
}

function fromSupertest(response: ClientResponse): SeenResponse {
  const { request, req, status, text } = response;
  const body = typeof text === 'string' ? Buffer.from(text) : response.body;
  const { headers, contentType } = headersOf(response);
  // The text is decoded already, and is UTF-8 now whatever it was sent as.
  const decoded = typeof text === 'string' ? contentType.replace(/;\s*charset=[^;]*/i, '') : contentType;
  return {
    method: request!.method,
    path: req?.path ?? request!.url,
    status,
    headers,
    contentType: decoded,
    body,
  };
}

function fromAxios(response: ClientResponse): SeenResponse {
  const { request, config = {}, status, data } = response;
  const { baseURL, url = '', responseType } = config;
  const head = headersOf(response);
  if (isJson(head.contentType) && (responseType === 'stream' || responseType === 'blob'))
    throw new TypeError(
      `A JSON body cannot be checked with the responseType "${responseType}". Leave that option out.`,
    );
  const configured =
    baseURL && !URL.canParse(url) ? `${baseURL.replace(/\/$/, '')}/${url.replace(/^\//, '')}` : url;
  return {
    // `request` is the last request after any redirects. Each axios adapter keeps its address in another field.
    method: request?.method ?? config.method,
    path: request?.path ?? request?.responseURL ?? request?.url ?? configured,
    status,
    ...head,
    body: responseType === 'text' && typeof data === 'string' ? Buffer.from(data) : data,
  };
}

/** Reads a response of supertest, inject or axios, or what `validateResponse` takes. */
export function readResponse(received: unknown): SeenResponse {
  const response = (received ?? {}) as ClientResponse & { then?: unknown };
  if (typeof response.then === 'function')
    throw new TypeError('This is a promise and not yet a response. Await it first.');
  if (response.raw?.req && response.statusCode) return fromInject(response);
  if (response.config && response.status) return fromAxios(response);
  if (response.request?.method && response.status) return fromSupertest(response);
  if (response.status !== undefined) return response;
  const advice = valueAt(received, ['response'])
    ? ' If this is the error of a client, pass its "response".'
    : '';
  throw new TypeError(
    `Expected a response of supertest, inject, axios or fetch, or { method, path, status, body }.${advice}`,
  );
}
