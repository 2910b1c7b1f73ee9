import type { Readable } from 'node:stream';
import { type HttpRequest, rawRequest } from '../../nest/http-objects.js';

/** The bytes of a body that an adapter's parser has read. Only they can tell whether its text was garbled. */
export interface SentBytes {
  /** `undefined` where not all of the body was seen. */
  chunks: Buffer[] | undefined;
  /** The compression of the chunks. */
  readonly encoding: string;
  /** Set where the request came as JSON of a stated length, with no charset and no encoding. */
  isPlainJson?: boolean;
  /** What Express made of a form, as JSON, which tells whether the app has changed the body since. */
  parsedForm?: string;
}

// A property, since an entry in a WeakMap for each request is work for the garbage collector.
export const SENT = Symbol('sent bytes');
type Watched = { [SENT]?: SentBytes };

/** What `watchBody` has seen of a request. */
export const sentBytes = (request: HttpRequest): SentBytes | undefined => (request as Watched)[SENT];

/** The bytes of a body that a host has read before the app, as Google's functions-framework does, decompressed. */
export function bytesReadByHost(request: HttpRequest): Buffer | undefined {
  const raw = rawRequest(request);
  const { rawBody } = raw as { rawBody?: unknown };
  return rawBody instanceof Buffer && raw.readableEnded ? rawBody : undefined;
}

/** Notes what a host has made of a form before the app's middleware sees it, as is done for Express's own parser. */
export function noteHostForm(request: HttpRequest, bytes: Buffer): void {
  const parsedForm = JSON.stringify(request.body);
  (request as Watched)[SENT] = { chunks: [bytes], encoding: 'identity', parsedForm };
}

/** The chunks as one buffer, copied only where there are several. */
export const joined = (chunks: Buffer[]): Buffer =>
  chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);

/** The usual case, which both adapters read alike: JSON of a stated length, with no charset and no encoding. */
export function isPlainJson(headers: HttpRequest['headers']): boolean {
  const length = headers['content-length'];
  return (
    headers['content-type'] === 'application/json' &&
    length !== undefined &&
    // serverless-http gives a number.
    String(length) !== '0' &&
    headers['content-encoding'] === undefined
  );
}

/** Starts the record of a request's bytes, for a parser or a listener to fill. */
export function expectBytes(request: HttpRequest, encoding: string): SentBytes {
  return ((request as Watched)[SENT] = { chunks: [], encoding, isPlainJson: false });
}

/** Plain JSON of at most this length is kept whoever reads it. It is the default limit of Express's parsers. */
const SHORT_JSON = 100 * 1024;

/**
 * Keeps the chunks that a parser is about to read, for as long as it reads, so that its size limit holds for them too.
 *
 * @param isPastParsers Tells that the reader is no parser, but a handler that may stream any amount.
 */
export function watchBody(
  request: HttpRequest,
  stream: Readable,
  encoding: string,
  isPastParsers?: (request: HttpRequest) => boolean,
): void {
  if (stream.readableDidRead !== false) return;
  const sent = expectBytes(request, encoding);
  const { headers } = request;
  sent.isPlainJson = isPlainJson(headers);
  const isShort =
    sent.isPlainJson && stream === rawRequest(request) && Number(headers['content-length']) <= SHORT_JSON;
  let listeners = 0;
  const isForParser = (): boolean => {
    const now = stream.listenerCount('data');
    if (listeners === 0) listeners = isPastParsers?.(request) ? Infinity : Math.max(now, 2);
    // With a listener fewer the parser has given up, and the rest is being thrown away.
    return now >= listeners;
  };
  const keep = (chunk: Buffer | string): void => {
    if (typeof chunk !== 'string' && (isShort || isForParser())) return void sent.chunks!.push(chunk);
    sent.chunks = undefined;
    stream.off('data', keep);
  };
  // Unlike `on`, this does not make the stream flow.
  stream.prependListener('data', keep);
}
