import { validateHeaderName, validateHeaderValue } from 'node:http';
import { type HttpResponse, setHeader } from '../nest/http-objects.js';
import { logFailure } from './error-log.js';
import type { ErrorHeaders } from './errors.options.js';

/** Headers that describe the body that the route meant to send. */
const BODY_HEADERS = new Set([
  'cache-control',
  'cdn-cache-control',
  'surrogate-control',
  'expires',
  'etag',
  'last-modified',
  'location',
  'content-disposition',
  'content-encoding',
  'content-language',
  'content-length',
  'content-location',
  'content-range',
  'content-type',
  'transfer-encoding',
]);

export function addVary(response: HttpResponse, name: string): void {
  const present = response.getHeader('vary') as string | string[] | undefined;
  setHeader(response, 'vary', [present ?? [], name].flat().join(', '));
}

/** Takes a route's own headers off the response, keeps those of middleware such as CORS, and adds the error's. */
export function prepareHeaders(response: HttpResponse, headers: ErrorHeaders): void {
  const present = response.getHeaders();
  for (const name in present) {
    if (BODY_HEADERS.has(name) && !(name === 'cache-control' && String(present[name]).includes('no-store')))
      response.removeHeader(name);
  }
  for (const name in headers) {
    const value = headers[name];
    if (value === undefined) continue;
    try {
      // Checked here, since Fastify would throw only later, while it writes the response.
      validateHeaderName(name);
      validateHeaderValue(name, String(value));
      if (name.toLowerCase() === 'vary') addVary(response, String(value));
      else setHeader(response, name, value);
    } catch (cause) {
      logFailure("Setting an error's header", cause);
    }
  }
}
