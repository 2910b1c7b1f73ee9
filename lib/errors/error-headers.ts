import { validateHeaderName, validateHeaderValue } from 'node:http';
import { cacheRestrictions } from '../http/cache-control.js';
import { type HttpResponse, removeHeader, setHeader } from '../nest/http-objects.js';
import { logFailure } from './error-log.js';
import type { ErrorHeaders } from './errors.options.js';

/** What an error of a status keeps of a header's value, if anything. */
type Remainder = (value: string, status: number) => string | undefined;

const nothing: Remainder = () => undefined;
const keptOn =
  (...statuses: number[]): Remainder =>
  (value, status) =>
    statuses.includes(status) ? value : undefined;

// A 304 renews a stored response, so it needs that response's headers. Any other error must not get its lifetime.
const caching: Remainder = (value, status) => (status === 304 ? value : cacheRestrictions(value));
const expiry: Remainder = (value, status) =>
  status !== 304 && Date.parse(value) > Date.now() ? undefined : value;

/** On a 416 the header gives the complete length, and no range. */
const unsatisfiedRange: Remainder = (value, status) =>
  status === 416 && /^\S+ \S+\/\d+$/.test(value) ? value.replace(/ \S+\//, ' */') : undefined;

/** The headers that describe the response that the route meant to send, with what RFC 9110 needs of each by status. */
const ROUTE_HEADERS = new Map<string, Remainder>([
  ['cache-control', caching],
  ['cdn-cache-control', caching],
  ['surrogate-control', caching],
  ['expires', expiry],
  ['etag', keptOn(201, 204, 304, 412)],
  ['last-modified', keptOn(201, 204, 304, 412)],
  ['location', keptOn(201, 202, 300, 301, 302, 303, 307, 308)],
  ['content-location', keptOn(304)],
  ['content-range', unsatisfiedRange],
  ['content-digest', nothing],
  ['content-disposition', nothing],
  ['content-encoding', nothing],
  ['content-language', nothing],
  ['content-length', nothing],
  ['content-type', nothing],
  ['repr-digest', nothing],
  ['transfer-encoding', nothing],
]);

export function addVary(response: HttpResponse, name: string): void {
  const present = response.getHeader('vary') as string | string[] | undefined;
  setHeader(response, 'vary', [present ?? [], name].flat().join(', '));
}

/** Takes off the route's headers that do not fit the status, keeps others such as those of CORS, and adds the error's. */
export function prepareHeaders(response: HttpResponse, status: number, headers: ErrorHeaders): void {
  const present = response.getHeaders();
  for (const name in present) {
    const remainder = ROUTE_HEADERS.get(name);
    if (!remainder) continue;
    const kept = remainder(String(present[name]), status);
    if (kept) setHeader(response, name, kept);
    else removeHeader(response, name);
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
