import { mediaTypeOf } from '../../http/media-type.js';
import { certainKeyword } from '../../schema/graph/applicators.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { hasBinaryFields, mayBeBinary } from '../binary-strings.js';
import { hasFiles } from '../request-schema.js';

export const FORM = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';
export const JSON_LINES = /^application\/(x-)?(ndjson|jsonl|jsonlines)$/;

/** What a route without `consumes` takes. JSON can hold a binary string, but no `$file`. */
export function defaultMediaTypes(body: SchemaNode): string[] {
  if (hasFiles(body)) return [MULTIPART];
  const stated = certainKeyword(body, 'contentMediaType');
  const types = [
    ...(mayBeBinary(body) ? [...(stated ? [mediaTypeOf(stated)] : []), 'application/octet-stream'] : []),
    ...(hasBinaryFields(body) ? [MULTIPART] : []),
    'application/json',
    'application/*+json',
  ];
  return [...new Set(types)];
}
