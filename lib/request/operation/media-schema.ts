import type { Encoding, MediaType, SchemaUse } from '../../contract/operation.js';
import { isJsonType, mediaTypeOf } from '../../http/media-type.js';
import { certainKeyword, possibleNodes, typesOf } from '../../schema/graph/applicators.js';
import { allOf } from '../../schema/graph/described-by.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import type { Place } from '../../schema/schema-fault.js';
import { DEFAULT_FILE, mayBeBinary } from '../binary-strings.js';
import { FORM, JSON_LINES, MULTIPART } from '../body/media-types.js';
import { type TextPlan, textPlan } from '../text/text-plan.js';

const isText = (type: string): boolean => isJsonType(type) || /^text\/|[/+]xml$/.test(type);

const binaryString = (place: Place): SchemaNode => ({
  place,
  keywords: { type: ['string'], format: 'binary' },
});

/** Whether a schema allows a string, and does not say that the string is encoded, as base64 is. */
const mayBeRaw = (node: SchemaNode): boolean =>
  textPlan(node).types.has('string') &&
  certainKeyword(node, 'contentEncoding') === undefined &&
  !['byte', 'base64'].includes(certainKeyword(node, 'format') ?? '');

/** What makes one part of a multipart form a file of the stated types; `undefined` where nothing need be added. */
function fileSchemaOf({ node, file }: TextPlan, encoding: Encoding | undefined): SchemaNode | undefined {
  if (!node) return undefined;
  const own = certainKeyword(node, 'contentMediaType');
  const stated = encoding?.contentTypes.length ? encoding.contentTypes : own ? [mediaTypeOf(own)] : [];
  const isDeclared = file !== undefined || mayBeBinary(node);
  // OpenAPI 3.1 writes a file with no "format": by its media type, or by having no type at all.
  const isUntyped =
    !typesOf(node) && possibleNodes(node).every(({ keywords: k }) => !(k.pattern ?? k.format));
  const isImplied = isUntyped
    ? !stated.some((type) => type === 'text/plain' || isJsonType(type))
    : stated.length > 0 && !stated.some(isText);
  if (!isDeclared && !(isImplied && mayBeRaw(node))) return undefined;

  const { place } = node;
  const isOnlyFile =
    file !== undefined || (typesOf(node) ?? []).every((type) => type === 'string' || type === 'null');
  const limitsType =
    isOnlyFile &&
    stated.length > 0 &&
    !stated.some((type) => type === 'application/octet-stream' || type === '*/*');
  const added = [
    ...(limitsType ? [{ place, keywords: { $file: { ...(file ?? DEFAULT_FILE), mimeTypes: stated } } }] : []),
    ...(isDeclared ? [] : [binaryString(place)]),
  ];
  return added.length > 0 ? allOf(added) : undefined;
}

function withFileFields(form: SchemaNode, encoding: MediaType['encoding']): SchemaNode {
  const plan = textPlan(form);
  const { place } = form;
  const properties = new Map<string, SchemaNode>();
  for (const name of plan.names) {
    const field = plan.property(name);
    const isList = field.types.has('array');
    const file = fileSchemaOf(isList ? field.item(0) : field, encoding.get(name));
    if (file) properties.set(name, isList ? { place, keywords: {}, items: file } : file);
  }
  return properties.size > 0 ? allOf([form, { place, keywords: {}, properties }]) : form;
}

/** The schema of a request's body under one media type, with what that type and its `encoding` imply. */
export function mediaSchema(
  media: MediaType,
  nodes: ReadonlyMap<SchemaUse, SchemaNode>,
  place: Place,
): SchemaNode {
  const type = mediaTypeOf(media.range);
  const written = (media.schema && nodes.get(media.schema)) ?? { place, keywords: {} };
  if (media.itemSchema && JSON_LINES.test(type))
    return allOf([written, { place, keywords: { type: ['array'] }, items: nodes.get(media.itemSchema) }]);
  if (type === MULTIPART) return withFileFields(written, media.encoding);
  const isBytes = !isText(type) && type !== FORM && !/^(\*|application)\/\*/.test(type);
  return isBytes && !mayBeBinary(written) && mayBeRaw(written)
    ? allOf([written, binaryString(place)])
    : written;
}
