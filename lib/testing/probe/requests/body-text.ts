// Writes a value as a body of its media type.
import type { MediaType } from '../../../contract/operation.js';
import { sampleFile } from '../../../generation/scalars/files.js';
import { isTextType, judgeType } from '../../../http/file-type.js';
import { isJsonType, matchesMediaRange, mediaTypeOf } from '../../../http/media-type.js';
import { textPlan } from '../../../request/text/text-plan.js';
import { possibleNodes, typesOf } from '../../../schema/graph/applicators.js';
import type { SchemaNode } from '../../../schema/graph/schema-node.js';
import { isList, isObject } from '../../../schema/json.js';
import { RequestFile } from '../../../validation/request-file.js';
import { joinPairs, pairsOf, percentEncode, textOf } from './parameter-text.js';

export type BodyKind = 'json' | 'form' | 'multipart' | 'text' | 'bytes';

/** One field of a form. */
export interface Field {
  readonly name: string;
  /** Percent-encoded, but for a file, in which each character is one byte. */
  readonly text: string;
  readonly kind: 'text' | 'json' | 'file';
  readonly contentType?: string;
}

export interface WrittenBody {
  readonly kind: BodyKind;
  readonly contentType: string;
  readonly bytes: Buffer;
  readonly fields: readonly Field[];
}

const BOUNDARY = 'api-kit-probe-7d1f0c5e9b3a';

/** Whether a schema describes the content of a file. */
export function isBinary(node: SchemaNode | undefined): boolean {
  return (node ? possibleNodes(node) : []).some(
    ({ keywords: { format, $file, contentMediaType, contentEncoding } }) =>
      format === 'binary' || $file !== undefined || (contentMediaType !== undefined && !contentEncoding),
  );
}

/** How a body is written; `undefined` for structured data in a format such as XML. */
export function bodyKindOf({ range }: MediaType, node: SchemaNode | undefined): BodyKind | undefined {
  const type = mediaTypeOf(range);
  if (type === 'application/x-www-form-urlencoded') return 'form';
  if (type === 'multipart/form-data') return 'multipart';
  if (isBinary(node)) return 'bytes';
  if (isJsonType(type) || (node && matchesMediaRange('application/json', type))) return 'json';
  if (!node) return 'bytes';
  return (typesOf(node)?.includes('string') ?? true) ? (isTextType(type) ? 'text' : 'bytes') : undefined;
}

function fileField(name: string, value: unknown, ranges: readonly string[]): Field {
  const bytes = value instanceof RequestFile ? value.buffer! : Buffer.from(textOf(value), 'latin1');
  const samples = (ranges.length > 0 ? ranges : ['*/*']).map(sampleFile);
  const contentType =
    samples.find(({ buffer }) => buffer.equals(bytes))?.mimetype ??
    judgeType(bytes, samples[0]!.mimetype, '');
  return { name, text: bytes.toString('latin1'), kind: 'file', contentType };
}

function fieldsOf(object: object, media: MediaType, node: SchemaNode | undefined, kind: BodyKind): Field[] {
  return Object.entries(object).flatMap(([name, value]: [string, unknown]): Field[] => {
    const { contentTypes = [], serialization } = media.encoding.get(name) ?? {};
    const plan = textPlan(node).property(name);
    const items = isList(value) ? value : [value];
    if (kind === 'multipart' && (isBinary(plan.node) || isBinary(plan.item(0).node)))
      return items.map((item) => fileField(name, item, contentTypes));
    const isJson =
      contentTypes.length > 0
        ? contentTypes.some(isJsonType)
        : items.some(isObject) &&
          (!plan.node || [plan, plan.item(0)].some(({ types }) => types.has('object')));
    if (isJson && !serialization) {
      const text = percentEncode(JSON.stringify(value));
      return [{ name, text, kind: 'json', contentType: 'application/json' }];
    }
    const style = serialization ?? { style: 'form', explode: true };
    return pairsOf(name, value, style).map(([key, text]) => ({
      name: decodeURIComponent(key),
      text,
      kind: 'text',
    }));
  });
}

function multipartBytes(fields: readonly Field[]): Buffer {
  const parts = fields.flatMap(({ name, text, kind, contentType }) => [
    Buffer.from(
      `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${name.replace(/["\r\n]/g, percentEncode)}"` +
        (kind === 'file' ? `; filename="${sampleFile(contentType).originalname}"` : '') +
        (contentType ? `\r\nContent-Type: ${contentType}` : '') +
        '\r\n\r\n',
    ),
    kind === 'file' ? Buffer.from(text, 'latin1') : Buffer.from(decodeURIComponent(text)),
    Buffer.from('\r\n'),
  ]);
  return Buffer.concat([...parts, Buffer.from(`--${BOUNDARY}--\r\n`)]);
}

/** `undefined` where the media type cannot hold the value, as a form cannot hold a number. */
export function writeBody(
  media: MediaType,
  node: SchemaNode | undefined,
  value: unknown,
  keepsEmpty: boolean,
): WrittenBody | undefined {
  const kind = bodyKindOf(media, node);
  const { range } = media;
  if (kind === 'json') {
    const contentType = range.includes('*')
      ? range.replace(/^.*\*(\+json)$/, 'application/probe$1').replace(/^.*\*$/, 'application/json')
      : range;
    return { kind, contentType, bytes: Buffer.from(JSON.stringify(value)), fields: [] };
  }
  if (kind === 'form' || kind === 'multipart') {
    if (!isObject(value)) return undefined;
    const fields = fieldsOf(value, media, node, kind).filter(({ text }) => keepsEmpty || text !== '');
    if (kind === 'multipart')
      return {
        kind,
        contentType: `multipart/form-data; boundary=${BOUNDARY}`,
        bytes: multipartBytes(fields),
        fields,
      };
    const text = joinPairs(
      fields.map(({ name, text }) => [percentEncode(name), text]),
      '&',
    );
    return { kind, contentType: range, bytes: Buffer.from(text), fields };
  }
  if (!kind || typeof value !== 'string') return undefined;
  const contentType = range.includes('*') ? sampleFile(range).mimetype : range;
  return { kind, contentType, bytes: Buffer.from(value, kind === 'text' ? 'utf8' : 'latin1'), fields: [] };
}
