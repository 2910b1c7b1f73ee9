import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Dicer } from '@fastify/busboy';
import { loadBusboy } from '../../lazy/packages.cjs';
import { HEAD_SIZE, judgeType } from '../../http/file-type.js';
import { parametersOf } from '../../http/header-values.js';
import type { HttpRequest, HttpResponse } from '../../nest/http-objects.js';
import type { FileRule } from '../../schema/graph/schema-node.js';
import { shorten } from '../../validation/messages/echo.js';
import { isJsonType } from '../../http/media-type.js';
import { RequestFile } from '../../validation/request-file.js';
import { refusal, tooLarge } from '../refusals.js';
import { JsonPart } from '../text/sent-text.js';
import {
  abandon,
  aborted,
  bodyLimit,
  contentEncoding,
  INFLATERS,
  onAbort,
  slicedBodyStream,
  unsupportedEncoding,
} from './body-stream.js';
import { parseJson } from './body-text.js';
import { FileSlots } from './file-slots.js';
import type { FormBody } from './form-body.js';
import { type FormCharsets, MultipartPart } from './multipart-part.js';
import { createTempFile } from './temp-files.js';

/** The least room for everything in a form that is not a declared file. */
const MIN_FIELD_BYTES = 1024 * 1024;
/** Allowed on top of the contents for each part's boundary and headers, and for what is still in the parser's buffers. */
const FRAMING_BYTES = { perPart: 1024, buffered: 1024 * 1024 };

/** How much of a part may wait to be stored before the client is made to wait. */
const BACKLOG_BYTES = 64 * 1024;

const CHARSET_FIELD = '_charset_';

/** Gives a part's value once the whole form is in, since a `_charset_` field may come last. */
type Finish = () => string | JsonPart | RequestFile;

async function isEmpty(stream: Readable): Promise<boolean> {
  await once(stream, 'readable');
  if (stream.readableLength > 0) return false;
  stream.read();
  return true;
}

/** Streams one multipart body into a form. The first limit that is passed ends it. */
export class MultipartUpload {
  private readonly slots: FileSlots;
  private readonly fieldLimit: number;
  private fieldBytes = 0;
  private source: Readable | undefined;
  /** How much the stream may hold, given the parts begun so far. It ends an endless preamble or nameless parts. */
  private allowance: number;
  /** In the order of the parts, however their reading interleaves. */
  private readonly parts: { part: MultipartPart; finish?: Finish }[] = [];
  private readonly reading: Promise<void>[] = [];
  private readonly boundary: string | undefined;
  private readonly charsets: FormCharsets;

  constructor(
    private readonly form: FormBody,
    private readonly request: HttpRequest,
    private readonly response: HttpResponse,
  ) {
    const parameters = parametersOf(request.headers['content-type']!);
    this.boundary = parameters.get('boundary');
    this.charsets = { header: parameters.get('charset') };
    this.slots = new FileSlots(form, request);
    this.fieldLimit = Math.max(bodyLimit(request), MIN_FIELD_BYTES);
    this.allowance = this.fieldLimit + FRAMING_BYTES.buffered;
  }

  async read(): Promise<FormBody> {
    const open = new Set<Readable>();
    try {
      await new Promise<void>((resolve, reject) => this.parse(open, resolve, reject));
      await Promise.all(this.reading);
    } catch (cause) {
      abandon(this.request, this.response);
      this.source?.destroy();
      for (const stream of open) stream.destroy();
      throw cause;
    }
    for (const { part, finish } of this.parts) if (finish) this.form.put(part.name(), finish());
    return this.form;
  }

  private parse(open: Set<Readable>, resolve: () => void, reject: (cause: unknown) => void): void {
    const parser = this.createParser();
    const source = (this.source = slicedBodyStream(this.request));
    let failed = false;
    const fail = (cause: unknown): void => {
      failed = true;
      reject(cause);
    };
    const broken = (cause: unknown): void =>
      fail(refusal(400, `The multipart body is malformed: ${(cause as Error).message}.`));
    // The names of later parts depend on it, and those may begin in the same chunk.
    let charsetRead: Promise<void> | undefined;
    const begin = (part: MultipartPart, stream: Readable): void => {
      if (failed || !part.isFormData) return void stream.resume();
      const entry: (typeof this.parts)[number] = { part };
      this.parts.push(entry);
      open.add(stream);
      this.allowance += FRAMING_BYTES.perPart;
      const run = async (): Promise<void> => {
        this.form.admit();
        if (charsetRead) await charsetRead;
        entry.finish = await this.readPart(part, stream);
      };
      const done = run();
      done.catch(fail);
      this.reading.push(done);
      if (part.provisionalName() === CHARSET_FIELD) charsetRead = done;
    };

    let current: Readable | undefined;
    parser.on('part', (stream) => {
      current = stream.on('error', broken);
      stream.once('header', (headers: object) => begin(new MultipartPart(headers, this.charsets), stream));
    });
    parser.on('error', broken).on('finish', resolve);
    onAbort(this.request, () => fail(aborted()));
    let received = 0;
    source.on('data', (chunk: Buffer) => {
      if (failed) return;
      if (parser.writable) parser.write(chunk);
      if ((received += chunk.length) > this.allowance) fail(tooLarge('The form', this.allowance));
      // Until `store` takes the next chunk.
      else if (current && open.has(current) && current.readableLength > BACKLOG_BYTES) source.pause();
    });
    source.once('end', () => failed || !parser.writable || parser.end()).resume();
  }

  /** The parser below Busboy, which hands over bytes: Busboy turns what it cannot decode into U+FFFD. */
  private createParser(): Dicer {
    const encoding = contentEncoding(this.request);
    if (INFLATERS.has(encoding)) throw unsupportedEncoding(encoding);
    try {
      // The parser can stall when it pauses at the end of a part, so it is never made to: the source is paused instead.
      return new (loadBusboy().Dicer)({ boundary: this.boundary, partHwm: 2 ** 30 } as Dicer.Config);
    } catch {
      throw refusal(400, 'The Content-Type of a multipart body needs a boundary.');
    }
  }

  private countFieldBytes(size: number): void {
    this.fieldBytes += size;
    if (this.fieldBytes > this.fieldLimit)
      throw tooLarge('What the form holds beside its declared files', this.fieldLimit);
  }

  private async readPart(part: MultipartPart, stream: Readable): Promise<Finish | undefined> {
    const name = part.provisionalName();
    const { type = 'text/plain' } = part;
    const sentAsFile = part.hasFilename || type === 'application/octet-stream';
    const expected = this.slots.expects(name);
    const isFile =
      sentAsFile ||
      expected === 'file' ||
      (expected === 'file or field' && type !== 'text/plain' && !isJsonType(type));
    // A file input that was left empty, which counts against no limit.
    if (isFile && part.hasEmptyFilename && (await isEmpty(stream))) return undefined;
    const rule = isFile ? this.slots.claim(name) : undefined;
    const file = new RequestFile();
    file.fieldname = name;
    const head = await this.store(file, stream, rule);
    if (name === CHARSET_FIELD && !isFile) this.charsets.field = head.toString().trim() || undefined;

    return () => {
      const fieldname = part.name();
      const bytes = file.buffer ?? head;
      const wanted = fieldname === name ? expected : this.slots.expects(fieldname);
      if (fieldname !== name && isFile && (rule || wanted.startsWith('file')))
        throw refusal(400, `The field "_charset_" must come before the file "${shorten(fieldname)}".`);
      // Browsers send a JSON part as a Blob, which has a file name and often no type.
      if (!rule && (isJsonType(type) || (isFile && wanted === 'json')))
        return new JsonPart(parseJson(part.jsonText(bytes), String(part)));
      if (!isFile) return part.text(bytes);
      const originalname = part.filename();
      const mimetype = judgeType(head, part.type ?? '', originalname);
      // Text with neither a file name nor a type is a field, which is what a browser makes of `undefined`.
      if (!sentAsFile && !part.type && mimetype === 'text/plain') return bytes.toString();
      return Object.assign(file, { originalname, mimetype });
    };
  }

  /** Reads a part into memory or onto disk, and gives its first bytes, by which its type is judged. */
  private async store(file: RequestFile, stream: Readable, rule: FileRule | undefined): Promise<Buffer> {
    const chunks: Buffer[] = [];
    const toDisk = rule?.storage === 'disk';
    this.allowance += rule?.maxSize ?? 0;
    const count = (chunk: Buffer): Buffer => {
      if (!toDisk || file.size < HEAD_SIZE) chunks.push(chunk);
      file.size += chunk.length;
      this.source!.resume();
      if (!rule) this.countFieldBytes(chunk.length);
      else if (file.size > rule.maxSize) throw this.slots.tooLarge(file.fieldname, rule.maxSize);
      return chunk;
    };
    // Destroying the stream on a refusal would report it as broken, ahead of the real cause.
    const source = stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
    if (toDisk) {
      const target = createTempFile(this.response);
      file.path = target.path as string;
      await pipeline(async function* () {
        for await (const chunk of source) yield count(chunk);
      }, target);
    } else {
      for await (const chunk of source) count(chunk);
      file.buffer = Buffer.concat(chunks);
    }
    return (file.buffer ?? Buffer.concat(chunks)).subarray(0, HEAD_SIZE);
  }
}
