// Where the adapters' body parsers disagree, this makes them agree, on the kit's routes alone. It leans on
// Nest copying a handler's metadata to the function that it registers; test/e2e/request/bodies.test.ts pins each case.
import type { Readable } from 'node:stream';
import type { HttpServer } from '@nestjs/common';
import { type HttpRequest, rawRequest } from '../../nest/http-objects.js';
import { metadata } from '../../nest/metadata-keys.js';
import type { Route } from '../../nest/routes.js';
import { mediaTypeOf } from '../../http/media-type.js';
import { refusal } from '../refusals.js';
import { FORM, hasNoBody, isPlainJson } from './body-reader.js';
import { deferredStreams } from './body-stream.js';
import { charsetOf } from './body-text.js';
import { keepForm, sentForms } from './sent-forms.js';

/** Where `@RouteConfig` keeps its value. It reaches Fastify even where Nest wraps the handler, as for `:id`. */
const ROUTE_CONFIG = '__fastify_route_config__';
const MAPPED = 'nestjsApiKit';
const configOf = (handler: object): object | undefined => metadata(ROUTE_CONFIG, handler);
const isMapped = (config: object | undefined): boolean => config !== undefined && MAPPED in config;

/** The types that Fastify parses in a Nest app that adds no parser. */
const BUILT_IN = ['application/json', FORM, 'text/plain'];

const isForm = ({ headers }: HttpRequest): boolean => {
  const sent = headers['content-type'];
  return sent !== undefined && sent !== 'application/json' && mediaTypeOf(sent) === FORM;
};

type Done = (error?: unknown) => void;

interface Fastify {
  addHook(
    name: 'onRoute',
    hook: (route: { method: unknown; url: string; config?: object; preParsing?: unknown }) => void,
  ): void;
  hasContentTypeParser(type: string): boolean;
  addContentTypeParser(
    type: string | RegExp,
    parser: (request: HttpRequest, payload: Readable, done: Done) => void,
  ): void;
}

/**
 * Fastify answers 415 for a type that it has no parser for and 400 for empty JSON, and it ignores the charset.
 * While it picks a parser, such a request's Content-Type gets a parameter that selects a parser which leaves the
 * stream to the kit.
 */
function alignFastify(fastify: Fastify, routes: readonly Route[]): void {
  const pathsForAll = routes.flatMap(({ method, paths }) => (method === 'ALL' ? paths : []));
  const PARAMETER = '; api-kit=deferred';
  const sentTypes = new WeakMap<HttpRequest, string>();
  const restore = (request: HttpRequest): void =>
    void (request.raw!.headers['content-type'] = sentTypes.get(request));
  for (const type of [...BUILT_IN.map((name) => name + PARAMETER), /^[^;]+; api-kit=/]) {
    fastify.addContentTypeParser(type, (request, payload, done) => {
      // Any client can send the parameter itself, to any route.
      if (!sentTypes.has(request))
        return done(refusal(415, 'The media type parameter "api-kit" is not supported.'));
      restore(request);
      deferredStreams.set(request, payload);
      done(null);
    });
  }

  const defers = (request: HttpRequest, sent: string, payload: Readable): boolean => {
    const type = mediaTypeOf(sent);
    if (!BUILT_IN.includes(type)) return !fastify.hasContentTypeParser(type);
    const compressed = request.headers['content-encoding'] !== undefined && payload === request.raw;
    return (
      compressed ||
      hasNoBody(request) ||
      (sent !== type && charsetOf(sent) !== 'utf-8') ||
      (type !== 'application/json' && !fastify.hasContentTypeParser(type))
    );
  };
  const preParsing = (request: HttpRequest, _reply: unknown, payload: Readable, done: Done): void => {
    const { headers } = request.raw!;
    const sent = headers['content-type'];
    if (isPlainJson(headers)) return done();
    if (!sent || !defers(request, sent, payload)) {
      done();
      if (isForm(request)) keepForm(request, payload);
      return;
    }
    sentTypes.set(request, sent);
    request.raw!.headers['content-type'] = mediaTypeOf(sent) + PARAMETER;
    done();
    restore(request);
  };
  fastify.addHook('onRoute', (route) => {
    // Nest 11 passes no config for @All(), which leaves only the path to know such a route by.
    const mapped =
      isMapped(route.config) ||
      (Array.isArray(route.method) && pathsForAll.some((path) => route.url.endsWith(path)));
    if (mapped && route.method !== 'GET' && route.method !== 'HEAD')
      route.preParsing = [route.preParsing ?? [], preParsing].flat();
  });
}

type ExpressRequest = HttpRequest & { path: string };

interface ExpressLayer {
  name: string;
  handle: (request: ExpressRequest, response: unknown, next: Done) => void;
  match(path: string): boolean;
  route?: { stack: { method?: string; handle: object }[] };
}

interface Express {
  router: { stack: ExpressLayer[] };
  use(
    handler: (
      error: { type?: string; body?: unknown },
      request: ExpressRequest,
      response: unknown,
      next: Done,
    ) => void,
  ): void;
}

function reachesKit(express: Express, { method, path }: ExpressRequest): boolean {
  const handlers = express.router.stack.flatMap((layer) =>
    layer.route && layer.match(path) ? layer.route.stack : [],
  );
  const first = handlers.find((handler) => (handler.method?.toUpperCase() ?? method) === method);
  return first !== undefined && isMapped(configOf(first.handle));
}

/** Keeps a form's bytes, since Express's parser loses names: `qty[17]=2` becomes a list, and `a=b]=c` gets another name. */
function keepExpressForms(express: Express): void {
  for (const layer of express.router.stack.filter(({ name }) => name === 'urlencodedParser')) {
    const parse = layer.handle;
    layer.handle = (request, response, next) => {
      if (
        request.body !== undefined ||
        !isForm(request) ||
        request.headers['content-encoding'] ||
        !reachesKit(express, request)
      )
        return parse(request, response, next);
      parse(request, response, (error) => {
        const form = sentForms.get(request);
        if (form) form.parsed ??= JSON.stringify(request.body);
        next(error);
      });
      keepForm(request, rawRequest(request));
    };
  }
}

/** Express refuses JSON that is no object or list, such as `null`. An error handler takes that refusal back. */
function alignExpress(express: Express): void {
  keepExpressForms(express);
  express.use((error, request, _response, next) => {
    try {
      if (
        error.type !== 'entity.parse.failed' ||
        typeof error.body !== 'string' ||
        !reachesKit(express, request)
      )
        return next(error);
      request.body = JSON.parse(error.body);
    } catch {
      return next(error);
    }
    next();
  });
}

/** To be called after Nest has added the body parsers and before it adds the routes. */
export function alignBodyParsers(adapter: HttpServer, routes: readonly Route[]): void {
  if (routes.length === 0) return;
  for (const { handler } of routes)
    Reflect.defineMetadata(ROUTE_CONFIG, { ...configOf(handler), [MAPPED]: true }, handler);
  if (adapter.getType() === 'fastify') alignFastify(adapter.getInstance() as Fastify, routes);
  else if (adapter.getType() === 'express') alignExpress(adapter.getInstance() as Express);
}
