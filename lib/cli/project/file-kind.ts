import { PARTS } from '../../request/request-schema.js';
import { possibleNodes, typesOf } from '../../schema/graph/applicators.js';
import { describeProperty } from '../../schema/graph/described-by.js';
import { valueAt } from '../../schema/json-pointer.js';
import { nearest } from '../../options/nearest.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { METHOD_PARTS } from '../../request/method-schema.js';

/** `patch` is the request of a PATCH route; `headers` is a file for `{ part: 'headers' }`. */
export const FILE_KINDS = ['request', 'patch', 'method', 'headers', 'schema'] as const;
export type FileKind = (typeof FILE_KINDS)[number];

export const isRequest = (kind: FileKind | undefined): boolean => kind === 'request' || kind === 'patch';

const REQUEST_PARTS = [...PARTS, 'path'];

const propertyNames = (node: SchemaNode): Set<string> =>
  new Set(possibleNodes(node).flatMap(({ properties }) => [...(properties?.keys() ?? [])]));

/**
 * Whether a schema's properties are only these parts, misspellings allowed. Parts not in `anyType` must allow an
 * object.
 */
function consistsOf(node: SchemaNode, parts: readonly string[], anyType: readonly string[]): boolean {
  const names = propertyNames(node);
  const hasExactPart = parts.some((part) => names.has(part));
  const fits = (name: string): boolean => {
    const value = describeProperty(node, name)?.node;
    const mayBeObject = (value && typesOf(value)?.includes('object')) ?? true;
    const tolerance = hasExactPart && name.length > 5 ? 2 : 1;
    // `{ query: string }` and `{ path: string }` are data, whatever they are called.
    return anyType.includes(name) || (mayBeObject && nearest(name, parts, tolerance) !== undefined);
  };
  return names.size > 0 && [...names].every(fits);
}

/** Whether a name has the word "patch", as `patch-book.json` and `patchBook` do. */
export function namesPatch(name: string): boolean {
  const words = name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase();
  return words.split(/[^a-z]+/).includes('patch');
}

/** Guesses a file's kind from its name and content, since only the running app knows how the file is used. */
export function guessKind(node: SchemaNode, usedAsValue: boolean): FileKind {
  const { source } = node.place;
  const meta = /(?:^|\/)meta\/(request|schema)\.json#?$/.exec(
    String(valueAt(source.value, ['$schema'])),
  )?.[1];
  if (meta === 'request' || (!meta && !usedAsValue && consistsOf(node, REQUEST_PARTS, ['body'])))
    return namesPatch(source.name) ? 'patch' : 'request';
  const names = propertyNames(node);
  // Beside "response", the other name is "parameter" or a misspelling of it.
  const hasParameter = names.has('parameter') || (names.has('response') && names.size > 1);
  return !usedAsValue && hasParameter && consistsOf(node, METHOD_PARTS, METHOD_PARTS) ? 'method' : 'schema';
}
