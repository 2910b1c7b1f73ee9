import { type Level, mapBinaryStrings } from '../../request/binary-strings.js';
import type { Keywords, SchemaNode } from '../../schema/graph/schema-node.js';
import type { Shape } from './type.js';

/** `Buffer`, spelt so that the file also compiles in a project without Node's global types. */
export const BUFFER = "NonNullable<RequestFile['buffer']>";

const ALSO = Symbol('what a binary string may also be');
type Marked = Keywords & { [ALSO]?: Shape };

/** Marks the binary strings of a request's body, which only in JSON reach a handler as strings. */
export function withBinaryTypes(node: SchemaNode, start: Level): SchemaNode {
  return mapBinaryStrings(node, start, 'types', (copy, { keywords }, level) => {
    const marked: Marked = {
      ...keywords,
      [ALSO]: level === 'body' ? { kind: 'plain', choices: [BUFFER] } : { kind: 'file' },
    };
    copy.keywords = marked;
  });
}

/** What a string with these schemas may be instead: a `Buffer`, a file or nothing. */
export function binaryShapes(nodes: readonly SchemaNode[]): Shape[] {
  if (!nodes.some(({ keywords }) => keywords.format === 'binary')) return [];
  return nodes.flatMap(({ keywords }) => (keywords as Marked)[ALSO] ?? []).slice(0, 1);
}
