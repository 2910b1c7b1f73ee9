import { isUtf8 } from 'node:buffer';
import type { Http2ServerRequest } from 'node:http2';
import { parse as parseForm } from 'node:querystring';
import { Readable } from 'node:stream';
import { mediaFor } from '../../contract/media-choice.js';
import type { Encoding } from '../../contract/operation.js';
import { encodingOf } from '../../http/text-encoding.js';
import { type HttpRequest, type HttpResponse, rawRequest } from '../../nest/http-objects.js';
import { certainKeyword } from '../../schema/graph/applicators.js';
import { isObject } from '../../schema/json.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { exceedsDepth } from '../../validation/depth.js';
import { shorten } from '../../validation/messages/echo.js';
import { isJsonType, matchesMediaRange, mediaTypeOf } from '../../http/media-type.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import { mayBeBinary, withBinaryFiles } from '../binary-strings.js';
import { refusal, tooDeep } from '../refusals.js';
import { textPlan } from '../text/text-plan.js';
import {
  abandon,
  bodyLimit,
  contentEncoding,
  deferredBodies,
  inflated,
  isUnread,
  readBytes,
} from './body-stream.js';
import { charsetOf, parseJson, parseJsonLines, textOfBytes, unsupportedCharset } from './body-text.js';
import { adoptPluginParts, wasReadByPlugin } from './fastify-multipart.js';
import { FormBody } from './form-body.js';
import { mediaBodiesOf } from '../operation/media-bodies.js';
import { FORM, JSON_LINES, MULTIPART } from './media-types.js';
import { MultipartUpload } from './multipart.js';
import { adoptUploads } from './parsed-uploads.js';
import { isPlainJson, joined, sentBytes } from './sent-bytes.js';

/** How many times larger than its parsed text a compressed body may be, with its blanks and escapes. */
const MAX_PADDING = 16;

/** Whether the headers announce no body. Express makes `{}` of an empty one. */
export function hasNoBody(request: HttpRequest): boolean {
  const { headers } = request;
  const length = headers['content-length'];
  if (length !== undefined) return Number(length) === 0;
  if (headers['transfer-encoding'] !== undefined) return false;
  const raw = rawRequest(request);
  if (headers['content-type'] === undefined) return true;
  // HTTP/2 and serverless bridges need not announce a length.
  if (raw.httpVersionMajor >= 2)
    return (raw as unknown as Partial<Http2ServerRequest>).stream?.endAfterHeaders === true;
  const { body } = request;
  return body === undefined || (isPlaceholder(body) && isUnread(request));
}

/** Whether a body may be the `{}` that body-parser 1.x gives to every request. */
const isPlaceholder = (body: unknown): boolean =>
  isObject(body) && !ArrayBuffer.isView(body) && Object.keys(body).length === 0;

/** Whether a parser has read the stream, and as far as can be known found nothing in it but UTF-8. */
function wasReadAsUtf8(request: HttpRequest): boolean {
  const chunks = sentBytes(request)?.chunks;
  if (chunks && chunks.length > 0) return chunks.every((chunk) => isUtf8(chunk)) || isUtf8(joined(chunks));
  const { rawBody } = request;
  return rawBody instanceof Buffer ? isUtf8(rawBody) : !isUnread(request);
}

/** An app's own JSON parser may give big integers, which `JSON.stringify` refuses. */
const withoutBigInts = (_key: string, value: unknown): unknown => (typeof value === 'bigint' ? 0 : value);

/** Gives a request's body: what the adapter parsed where it did, else read from the stream. */
export class BodyReader {
  private readonly takesJson: boolean;
  private readonly isBinary: boolean;
  /** Where an OpenAPI file gives each media type a schema of its own, a reader for each. */
  private readonly byMedia: readonly { range: string; reader: BodyReader }[];

  constructor(
    private readonly node: SchemaNode,
    private readonly consumes: readonly string[],
    private readonly compiler: SchemaCompiler,
    /** Given to the reader of one media type of an OpenAPI file. */
    private readonly encoding?: ReadonlyMap<string, Encoding>,
  ) {
    this.takesJson = this.takes('application/json');
    this.isBinary = mayBeBinary(node);
    this.byMedia = (encoding ? [] : mediaBodiesOf(node)).map((media) => ({
      range: media.range,
      reader: new BodyReader(media.node, consumes, compiler, media.encoding),
    }));
  }

  /** A promise only when the stream has to be read. The depth of the body is left to the `PayloadCheck`. */
  read(request: HttpRequest, response: HttpResponse): unknown {
    const { body } = request;
    const parsed = typeof body === 'object' && !ArrayBuffer.isView(body);
    return parsed && this.takesJson && isPlainJson(request.headers) && wasReadAsUtf8(request)
      ? body
      : this.readAny(request, response);
  }

  private readAny(request: HttpRequest, response: HttpResponse): unknown {
    if (hasNoBody(request)) return undefined;
    const contentType = request.headers['content-type'] ?? '';
    const type = mediaTypeOf(contentType);
    if (!this.takes(type)) {
      if (isUnread(request)) abandon(request, response);
      const sent = type
        ? `The media type "${shorten(type)}" is not supported.`
        : 'The body has no Content-Type.';
      throw refusal(
        415,
        `${sent} Send ${this.consumes.filter((range) => range !== 'application/*+json').join(' or ') || this.consumes[0]}.`,
      );
    }
    const media = this.byMedia.length > 0 ? mediaFor(this.byMedia, contentType) : undefined;
    if (media) return media.reader.readAny(request, response);
    if (this.wantsBytes(type)) return this.bytes(request, response);
    return type === MULTIPART
      ? this.multipart(request, response)
      : this.whole(request, response, type, charsetOf(contentType));
  }

  private takes(type: string): boolean {
    return this.consumes.some((range) => matchesMediaRange(type, range));
  }

  private bounded(body: unknown): unknown {
    const { maxDepth } = this.compiler.settings;
    if (exceedsDepth(body, maxDepth)) throw tooDeep('The body', maxDepth);
    return body;
  }

  private form(): FormBody {
    return new FormBody(textPlan(this.node), this.compiler, this.encoding);
  }

  /** Whether the body is a binary string, and not what another branch of its schema makes of this media type. */
  private wantsBytes(type: string): boolean {
    if (!this.isBinary || isJsonType(type) || this.isListOfLines(type)) return false;
    return (type !== FORM && type !== MULTIPART) || !textPlan(this.node).types.has('object');
  }

  /** The body as it was sent, whatever a parser has made of it. A `maxLength` raises the limit on its size. */
  private async bytes(request: HttpRequest, response: HttpResponse): Promise<unknown> {
    const { body, rawBody } = request;
    const limit = Math.max(bodyLimit(request), certainKeyword(this.node, 'maxLength') ?? 0);
    const sent = sentBytes(request);
    let bytes: Buffer | undefined;
    if (body instanceof Buffer) bytes = await this.leftBytes(request, body, limit);
    else if (isUnread(request)) request.rawBody = bytes = await readBytes(request, response, limit);
    else if (sent?.chunks?.length) bytes = await inflated(joined(sent.chunks), sent.encoding, limit);
    else bytes = rawBody ?? (typeof body === 'string' ? Buffer.from(body) : undefined);
    if (!bytes) return body;
    return bytes.length > 0 ? bytes : undefined;
  }

  /** A `Buffer` that was left as the body. A parser has decompressed it, but a bridge to Lambda has not. */
  private leftBytes(request: HttpRequest, body: Buffer, limit: number): Buffer | Promise<Buffer> {
    const encoding = isUnread(request) ? contentEncoding(request) : 'identity';
    return encoding === 'identity' ? body : inflated(body, encoding, limit);
  }

  private async multipart(request: HttpRequest, response: HttpResponse): Promise<unknown> {
    const form = new FormBody(textPlan(withBinaryFiles(this.node, 'body')), this.compiler, this.encoding);
    if (wasReadByPlugin(request)) return (await adoptPluginParts(form, request, response)).decode();
    // A host that reads the body itself leaves its bytes here.
    const { body } = request;
    if (body instanceof Buffer && (!isUnread(request) || contentEncoding(request) === 'identity'))
      deferredBodies.set(request, { stream: Readable.from([body]) });
    const reading = isUnread(request)
      ? new MultipartUpload(form, request, response).read()
      : adoptUploads(form, request);
    return (await reading).decode();
  }

  private whole(request: HttpRequest, response: HttpResponse, type: string, charset: string): unknown {
    const { body, rawBody } = request;
    if (body instanceof Buffer) {
      const parse = (bytes: Buffer): unknown => this.parse(bytes, type, charset);
      const bytes = this.leftBytes(request, body, bodyLimit(request));
      return bytes instanceof Promise ? bytes.then(parse) : parse(bytes);
    }
    // Fastify sets a body only through a parser, which may have left the stream to the handler on purpose.
    if (isUnread(request) && (body === undefined || rawRequest(request) === (request as object))) {
      return readBytes(request, response).then((bytes) => {
        // A host may hand over a parsed body beside an empty stream.
        if (bytes.length === 0 && body !== undefined && !isPlaceholder(body)) return this.adopt(body, type);
        // The stream is spent now, so this is the handler's only way to a signed body.
        request.rawBody ??= bytes;
        return this.parse(bytes, type, charset);
      });
    }
    if (body === undefined) return rawBody && this.parse(rawBody, type, charset);
    return this.verified(request, type, charset);
  }

  /** What a parser has made of the body, checked against the bytes: the adapters garble invalid text without a word. */
  private verified(request: HttpRequest, type: string, charset: string): unknown {
    const { body, rawBody } = request;
    const encoding = encodingOf(charset);
    const sent = sentBytes(request);
    if (
      type !== FORM &&
      encoding === 'utf-8' &&
      (sent?.encoding ?? 'identity') === 'identity' &&
      wasReadAsUtf8(request)
    )
      return this.adopt(body, type);
    const text = typeof body === 'string' ? body : (JSON.stringify(this.bounded(body), withoutBigInts) ?? '');
    if (!encoding || (type !== FORM && !text.includes('\uFFFD') && !encoding.startsWith('utf-16')))
      return this.adopt(body, type);

    const check = (bytes: Buffer): unknown => {
      if (type === FORM) {
        const form = this.form().addEncoded(bytes, charset);
        // An `encoding` needs the escapes. On Fastify, parsing again is the way to tell that no hook changed the body.
        const parsed =
          sent?.parsedForm ?? (this.encoding?.size && JSON.stringify(parseForm(bytes.toString())));
        return parsed === text ? form.decode() : this.adopt(body, type);
      }
      const decoded = textOfBytes(bytes, charset);
      // Text with the mark of UTF-16 has been misread, but is not at fault.
      return this.adopt(typeof body === 'string' && !isJsonType(type) ? decoded : body, type);
    };
    if (!sent?.chunks?.length) return rawBody instanceof Buffer ? check(rawBody) : this.adopt(body, type);
    const bytes = joined(sent.chunks);
    return sent.encoding === 'identity'
      ? check(bytes)
      : inflated(bytes, sent.encoding, bodyLimit(request) + text.length * MAX_PADDING).then(check);
  }

  /** Takes over what a parser has made. */
  private adopt(body: unknown, type: string): unknown {
    if (typeof body === 'string' && !isJsonType(type)) {
      const text = body.replace(/^\uFEFF/, '');
      return this.isListOfLines(type) ? parseJsonLines(text) : text;
    }
    return type === FORM && isObject(body) ? this.form().addParsed(body).decode() : body;
  }

  private isListOfLines(type: string): boolean {
    return JSON_LINES.test(type) && textPlan(this.node).types.has('array');
  }

  private parse(bytes: Buffer, type: string, charset: string): unknown {
    if (bytes.length === 0) return undefined;
    if (type === FORM) return this.form().addEncoded(bytes, charset).decode();
    if (this.isListOfLines(type)) return parseJsonLines(textOfBytes(bytes, charset));
    if (!isJsonType(type)) return /^text\/|[/+]xml$/.test(type) ? textOfBytes(bytes, charset) : bytes;
    if (!encodingOf(charset)?.startsWith('utf-')) throw unsupportedCharset(charset);
    return parseJson(textOfBytes(bytes, charset));
  }
}
