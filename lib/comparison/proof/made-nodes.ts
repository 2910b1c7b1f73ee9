import { perNode, type SchemaNode } from '../../schema/graph/schema-node.js';
import { JSON_TYPES, type JsonType } from '../../schema/json.js';

const source = { uri: 'comparison:', name: 'comparison', anonymous: true, value: undefined, faults: [] };

/** A schema that no document has, such as one for the values that would show a difference. */
export function madeNode(keywords: SchemaNode['keywords'], slots: Partial<SchemaNode> = {}): SchemaNode {
  return { ...slots, place: { source, pointer: '' }, keywords };
}

/** The schema `false`. */
export const NOTHING = madeNode({}, { never: true });

/** The schema `true`, which stands in where a document gives no schema. */
export const ANYTHING = madeNode({});

/** The schema of the values that a node refuses. */
export const negationOf = perNode((not) => madeNode({}, { not }));

const OF_TYPE = new Map(JSON_TYPES.map((type) => [type, madeNode({ type: [type] })]));

/** The one schema of all values of a type. */
export const nodeOfType = (type: JsonType): SchemaNode => OF_TYPE.get(type)!;
