import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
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
  bodyStream,
  contentEncoding,
  INFLATERS,
  onAbort,
  unsupportedEncoding,
} from './body-stream.js';
import { parseJson, textOfBytes } from './body-text.js';
import { FileSlots } from './file-slots.js';
import { HEAD_SIZE, judgeType } from './file-type.js';
import type { FormBody } from './form-body.js';
import { createTempFile } from './temp-files.js';

/** The least room for everything in a form that is not a declared file. */
const MIN_FIELD_BYTES = 1024 * 1024;
/** Allowed on top of the contents for each part's boundary and headers, and for what is still in the parser's buffers. */
const FRAMING_BYTES = { perPart: 1024, buffered: 1024 * 1024 };

/** Stands for a file where the schema has none: dropped or refused like any property, and never a string. */
const UNDECLARED_FILE = new JsonPart(Object.freeze({}));

/** Browsers escape a quote in a name like this, and nothing else that a name can hold. */
const unquote = (name: string): string => name.replaceAll('%22', '"');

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
  /** How much the stream may hold, given the parts begun so far. It ends an endless preamble or nameless parts. */
  private allowance: number;
  /** In the order of the parts, however their reading interleaves. */
  private readonly parts: { name: string; value?: string | JsonPart | RequestFile }[] = [];
  private readonly reading: Promise<void>[] = [];

  constructor(
    private readonly form: FormBody,
    private readonly request: HttpRequest,
    private readonly response: HttpResponse,
  ) {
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
      for (const stream of open) stream.destroy();
      throw cause;
    }
    for (const { name, value } of this.parts) if (value !== undefined) this.form.fields.add(name, value);
    return this.form;
  }

  private parse(open: Set<Readable>, resolve: () => void, reject: (cause: unknown) => void): void {
    const parser = this.createParser();
    const source = bodyStream(this.request);
    let failed = false;
    const fail = (cause: unknown): void => {
      failed = true;
      reject(cause);
    };
    const broken = (cause: unknown): void =>
      fail(refusal(400, `The multipart body is malformed: ${(cause as Error).message}.`));
    const begin = (
      name: string | undefined,
      read: (name: string) => Promise<string | JsonPart | RequestFile | undefined>,
    ): void => {
      if (failed) return;
      const part: (typeof this.parts)[number] = { name: unquote(name ?? '') };
      this.parts.push(part);
      this.allowance += FRAMING_BYTES.perPart;
      const run = async (): Promise<void> => {
        this.form.admit();
        part.value = await read(part.name);
      };
      const done = run();
      done.catch(fail);
      this.reading.push(done);
    };

    parser.on('field', (name, text, _nameCut, cut, _encoding, type) =>
      begin(name, (field) => Promise.resolve(this.field(field, text, cut, type))),
    );
    parser.on('file', (name, stream, filename, _encoding, type) => {
      open.add(stream.on('error', broken));
      begin(name, (field) => this.filePart(field, stream, filename ?? '', type));
    });
    parser.on('error', broken).on('finish', resolve);
    onAbort(this.request, () => fail(aborted()));
    let received = 0;
    source.pipe(parser);
    source.on('data', (chunk: Buffer) => {
      if (!failed && (received += chunk.length) > this.allowance) fail(tooLarge('The form', this.allowance));
    });
  }

  private createParser(): BusboyInstance {
    const encoding = contentEncoding(this.request);
    if (INFLATERS.has(encoding)) throw unsupportedEncoding(encoding);
    try {
      return new Busboy({
        headers: { 'content-type': this.request.headers['content-type']! },
        limits: { fieldSize: this.fieldLimit },
      });
    } catch {
      throw refusal(400, 'The Content-Type of a multipart body needs a boundary.');
    }
  }

  private countFieldBytes(size: number): void {
    this.fieldBytes += size;
    if (this.fieldBytes > this.fieldLimit)
      throw tooLarge('What the form holds beside its declared files', this.fieldLimit);
  }

  private field(name: string, text: string, cut: boolean, type: string): string | JsonPart {
    this.countFieldBytes(cut ? Infinity : Buffer.byteLength(text));
    return isJsonType(type)
      ? new JsonPart(parseJson(text.replace(/^\uFEFF/, ''), `The part "${shorten(name)}"`))
      : text;
  }

  private async filePart(
    name: string,
    stream: Readable,
    filename: string,
    type: string,
  ): Promise<JsonPart | RequestFile | undefined> {
    // A file input that was left empty, which counts against no limit.
    if (filename === '' && (await isEmpty(stream))) return undefined;
    const rule = this.slots.claim(name);
    const file = new RequestFile();
    file.fieldname = name;
    file.originalname = unquote(filename);
    const head = await this.store(file, stream, rule);
    if (rule) return Object.assign(file, { mimetype: judgeType(head, type, filename) });

    // Browsers send a JSON part as a Blob, which has a file name.
    const what = `The part "${shorten(name)}"`;
    return isJsonType(type)
      ? new JsonPart(parseJson(textOfBytes(file.buffer!, 'utf-8', what), what))
      : UNDECLARED_FILE;
  }

  /** Reads a part into memory or onto disk, and gives its first bytes, by which its type is judged. */
  private async store(file: RequestFile, stream: Readable, rule: FileRule | undefined): Promise<Buffer> {
    const chunks: Buffer[] = [];
    const toDisk = rule?.storage === 'disk';
    this.allowance += rule?.maxSize ?? 0;
    const count = (chunk: Buffer): Buffer => {
      if (!toDisk || file.size < HEAD_SIZE) chunks.push(chunk);
      file.size += chunk.length;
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
