// Leans on how Fastify picks a parser and where it keeps them; test/e2e/request/body-bytes.test.ts and
// bodies.test.ts pin each case.
import { Readable } from 'node:stream';
import type { HttpServer } from '@nestjs/common';
import { mediaTypeOf } from '../../http/media-type.js';
import { encodingOf, isUtf16 } from '../../http/text-encoding.js';
import { declareOnRequests } from '../../nest/fastify-plugins.js';
import type { HttpRequest } from '../../nest/http-objects.js';
import type { Route } from '../../nest/routes.js';
import { refusal } from '../refusals.js';
import { hasNoBody } from './body-reader.js';
import { deferredBodies } from './body-stream.js';
import { charsetOf, textOfBytes } from './body-text.js';
import { watchPluginParts } from './fastify-multipart.js';
import { isMapped, type Next } from './mapped-routes.js';
import { FORM, MULTIPART } from './media-types.js';
import { bytesReadByHost, expectBytes, isPlainJson, SENT, sentBytes, watchBody } from './sent-bytes.js';

/** The types that Fastify parses in a Nest app that adds no parser. */
const BUILT_IN = ['application/json', FORM, 'text/plain'];
const PARAMETER = '; api-kit=deferred';

type Done = (error?: unknown, body?: unknown) => void;

interface Parser {
  asString: boolean;
  asBuffer: boolean;
  readonly bodyLimit?: number;
  fn: (request: HttpRequest, body: string | Buffer, done: Done) => unknown;
}

interface FastifyRoute {
  method: unknown;
  url: string;
  config?: object;
  bodyLimit?: number;
  preParsing?: unknown;
}

interface Fastify {
  addHook(name: 'onRoute', hook: (route: FastifyRoute) => void): void;
  hasContentTypeParser(type: string): boolean;
  addContentTypeParser(
    type: string | RegExp,
    parser: (request: HttpRequest, payload: Readable, done: Done) => void,
  ): void;
}

/** The app's parsers by media type; the one for any type is under the empty string. */
function parsersOf(fastify: Fastify): ReadonlyMap<string, Parser> {
  const key = Object.getOwnPropertySymbols(fastify).find(
    ({ description }) => description === 'fastify.contentTypeParser',
  );
  const parsers = key && (Reflect.get(fastify, key) as { customParsers?: Map<string, Parser> });
  return parsers?.customParsers ?? new Map<string, Parser>();
}

/** Whether a parser is handed the whole body, which Fastify has held to a limit. */
const takesWhole = (parser: Parser | undefined): parser is Parser =>
  parser !== undefined && (parser.asString || parser.asBuffer);

/** The parsers of text that can be handed bytes too. */
const takingBytes = new WeakSet<Parser>();

function letTakeBytes(parser: Parser): void {
  const parse = parser.fn;
  parser.fn = (request, body, done) => parse(request, body.toString(), done);
  takingBytes.add(parser);
}

/** Has Fastify read a body as bytes. For a parser of text, older versions would decode the stream itself. */
function readAsBytes(parser: Parser, read: Next): void {
  if (!parser.asString || !takingBytes.has(parser)) return read();
  parser.asString = false;
  parser.asBuffer = true;
  try {
    read();
  } finally {
    parser.asString = true;
    parser.asBuffer = false;
  }
}

/**
 * Has the JSON parser note the bytes that it is handed. Only they show that JSON is UTF-16, or that a body of no stated
 * length is empty. The parser would refuse both.
 */
function widenJsonParser(parser: Parser): void {
  const parse = parser.fn;
  parser.fn = (request, body, done) => {
    const sent = sentBytes(request);
    if (typeof body === 'string' || !sent) return parse(request, body, done);
    if (body.length === 0) return done(null);
    if (sent.chunks?.length === 0) sent.chunks.push(body);
    if (!isUtf16(body)) return parse(request, body, done);
    let text: string;
    try {
      text = textOfBytes(body, 'utf-8');
    } catch (cause) {
      return done(cause);
    }
    return parse(request, Buffer.from(text), (error, parsed) => {
      request.rawBody &&= body;
      done(error, parsed);
    });
  };
}

/** A new stream where a host has spent the request's, for which Fastify would wait in vain. */
function replayedHostBody(request: HttpRequest, payload: Readable): Readable | undefined {
  const bytes = payload === request.raw ? bytesReadByHost(request) : undefined;
  if (!bytes) return undefined;
  const { body, headers } = request.raw as unknown as HttpRequest;
  const receivedEncodedLength = Number(headers['content-length'] ?? bytes.length);
  // Parsers that are written for such a host take its result from the stream.
  const stream = Readable.from([bytes], { objectMode: false });
  return Object.assign(stream, { body, rawBody: bytes, headers, receivedEncodedLength });
}

/**
 * Fastify answers 415 for a type that it has no parser for and 400 for empty JSON, and it ignores the charset.
 * While it picks a parser, such a request's Content-Type gets a parameter that selects a parser which leaves the
 * stream to the kit.
 */
export function alignFastify(adapter: HttpServer, routes: readonly Route[]): void {
  const fastify = adapter.getInstance() as Fastify;
  declareOnRequests(fastify, SENT);
  const parsers = parsersOf(fastify);
  for (const parser of parsers.values()) if (parser.asString) letTakeBytes(parser);
  const jsonParser = parsers.get('application/json');
  if (takesWhole(jsonParser)) widenJsonParser(jsonParser);

  const sentTypes = new WeakMap<HttpRequest, string | undefined>();
  const restore = (request: HttpRequest): void => {
    const { headers } = request.raw!;
    headers['content-type'] = sentTypes.get(request);
    if (headers['content-type'] === undefined) delete headers['content-type'];
  };
  for (const type of [...BUILT_IN.map((name) => name + PARAMETER), /^[^;]+; api-kit=/]) {
    fastify.addContentTypeParser(type, (request, _payload, done) => {
      // Any client can send the parameter itself, to any route.
      if (!sentTypes.has(request))
        return done(refusal(415, 'The media type parameter "api-kit" is not supported.'));
      restore(request);
      done(null);
    });
  }

  const defers = (request: HttpRequest, sent: string, type: string, payload: Readable): boolean => {
    if (type === '') return !hasNoBody(request) && !parsers.has('');
    if (!BUILT_IN.includes(type)) return !fastify.hasContentTypeParser(type);
    const compressed = request.headers['content-encoding'] !== undefined && payload === request.raw;
    return (
      compressed ||
      hasNoBody(request) ||
      (sent !== type && encodingOf(charsetOf(sent)) !== 'utf-8') ||
      (type !== 'application/json' && !fastify.hasContentTypeParser(type))
    );
  };
  const preParsing =
    ({ bodyLimit }: FastifyRoute) =>
    (request: HttpRequest, _reply: unknown, given: Readable, next: Done): void => {
      const replayed = replayedHostBody(request, given);
      const payload = replayed ?? given;
      const done: Next = replayed ? () => next(null, replayed) : next;
      const { headers } = request.raw!;
      // With no listener of the kit's: a second one on the stream makes V8 keep much of each request for longer.
      if (isPlainJson(headers) && takesWhole(jsonParser) && parsers.get('application/json') === jsonParser) {
        expectBytes(request, 'identity');
        return readAsBytes(jsonParser, done);
      }
      // serverless-http gives a number, and Fastify knows an empty body only by the text.
      if ((headers['content-length'] as unknown) === 0) headers['content-length'] = '0';
      const sent = headers['content-type'];
      const type = mediaTypeOf(sent ?? '');
      const parser = parsers.get(type);
      if (type === MULTIPART) watchPluginParts(request);
      if (!defers(request, sent ?? '', type, payload)) {
        if (!takesWhole(parser)) return done();
        watchBody(request, payload, 'identity');
        return readAsBytes(parser, done);
      }
      sentTypes.set(request, sent);
      deferredBodies.set(request, { stream: payload, limit: bodyLimit ?? parser?.bodyLimit });
      headers['content-type'] = (type || 'application/x-untyped') + PARAMETER;
      done();
      restore(request);
    };

  const pathsForAll = routes.flatMap(({ method, paths }) => (method === 'ALL' ? paths : []));
  fastify.addHook('onRoute', (route) => {
    // Nest 11 passes no config for @All(), which leaves only the path to know such a route by.
    const mapped =
      isMapped(route.config) ||
      (Array.isArray(route.method) && pathsForAll.some((path) => route.url.endsWith(path)));
    if (mapped && route.method !== 'GET' && route.method !== 'HEAD')
      route.preParsing = [route.preParsing ?? [], preParsing(route)].flat();
  });
}
