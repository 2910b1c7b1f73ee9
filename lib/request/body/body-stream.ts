import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate } from 'node:zlib';
import { type HttpRequest, type HttpResponse, rawRequest, rawResponse } from '../../nest/http-objects.js';
import { shorten } from '../../validation/messages/echo.js';
import { refusal, tooLarge } from '../refusals.js';

/** Express's default body limit. On Fastify, each request carries the limit of its route. */
const DEFAULT_LIMIT = 100 * 1024;
/** How long a refused client may go on sending, so that it reads the answer before the connection breaks. */
const LINGER_MS = 2000;

export const INFLATERS = new Map([
  ['gzip', promisify(gunzip)],
  ['deflate', promisify(inflate)],
  ['br', promisify(brotliDecompress)],
]);

/** On Fastify, the stream after the app's `preParsing` hooks. */
export const deferredStreams = new WeakMap<object, Readable>();

export function bodyStream(request: HttpRequest): Readable {
  return deferredStreams.get(request) ?? rawRequest(request);
}

export function bodyLimit(request: HttpRequest): number {
  return (request as { routeOptions?: { bodyLimit?: number } }).routeOptions?.bodyLimit ?? DEFAULT_LIMIT;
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
export async function readBytes(request: HttpRequest, response: HttpResponse): Promise<Buffer> {
  const stream = bodyStream(request);
  const limit = bodyLimit(request);
  const encoding = contentEncoding(request);
  const inflater = INFLATERS.get(encoding);
  if (!inflater && encoding !== 'identity') throw unsupportedEncoding(encoding);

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
  if (!inflater || bytes.length === 0) return bytes;
  return inflater(bytes, { maxOutputLength: limit }).catch((cause: unknown) => {
    throw cause instanceof RangeError
      ? tooLarge('The body', limit)
      : refusal(400, `The body is not valid ${encoding} data.`);
  });
}
