import { matchesMediaRange } from '../../http/media-type.js';
import { DEFAULT_FILE, hasBinaryFields, withBinaryFiles } from '../../request/binary-strings.js';
import { FORM, MULTIPART } from '../../request/body/media-types.js';
import { textPlan } from '../../request/text/text-plan.js';
import { formatSize } from '../../schema/byte-size.js';
import { certainKeyword } from '../../schema/graph/applicators.js';
import { allOf } from '../../schema/graph/described-by.js';
import type { JsonObject } from '../../schema/json.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { withoutDefaults } from '../../shaping/defaults.js';
import { formStyleOf } from './parameters.js';
import type { RouteContract } from '../route-contract.js';
import type { SchemaWriter } from '../schemas/schema-writer.js';

/** OpenAPI's `encoding` for a form, so that clients write each field in a way that the server reads. */
function encodingOf(node: SchemaNode, type: string): JsonObject {
  const plan = textPlan(type === MULTIPART ? withBinaryFiles(node, 'body') : node);
  const entries = [...plan.names].flatMap((name): [string, JsonObject][] => {
    const field = plan.property(name);
    const file = field.file ?? (field.types.has('array') ? field.item(0).file : undefined);
    if (file) return file.mimeTypes ? [[name, { contentType: file.mimeTypes.join(', ') }]] : [];
    const style = formStyleOf(field);
    if (style === 'json' || (type === MULTIPART && field.types.has('object')))
      return [[name, { contentType: 'application/json' }]];
    return style.style ? [[name, style]] : [];
  });
  return entries.length > 0 ? { encoding: Object.fromEntries(entries) } : {};
}

export function requestBodyOf(
  { route, requests, consumes, bodyExamples }: RouteContract,
  writer: SchemaWriter,
): JsonObject | undefined {
  const bodies = requests.flatMap(({ parts }) => parts.body?.node ?? []);
  if (bodies.length === 0) return undefined;
  const node = allOf(route.method === 'PATCH' ? bodies.map(withoutDefaults) : bodies);
  // The limit is not told in the schema, which JSON bodies and responses may share.
  const fileNote =
    consumes.some((range) => matchesMediaRange(MULTIPART, range)) &&
    hasBinaryFields(node) &&
    `In a multipart form, a binary string is a file of at most ${formatSize(DEFAULT_FILE.maxSize)}.`;
  const description = [certainKeyword(node, 'description'), fileNote].filter(Boolean).join('\n\n');
  // OpenAPI has no media range `application/*+json`, so it is left out where `application/json` is listed.
  const types = consumes.filter(
    (type) => type !== 'application/*+json' || !consumes.includes('application/json'),
  );
  const media = (type: string): JsonObject => ({
    schema: writer.write(node),
    ...((type === FORM || type === MULTIPART) && encodingOf(node, type)),
    ...(bodyExamples && { examples: bodyExamples }),
  });
  return {
    required: requests.some(({ bodyRequired }) => bodyRequired),
    ...(description && { description }),
    content: Object.fromEntries(types.map((type) => [type, media(type)])),
  };
}
