// Leans on how @fastify/multipart reads a form for `attachFieldsToBody`; test/e2e/hosts/fastify-multipart.test.ts pins it.
import { pipeline } from 'node:stream/promises';
import { HEAD_SIZE, judgeType } from '../../http/file-type.js';
import { isJsonType } from '../../http/media-type.js';
import type { HttpRequest, HttpResponse } from '../../nest/http-objects.js';
import { isList, isObject } from '../../schema/json.js';
import { shorten } from '../../validation/messages/echo.js';
import { RequestFile } from '../../validation/request-file.js';
import { refusal } from '../refusals.js';
import { JsonPart } from '../text/sent-text.js';
import { parseJson, textOfBytes } from './body-text.js';
import { FileSlots } from './file-slots.js';
import type { FormBody } from './form-body.js';
import { createTempFile } from './temp-files.js';

interface PluginPart {
  readonly fieldname: string;
  readonly mimetype: string;
  readonly filename?: string;
  readonly file?: { truncated: boolean; bytesRead: number };
  /** A file's content, unless the app's `onFile` has sent it elsewhere. */
  readonly _buf?: Buffer | null;
  /** A field's value, or what the app's `onFile` has put in place of a file. */
  readonly value?: unknown;
  readonly valueTruncated?: boolean;
}

const partsRead = new WeakMap<HttpRequest, PluginPart[]>();

/** Notes the parts that the plugin reads, since with `'keyValues'` the body keeps no file's name or type. */
export function watchPluginParts(request: HttpRequest): void {
  const decorated = request as { parts?: (options: unknown) => AsyncIterable<PluginPart> };
  const { parts } = decorated;
  if (typeof parts !== 'function') return;
  decorated.parts = async function* (options) {
    const read: PluginPart[] = [];
    partsRead.set(request, read);
    for await (const part of parts.call(request, options)) {
      read.push(part);
      yield part;
    }
  };
}

/** Whether @fastify/multipart has read the form. */
export const wasReadByPlugin = (request: HttpRequest): boolean => partsRead.has(request);

const isFile = ({ file, value }: PluginPart): boolean =>
  file !== undefined && (value === undefined || value instanceof Buffer);

/** Adds the fields as the body has them now, so that what a hook has changed counts. */
function addFields(form: FormBody, body: unknown, parts: readonly PluginPart[]): void {
  const wrappers = new Set<unknown>(parts);
  const json = new Set(parts.flatMap(({ value }) => (typeof value === 'object' ? [value] : [])));
  const isJson = (value: unknown): boolean => json.has(value as object);
  for (const [name, held] of Object.entries(isObject(body) ? body : {})) {
    for (const entry of isList(held) && !isJson(held) ? held : [held]) {
      const part = wrappers.has(entry) ? (entry as PluginPart) : undefined;
      if (part ? isFile(part) : entry instanceof Buffer) continue;
      const value = part ? part.value : entry;
      form.add(name, typeof value === 'string' ? value : new JsonPart(value));
    }
  }
}

async function addFile(
  form: FormBody,
  slots: FileSlots,
  part: PluginPart,
  response: HttpResponse,
): Promise<void> {
  const { fieldname, filename: originalname = '' } = part;
  const buffer = (part.value as Buffer | undefined) ?? part._buf ?? undefined;
  const size = buffer?.length ?? part.file!.bytesRead;
  // A file input that was left empty.
  if (size === 0 && originalname === '') return;
  const rule = slots.claim(fieldname);
  if (rule && size > rule.maxSize) throw slots.tooLarge(fieldname, rule.maxSize);
  if (!rule && buffer && (isJsonType(part.mimetype) || slots.expects(fieldname) === 'json')) {
    const what = `The part "${shorten(fieldname)}"`;
    return form.add(fieldname, new JsonPart(parseJson(textOfBytes(buffer, 'utf-8', what), what)));
  }
  const mimetype = buffer
    ? judgeType(buffer.subarray(0, HEAD_SIZE), part.mimetype, originalname)
    : part.mimetype;
  const file = Object.assign(new RequestFile(), { fieldname, originalname, mimetype, size });
  form.add(fieldname, file);
  if (!buffer) return;
  if (rule?.storage !== 'disk') return void (file.buffer = buffer);
  const target = createTempFile(response);
  file.path = target.path as string;
  await pipeline([buffer], target);
}

/** Takes over the fields and files that @fastify/multipart has read, under the schema's limits. */
export async function adoptPluginParts(
  form: FormBody,
  request: HttpRequest,
  response: HttpResponse,
): Promise<FormBody> {
  const parts = partsRead.get(request)!;
  // The plugin cuts a field that is over its limit without a word, and a file too where it is told not to throw.
  const cut = parts.find((part) => part.valueTruncated ?? part.file?.truncated);
  if (cut) throw refusal(413, `The part "${shorten(cut.fieldname)}" is larger than the server's limit.`);
  addFields(form, request.body, parts);
  const slots = new FileSlots(form, request);
  for (const part of parts.filter(isFile)) await addFile(form, slots, part, response);
  return form;
}
