import { type Readable, Transform } from 'node:stream';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { type HttpRequest, type HttpResponse, rawRequest, rawResponse } from '../../nest/http-objects.js';
import { shorten } from '../../validation/messages/echo.js';
import { refusal, tooLarge } from '../refusals.js';

/** Express's default body limit. On Fastify, each request carries the limit of its route. */
const DEFAULT_LIMIT = 100 * 1024;
/** How long a refused client may go on sending, so that it reads the answer before the connection breaks. */
const LINGER_MS = 2000;

/** The most that a socket delivers at once. */
const SLICE_BYTES = 64 * 1024;

/** The compressions that Express's parsers read too; zstd only where Node has it. */
export const INFLATERS = new Map(
  Object.entries({
    gzip: zlib.gunzip,
    deflate: zlib.inflate,
    br: zlib.brotliDecompress,
    zstd: (zlib as { zstdDecompress?: typeof zlib.gunzip }).zstdDecompress,
  }).flatMap(([name, inflate]) =>
    inflate ? [[name, promisify<Buffer, zlib.ZlibOptions, Buffer>(inflate)] as const] : [],
  ),
);

/** Bodies that the kit reads from another stream than the request, or under another limit than the route's. */
export const deferredBodies = new WeakMap<object, { stream: Readable; limit?: number }>();

/** On Fastify, the stream after the app's `preParsing` hooks. */
export function bodyStream(request: HttpRequest): Readable {
  return deferredBodies.get(request)?.stream ?? rawRequest(request);
}

/** The body stream at the pace of a socket, for limits that are checked between chunks. A host gives it all in one. */
export function slicedBodyStream(request: HttpRequest): Readable {
  const slices = new Transform({
    transform(chunk: Buffer, _encoding, done): void {
      const pushFrom = (start: number): void => {
        this.push(chunk.subarray(start, start + SLICE_BYTES));
        if (start + SLICE_BYTES >= chunk.length || this.destroyed) done();
        else setImmediate(pushFrom, start + SLICE_BYTES);
      };
      pushFrom(0);
    },
  });
  return bodyStream(request).pipe(slices);
}

/** Whether the body is still in its stream. `request.body` cannot tell: body-parser 1.x sets `{}` without reading. */
export function isUnread(request: HttpRequest): boolean {
  const stream = bodyStream(request);
  return stream.readableDidRead === false && !stream.readableEnded;
}

export function bodyLimit(request: HttpRequest): number {
  const { routeOptions } = request as { routeOptions?: { bodyLimit?: number } };
  return deferredBodies.get(request)?.limit ?? routeOptions?.bodyLimit ?? DEFAULT_LIMIT;
}

/** The compression of the body stream. A stream from a `preParsing` hook counts as already decompressed. */
export function contentEncoding(request: HttpRequest): string {
  const sent = bodyStream(request) === rawRequest(request) ? request.headers['content-encoding'] : undefined;
  return sent?.toLowerCase() ?? 'identity';
}

export const unsupportedEncoding = (encoding: string): Error =>
  refusal(415, `The content encoding "${shorten(encoding)}" is not supported.`);

export const aborted = (): Error => refusal(400, 'The request ended before its body did.');

/** Throws away the rest of a refused body, and ends the connection of a client that does not stop. */
export function abandon(request: HttpRequest, response: HttpResponse): void {
  const raw = rawRequest(request);
  bodyStream(request).unpipe().resume();
  rawResponse(response).once('finish', () => {
    if (!raw.complete) setTimeout(() => raw.complete || raw.destroy(), LINGER_MS).unref();
  });
}

/** Calls back when the client goes away before the body's end. */
export function onAbort(request: HttpRequest, callback: () => void): void {
  const raw = rawRequest(request);
  const stream = bodyStream(request);
  if (raw.destroyed && !raw.readableEnded) return callback();
  stream.once('error', callback);
  raw.once('close', () => raw.readableEnded || callback());
}

/** Reads a body that no parser of the adapter has read. */
export async function readBytes(
  request: HttpRequest,
  response: HttpResponse,
  limit = bodyLimit(request),
): Promise<Buffer> {
  const stream = bodyStream(request);
  const encoding = contentEncoding(request);
  if (!INFLATERS.has(encoding) && encoding !== 'identity') throw unsupportedEncoding(encoding);

  const bytes = await new Promise<Buffer>((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const collect = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= limit) return void chunks.push(chunk);
      stream.off('data', collect);
      abandon(request, response);
      reject(tooLarge('The body', limit));
    };
    onAbort(request, () => reject(aborted()));
    stream.on('data', collect).once('end', () => resolve(Buffer.concat(chunks)));
  });
  return inflated(bytes, encoding, limit);
}

/** Undoes a content encoding, up to a limit on the size of the result. */
export async function inflated(bytes: Buffer, encoding: string, limit: number): Promise<Buffer> {
  if (encoding === 'identity' || bytes.length === 0) return bytes;
  const inflater = INFLATERS.get(encoding);
  if (!inflater) throw unsupportedEncoding(encoding);
  return inflater(bytes, { maxOutputLength: limit }).catch((cause: unknown) => {
    throw cause instanceof RangeError
      ? tooLarge('The body', limit)
      : refusal(400, `The body is not valid ${encoding} data.`);
  });
}
