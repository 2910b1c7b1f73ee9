// `{ "type": "string", "format": "binary" }` is a string in JSON, bytes as any other whole body, and a file in a
// multipart form. Each of those readings is a copy of the request's schema.
import {
  certainNodes,
  itemSchema,
  possibleNodes,
  propertySchemas,
  typesOf,
} from '../schema/graph/applicators.js';
import {
  type FileRule,
  IN_PLACE_SLOTS,
  keyOf,
  reaches,
  replaceChildren,
  type SchemaNode,
} from '../schema/graph/schema-node.js';
import { nonNullNodes } from '../schema/graph/unions.js';
import { variantOf } from '../schema/graph/variants.js';
import { DEFAULT_FILE_SIZE } from '../schema/lowering/lower-keywords.js';
import { takingBytes } from '../validation/engine/assertions.js';

/** Where a schema stands. A `field` is a property of the body or an item of one, and all below that is `nested`. */
export type Level = 'request' | 'body' | 'field' | 'nested';

/** The limits of a file that is declared as a binary string. */
export const DEFAULT_FILE: FileRule = { maxSize: DEFAULT_FILE_SIZE, storage: 'memory' };

/** With an encoding such as base64, the string is text after all. */
const isBinary = ({ keywords }: SchemaNode): boolean =>
  keywords.format === 'binary' && (keywords.contentEncoding ?? 'binary') === 'binary';
const reachesBinary = reaches(isBinary);

/** Whether the value of a schema may be a binary string. */
export function mayBeBinary(node: SchemaNode): boolean {
  const nodes = possibleNodes(node);
  return nodes.some(isBinary) && nodes.some(({ keywords }) => keywords.type?.includes('string'));
}

/** Whether a body has a binary string somewhere among its properties. */
export function hasBinaryFields(body: SchemaNode): boolean {
  const fieldsOf = (node: SchemaNode): SchemaNode[] => [
    ...(node.properties?.values() ?? []),
    ...(node.patternProperties?.values() ?? []),
    ...[node.additionalProperties ?? [], node.unevaluatedProperties ?? []].flat(),
  ];
  return reachesBinary(body) && possibleNodes(body).flatMap(fieldsOf).some(reachesBinary);
}

/**
 * Copies a schema, and has `change` rewrite each copy that describes a binary string in the body.
 *
 * @param purpose Tells apart the copies that different `change` functions make.
 */
export function mapBinaryStrings(
  root: SchemaNode,
  start: Level,
  purpose: string,
  change: (copy: SchemaNode, original: SchemaNode, level: Level) => void,
): SchemaNode {
  /** `beside` are other schemas of the same value, one of which may be the one that calls it binary. */
  const vary = (node: SchemaNode, level: Level, beside: readonly SchemaNode[]): SchemaNode => {
    const all = [...new Set([node, ...beside].flatMap(certainNodes))].filter(reachesBinary);
    if (all.length === 0) return node;
    const key = [purpose, level, keyOf(all).split(',').sort().join()].join(' ');
    return variantOf(node, key, {}, (copy) => {
      replaceChildren(copy, (child, slot, name) => {
        if (slot === 'groups' || slot === 'propertyNames' || slot === 'contentSchema') return child;
        if (IN_PLACE_SLOTS.has(slot)) return vary(child, level, all);
        if (level === 'request' && (slot !== 'properties' || name !== 'body')) return child;
        if (/items$|^contains$/i.test(slot)) {
          const others = slot === 'items' && !node.prefixItems ? all.filter((list) => !list.prefixItems) : [];
          // A form is an object, so the items of a whole body are JSON.
          return level === 'body'
            ? child
            : vary(
                child,
                level,
                others.flatMap((list) => itemSchema(list, 0) ?? []),
              );
        }
        const others = slot === 'properties' ? all.flatMap((owner) => propertySchemas(owner, name!)) : [];
        return vary(child, level === 'request' ? 'body' : level === 'body' ? 'field' : 'nested', others);
      });
      const isSure = all.flatMap(nonNullNodes).some(isBinary) && [node, ...all].some(typesOf);
      if (level !== 'request' && (isSure || mayBeBinary(node))) change(copy, node, level);
    });
  };
  return vary(root, start, []);
}

/**
 * The schema as a multipart form must meet it, with a `$file` for each binary string in the body. Inside an object a
 * string passes too, since the object may come as a JSON part.
 */
export function withBinaryFiles(root: SchemaNode, start: Level, checksContent = false): SchemaNode {
  return mapBinaryStrings(root, start, `files ${checksContent}`, (copy, original, level) => {
    if (level === 'body') return;
    copy.keywords = takingBytes(original.keywords, checksContent);
    if (!isBinary(original)) return;
    const { place } = original;
    const others = (typesOf(original) ?? ['string']).filter(
      (type) => type !== 'string' || level === 'nested',
    );
    if (others.length === 0) return void (copy.keywords.$file = DEFAULT_FILE);
    const anyOf: SchemaNode[] = [
      { place, keywords: { $file: DEFAULT_FILE } },
      { place, keywords: { type: others } },
    ];
    copy.allOf = [...(copy.allOf ?? []), { place, keywords: {}, anyOf }];
  });
}

/** The schema of a request whose whole body is a `Buffer`. */
export function withBytesBody(root: SchemaNode, checksContent: boolean): SchemaNode {
  // To a validator a Buffer is an object, so a branch for any other type than a string is closed.
  const forBytes = (branch: SchemaNode): SchemaNode =>
    branch.keywords.type?.includes('string') === false
      ? { place: branch.place, keywords: {}, never: true }
      : variantOf(branch, `bytes ${checksContent}`, {}, (copy) => {
          copy.keywords = takingBytes(branch.keywords, checksContent);
          replaceChildren(copy, (child, slot) => (IN_PLACE_SLOTS.has(slot) ? forBytes(child) : child));
        });
  const forRequest = (node: SchemaNode): SchemaNode =>
    variantOf(node, `bytes body ${checksContent}`, {}, (copy) =>
      replaceChildren(copy, (child, slot, name) => {
        if (IN_PLACE_SLOTS.has(slot)) return forRequest(child);
        return slot === 'properties' && name === 'body' ? forBytes(child) : child;
      }),
    );
  return forRequest(root);
}
