import { open } from 'node:fs/promises';
import { HEAD_SIZE, judgeType } from '../../http/file-type.js';
import { decodeText } from '../../http/text-encoding.js';
import type { HttpRequest } from '../../nest/http-objects.js';
import { isList, isObject } from '../../schema/json.js';
import { RequestFile } from '../../validation/request-file.js';
import { JsonPart } from '../text/sent-text.js';
import { FileSlots } from './file-slots.js';
import type { FormBody } from './form-body.js';

type ParsedFile = Pick<RequestFile, 'fieldname' | 'originalname' | 'mimetype' | 'size' | 'buffer' | 'path'>;

/** What Nest's file interceptors leave on the request. With @fastify/multipart these are functions instead. */
function parsedFiles(request: HttpRequest): ParsedFile[] {
  const { file, files } = request as { file?: unknown; files?: unknown };
  const all = [file, ...(isList(files) ? files : isObject(files) ? Object.values(files).flat() : [])];
  return all.filter((entry): entry is ParsedFile => isObject(entry) && typeof entry.fieldname === 'string');
}

async function headOf({ buffer, path }: ParsedFile): Promise<Buffer | undefined> {
  if (buffer) return buffer.subarray(0, HEAD_SIZE);
  // A storage engine that sent the file elsewhere leaves nothing to look at.
  const handle = path === undefined ? undefined : await open(path).catch(() => undefined);
  if (!handle) return undefined;
  try {
    const read = await handle.read(Buffer.alloc(HEAD_SIZE), 0, HEAD_SIZE, 0);
    return read.buffer.subarray(0, read.bytesRead);
  } finally {
    await handle.close();
  }
}

/** Multer reads a name as Latin-1 by default, while clients send UTF-8. */
function repairName(name: string): string {
  const decoded = /^[^\u0100-\uffff]*$/.test(name) ? Buffer.from(name, 'latin1').toString() : name;
  return decoded.includes('\uFFFD') ? name : decoded;
}

/** The JSON in a file that is held in memory, as a browser sends a Blob. */
function jsonIn({ buffer }: ParsedFile): JsonPart | undefined {
  try {
    return buffer && new JsonPart(JSON.parse(decodeText(buffer)));
  } catch {
    return undefined;
  }
}

/** Takes over the fields and files that an interceptor has parsed, under the same limits. */
export async function adoptUploads(form: FormBody, request: HttpRequest): Promise<FormBody> {
  if (isObject(request.body)) form.addParsed(request.body, repairName);
  const slots = new FileSlots(form, request);
  for (const parsed of parsedFiles(request)) {
    const fieldname = repairName(parsed.fieldname);
    const json = slots.expects(fieldname) === 'json' && jsonIn(parsed);
    if (json) form.add(fieldname, json);
    // The defaults of a binary string yield to the limits that the app has given the interceptor.
    if (!slots.isBinaryString(fieldname)) {
      const rule = slots.claim(fieldname);
      // The schema does not declare this file, so it is left to the interceptor and @UploadedFile().
      if (!rule) continue;
      if (parsed.size > rule.maxSize) throw slots.tooLarge(fieldname, rule.maxSize);
    }
    const head = await headOf(parsed);
    const originalname = repairName(parsed.originalname);
    const mimetype = head ? judgeType(head, parsed.mimetype, originalname) : parsed.mimetype;
    form.add(fieldname, Object.assign(new RequestFile(), parsed, { fieldname, originalname, mimetype }));
  }
  return form;
}
