import { certainKeyword } from '../../schema/graph/applicators.js';
import { isObject } from '../../schema/json.js';
import { decodeText } from '../../http/text-encoding.js';
import { isJsonType, mediaTypeOf } from '../../http/media-type.js';
import type { Violation } from '../../validation/violation.js';
import type { DocumentSchemas } from '../../contract/document-schemas.js';
import { mediaFor } from '../../contract/media-choice.js';
import type { MediaType } from '../../contract/operation.js';
import type { Message } from './message.js';
import { violationOf, within } from './violations.js';

/** The bytes of a binary body. Avoids `instanceof`, which fails across Jest's realms. */
function bytesOf(body: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(body)) return new Uint8Array(body.buffer, body.byteOffset, body.byteLength);
  return Object.prototype.toString.call(body) === '[object ArrayBuffer]'
    ? new Uint8Array(body as ArrayBuffer)
    : undefined;
}

export function isEmpty(body: unknown): boolean {
  return body === undefined || body === '' || bytesOf(body)?.length === 0;
}

/** Clients give `null` or `{}` for a body that was not there. */
function standsForNothing({ body, contentType }: Message): boolean {
  return (
    !contentType && (body === null || (isObject(body) && !bytesOf(body) && JSON.stringify(body) === '{}'))
  );
}

/** What a caller who names no type means: the documented JSON, else whatever is documented first. */
function assumedType(content: readonly MediaType[]): string {
  const json = content.find(({ range }) => isJsonType(mediaTypeOf(range)));
  return json?.range ?? (mediaFor(content, 'application/json') ? 'application/json' : content[0]!.range);
}

export function bodyViolations(
  content: readonly MediaType[],
  message: Message,
  schemas: DocumentSchemas,
): Violation[] {
  const { body } = message;
  if (content.length === 0) {
    return isEmpty(body) || standsForNothing(message)
      ? []
      : [violationOf('body', '', 'content', 'must be empty, since no content is documented')];
  }
  const missing = [violationOf('body', '', 'required', 'is required')];
  if (isEmpty(body) && !message.contentType) return missing;

  const contentType = message.contentType ?? assumedType(content);
  const media = contentType ? mediaFor(content, contentType) : undefined;
  if (!media) {
    const expected = content.map(({ range }) => range).join(' or ');
    const text = `must be ${expected}, but is ${mediaTypeOf(contentType) || 'missing'}`;
    return [violationOf('headers', 'content-type', 'contentType', text)];
  }
  if (!isJsonType(mediaTypeOf(contentType))) return [];
  const node = media.schema && schemas.nodeOf(media.schema);
  // A download that happens to be JSON is still a file.
  if (node && certainKeyword(node, 'format') === 'binary') return [];
  if (isEmpty(body)) return missing;

  let value: unknown;
  try {
    const bytes = bytesOf(body);
    // A value is checked as it would travel: dates as strings, `undefined` left out.
    value = JSON.parse(
      bytes ? decodeText(bytes, /charset="?([\w-]+)/i.exec(contentType)?.[1]) : JSON.stringify(body),
    );
  } catch (cause) {
    return [violationOf('body', '', 'json', `is not valid JSON: ${(cause as Error).message}`)];
  }
  return media.schema ? within('body', '', schemas.bodyViolations(media.schema, value)) : [];
}
