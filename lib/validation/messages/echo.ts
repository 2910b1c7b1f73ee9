import { itemSchema, possibleNodes, propertySchemas } from '../../schema/graph/applicators.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import type { Location } from '../explanation/location.js';

const MAX_TEXT = 100;

export function shorten(text: string): string {
  // The second half of a surrogate pair must not be cut off its first.
  return text.length > MAX_TEXT ? text.slice(0, MAX_TEXT).replace(/[\ud800-\udbff]$/, '') + '…' : text;
}

/** Whether any schema that may describe the value, or something around it, calls it secret. */
function isSecret(root: SchemaNode, keys: (string | number)[]): boolean {
  let nodes = possibleNodes(root);
  const secret = (): boolean =>
    nodes.some(({ keywords }) => keywords.writeOnly === true || keywords.format === 'password');
  for (const key of keys) {
    if (secret() || /passw(or)?d/i.test(String(key))) return true;
    const children = nodes.flatMap((node) =>
      typeof key === 'number'
        ? [itemSchema(node, key), node.contains, node.unevaluatedItems]
        : [...propertySchemas(node, key), node.unevaluatedProperties],
    );
    nodes = [...new Set(children.flatMap((child) => (child ? possibleNodes(child) : [])))];
  }
  return secret();
}

/** The rejected value as it may be shown, or `undefined`. Objects and lists can hold secrets, and a huge number may be rounded. */
export function echoOf(root: SchemaNode, at: Location): unknown {
  const { value } = at;
  const scalar =
    value === null ||
    typeof value === 'string' ||
    typeof value === 'boolean' ||
    (typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER);
  if (!scalar || at.hidden || isSecret(root, at.keys())) return undefined;
  return typeof value === 'string' ? shorten(value) : value;
}
