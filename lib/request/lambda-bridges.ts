// A bridge to AWS Lambda makes a request of an event, and some of what the client sent is lost on the way. This leans on
// how serverless-http and @codegenie/serverless-express do that; test/e2e/hosts pins each case.
import { createRequire } from 'node:module';
import { Socket } from 'node:net';
import { parse, stringify } from 'node:querystring';
import { type HttpRequest, rawRequest } from '../nest/http-objects.js';

interface Invocation {
  event?: { rawQueryString?: string; multiValueHeaders?: Record<string, string[]> | null };
}

type Bridge = { getCurrentInvoke?: () => Invocation };

/** Both bridges give the version as text, which no server does. */
const isFromBridge = (request: HttpRequest): boolean =>
  typeof (rawRequest(request).httpVersionMajor as unknown) === 'string';

let serverlessExpress: Bridge | undefined;

/** serverless-express leaves no event on the request, so it is asked, if the app has loaded it outside of a bundle. */
function currentInvocation(): Invocation | undefined {
  if (!serverlessExpress) {
    const { cache } = createRequire(process.execPath);
    const main = Object.keys(cache).find((path) => /serverless-express[\\/]src[\\/]index\.js$/.test(path));
    serverlessExpress = (main && (cache[main]?.exports as Bridge | undefined)) || {};
  }
  return serverlessExpress.getCurrentInvoke?.();
}

function eventOf(request: HttpRequest): Invocation['event'] {
  const { apiGateway } = rawRequest(request) as { apiGateway?: Invocation };
  return (apiGateway ?? (isFromBridge(request) ? currentInvocation() : undefined))?.event;
}

/** Whether a query was written anew from an event's decoded values, as for API Gateway v1 and load balancers. */
function isRewritten(request: HttpRequest, query: string): boolean {
  const event = eventOf(request);
  if (event) return event.rawQueryString === undefined;
  const isOnLambda =
    isFromBridge(request) ||
    // Fastify's `inject` stands in for the request that a bridge made.
    ('x-amzn-trace-id' in request.headers && !(rawRequest(request).socket instanceof Socket));
  return isOnLambda && stringify(parse(query, '&', '=', { maxKeys: 0 })) === query;
}

/** The URL, with the commas of its query back where a bridge has escaped them all. */
export function urlAsSent(request: HttpRequest): string {
  const { url } = request;
  if (!url.includes('%2C')) return url;
  const start = url.indexOf('?') + 1;
  const query = url.slice(start);
  return start > 0 && isRewritten(request, query) ? url.slice(0, start) + query.replaceAll('%2C', ',') : url;
}

/** The Cookie header. Of several, a bridge keeps the last, or joins them with commas, which cookies can contain. */
export function cookiesAsSent(request: HttpRequest): string | undefined {
  const { cookie } = request.headers;
  const headers = cookie === undefined ? undefined : eventOf(request)?.multiValueHeaders;
  const sent = headers && Object.entries(headers).find(([name]) => name.toLowerCase() === 'cookie')?.[1];
  // Any other text is the work of the app's middleware.
  return sent && [sent.join(','), sent.join(', '), sent.at(-1)].includes(cookie) ? sent.join('; ') : cookie;
}
