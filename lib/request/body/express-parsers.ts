// Leans on the layers of Express's router and on body-parser's errors; test/e2e/request/body-bytes.test.ts and
// bodies.test.ts pin each case.
import type { HttpServer } from '@nestjs/common';
import { mediaTypeOf } from '../../http/media-type.js';
import { encodingOf } from '../../http/text-encoding.js';
import { rawRequest } from '../../nest/http-objects.js';
import { contentEncoding, inflated } from './body-stream.js';
import { charsetOf, parseJson, textOfBytes } from './body-text.js';
import {
  type ExpressRequest,
  type ExpressRouter,
  ExpressRoutes,
  isInController,
  type Middleware,
  type Next,
} from './mapped-routes.js';
import { FORM } from './media-types.js';
import { bytesReadByHost, joined, noteHostForm, sentBytes, watchBody } from './sent-bytes.js';

const PARSERS = ['jsonParser', 'urlencodedParser', 'textParser'];
const TEXT_TYPES = /^(?:text\/|application\/x-www-form-urlencoded|[^;]*(?:json|xml))/i;

/** What body-parser adds to an error. `body` is the text that it could not parse. */
type ParserError = { type?: unknown; body?: unknown } | undefined;

/** An error passes many layers, and its body is parsed again at only the first. */
const retried = new WeakSet<object>();

function watch(routes: ExpressRoutes, request: ExpressRequest): void {
  const type = request.headers['content-type'];
  if (type === undefined || !routes.mayReach(request) || sentBytes(request)) return;
  if (type === 'application/json' || TEXT_TYPES.test(type))
    watchBody(request, rawRequest(request), contentEncoding(request), isInController);
}

/** The JSON that Express has refused, where that is a scalar such as `null` or is in UTF-16. Throws for any other. */
async function parseAgain(request: ExpressRequest, text: string, error: unknown): Promise<unknown> {
  const sent = sentBytes(request);
  if (sent?.chunks && (text.includes('\0') || text.includes('\uFFFD'))) {
    // The parser has held the body to its limit, and no character takes more than four bytes.
    const bytes = await inflated(joined(sent.chunks), sent.encoding, text.length * 4 + 4);
    return parseJson(textOfBytes(bytes, charsetOf(request.headers['content-type']!)));
  }
  try {
    return JSON.parse(text);
  } catch {
    throw error;
  }
}

/** Passes on a parser's error, unless the request is for the kit, which can read the body after all. */
function recover(routes: ExpressRoutes, error: unknown, request: ExpressRequest, next: Next): void {
  const { type, body } = (error as ParserError) ?? {};
  if (retried.has(error as object)) next(error);
  else if (type === 'entity.parse.failed' && typeof body === 'string' && routes.reaches(request)) {
    retried.add(error as object);
    parseAgain(request, body, error).then((parsed) => {
      request.body = parsed;
      next();
    }, next);
  } else if (type === 'charset.unsupported' && typeForParser(request) && routes.reaches(request)) next();
  else next(error);
}

/** The Content-Type with its charset under the one name that body-parser knows, where it was sent under another. */
function typeForParser({ headers }: ExpressRequest): string | undefined {
  const sent = headers['content-type'] ?? '';
  const type = mediaTypeOf(sent);
  const charset = charsetOf(sent);
  const encoding = encodingOf(charset);
  const known = type === FORM && encoding === 'windows-1252' ? 'iso-8859-1' : encoding;
  // The label "utf-16" leaves the byte order open, which its encoding does not.
  return known === undefined ||
    known === charset ||
    charset === 'utf-16' ||
    !/^(utf-|iso-8859-1$)/.test(known)
    ? undefined
    : `${type}; charset=${known}`;
}

function aroundParser(routes: ExpressRoutes, parse: Middleware, parsesForms: boolean): Middleware {
  return (request, response, next) => {
    const parsed: Next = (error) => (error ? recover(routes, error, request, next) : next());
    const early = sentBytes(request);
    if (early?.isPlainJson && early.chunks?.length === 0) return parse(request, response, parsed);
    // body-parser 1.x answers 500 for a body that a host has parsed with version 2.
    if (request.body !== undefined && rawRequest(request).readableEnded) return next();
    // Once more, since middleware may have rewritten the URL.
    watch(routes, request);
    const sent = sentBytes(request);
    if (!sent || rawRequest(request).readableDidRead) return parse(request, response, parsed);
    const { headers } = request;
    const type = headers['content-type'];
    const renamed = type !== 'application/json' && typeForParser(request);
    if (renamed && routes.reaches(request)) headers['content-type'] = renamed;
    parse(request, response, (error) => {
      headers['content-type'] = type;
      // Express's parser loses names: `qty[17]=2` becomes a list, and `a=b]=c` gets another name.
      if (!error && parsesForms && rawRequest(request).readableDidRead)
        sent.parsedForm = JSON.stringify(request.body);
      parsed(error);
    });
  };
}

/** Lets the kit see the bytes that Express's parsers read on its routes, and takes back their needless refusals. */
export function alignExpress(adapter: HttpServer): void {
  const express = adapter.getInstance() as {
    router: ExpressRouter;
    handle: Middleware;
    use(handler: unknown): void;
  };
  const { router } = express;
  const routes = new ExpressRoutes(router, adapter);
  // From the very start, since a parser may be called by any middleware. It is also before Express replaces the
  // request's prototype, after which V8 caches no access to it, and each costs as much as checking a few properties.
  const handle = express.handle.bind(express);
  express.handle = (request, response, next) => {
    watch(routes, request);
    const bytes = request.rawBody && bytesReadByHost(request);
    if (bytes && mediaTypeOf(request.headers['content-type'] ?? '') === FORM && routes.mayReach(request))
      noteHostForm(request, bytes);
    handle(request, response, next);
  };
  // Gives the last middleware a layer after it, unless it is a parser for every path, whose errors are taken back on the
  // spot. Express skips a handler of four parameters while all is well.
  const last = router.stack.at(-1);
  if (!last?.slash || !PARSERS.includes(last.name))
    express.use((error: unknown, _request: unknown, _response: unknown, next: Next) => next(error));
  for (const layer of router.stack) {
    if (PARSERS.includes(layer.name))
      layer.handle = aroundParser(routes, layer.handle, layer.name === 'urlencodedParser');
    // An error is taken back at the first layer that it meets, or the app's middleware would be skipped.
    const handleError = layer.handleError.bind(layer);
    layer.handleError = (error, request, response, next) =>
      recover(routes, error, request, (remaining) =>
        remaining
          ? handleError(remaining, request, response, next)
          : layer.handleRequest(request, response, next),
      );
  }
}
