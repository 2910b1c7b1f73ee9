import { isUtf8 } from 'node:buffer';
import { type HttpRequest, type HttpResponse, rawRequest } from '../../nest/http-objects.js';
import { isObject } from '../../schema/json.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { exceedsDepth } from '../../validation/depth.js';
import { shorten } from '../../validation/messages/echo.js';
import { isJsonType, matchesMediaRange, mediaTypeOf } from '../../http/media-type.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import { refusal, tooDeep } from '../refusals.js';
import { hasFiles } from '../request-schema.js';
import { textPlan } from '../text/text-plan.js';
import { abandon, bodyStream, readBytes } from './body-stream.js';
import { charsetOf, parseJson, textOfBytes, unsupportedCharset } from './body-text.js';
import { FormBody } from './form-body.js';
import { MultipartUpload } from './multipart.js';
import { adoptUploads } from './parsed-uploads.js';
import { sentForms } from './sent-forms.js';

export const FORM = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';

export function defaultMediaTypes(body: SchemaNode): string[] {
  return hasFiles(body) ? [MULTIPART] : ['application/json', 'application/*+json'];
}

/** Whether the headers announce no body. Express makes `{}` of an empty one. */
export function hasNoBody(request: HttpRequest): boolean {
  const { headers } = request;
  const length = headers['content-length'];
  if (length !== undefined) return length === '0';
  if (headers['transfer-encoding'] !== undefined) return false;
  // HTTP/2 and serverless bridges need not announce a length.
  return (
    headers['content-type'] === undefined ||
    (request.body === undefined && rawRequest(request).httpVersionMajor < 2)
  );
}

/** The usual case, which both adapters read alike: JSON of a stated length, with no charset and no encoding. */
export function isPlainJson(headers: HttpRequest['headers']): boolean {
  const length = headers['content-length'];
  return (
    headers['content-type'] === 'application/json' &&
    length !== undefined &&
    length !== '0' &&
    headers['content-encoding'] === undefined
  );
}

/** Gives a request's body: what the adapter parsed where it did, else read from the stream. */
export class BodyReader {
  private readonly takesJson: boolean;

  constructor(
    private readonly node: SchemaNode,
    private readonly consumes: readonly string[],
    private readonly compiler: SchemaCompiler,
  ) {
    this.takesJson = this.takes('application/json');
  }

  /** A promise only when the stream has to be read. */
  read(request: HttpRequest, response: HttpResponse): unknown {
    const { body, rawBody } = request;
    const parsed =
      typeof body === 'object' &&
      !ArrayBuffer.isView(body) &&
      (!(rawBody instanceof Buffer) || isUtf8(rawBody));
    return parsed && this.takesJson && isPlainJson(request.headers)
      ? this.bounded(body)
      : this.readAny(request, response);
  }

  private readAny(request: HttpRequest, response: HttpResponse): unknown {
    if (hasNoBody(request)) return undefined;
    const contentType = request.headers['content-type'] ?? '';
    const type = mediaTypeOf(contentType);
    if (!this.takes(type)) {
      if (request.body === undefined) abandon(request, response);
      const sent = type
        ? `The media type "${shorten(type)}" is not supported.`
        : 'The body has no Content-Type.';
      throw refusal(
        415,
        `${sent} Send ${this.consumes.filter((range) => range !== 'application/*+json').join(' or ') || this.consumes[0]}.`,
      );
    }
    const body =
      type === MULTIPART
        ? this.multipart(request, response)
        : this.whole(request, response, type, charsetOf(contentType));
    return body instanceof Promise ? body.then((late) => this.bounded(late)) : this.bounded(body);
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
    return new FormBody(textPlan(this.node), this.compiler);
  }

  private async multipart(request: HttpRequest, response: HttpResponse): Promise<unknown> {
    const parsed = bodyStream(request).readableDidRead || isObject(request.body);
    return (
      await (parsed
        ? adoptUploads(this.form(), request)
        : new MultipartUpload(this.form(), request, response).read())
    ).decode();
  }

  private whole(request: HttpRequest, response: HttpResponse, type: string, charset: string): unknown {
    const { body, rawBody } = request;
    if (body === undefined) {
      if (bodyStream(request).readableEnded) return rawBody && this.parse(rawBody, type, charset);
      return readBytes(request, response).then((bytes) => {
        // The stream is spent now, so this is the handler's only way to a signed body.
        request.rawBody ??= bytes;
        return this.parse(bytes, type, charset);
      });
    }
    if (body instanceof Buffer) return this.parse(body, type, charset);
    const sent = type === FORM ? sentForms.get(request) : undefined;
    if (sent) {
      const form = this.form().addEncoded(Buffer.concat(sent.chunks), charset);
      if (sent.parsed !== undefined && sent.parsed === JSON.stringify(body)) return form.decode();
    }
    // The adapters let text that is not UTF-8 through, garbled and without a word. Only the raw body can tell.
    if (!sent && rawBody instanceof Buffer && charset === 'utf-8') {
      if (!isUtf8(rawBody)) textOfBytes(rawBody, charset);
      if (type === FORM && rawBody.includes('%')) this.form().addEncoded(rawBody, charset);
    }
    return type === FORM && isObject(body) ? this.form().addParsed(body).decode() : body;
  }

  private parse(bytes: Buffer, type: string, charset: string): unknown {
    if (bytes.length === 0) return undefined;
    if (type === FORM) return this.form().addEncoded(bytes, charset).decode();
    if (!isJsonType(type)) return /^text\/|[/+]xml$/.test(type) ? textOfBytes(bytes, charset) : bytes;
    if (!charset.startsWith('utf-')) throw unsupportedCharset(charset);
    return parseJson(textOfBytes(bytes, charset));
  }
}
