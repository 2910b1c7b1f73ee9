// What a schema alone says about the depth and the keys of its data, so that a request needs fewer passes over it.
import { allowedValues, certainNodes, typesOf, unionsOf } from '../schema/graph/applicators.js';
import {
  childrenOf,
  IN_PLACE_SLOTS,
  perNode,
  reaches,
  type SchemaNode,
  type Slot,
} from '../schema/graph/schema-node.js';
import type { JsonType } from '../schema/json.js';
import { isData } from './copy-on-write.js';
import { hasDefaults } from './defaults.js';

const isInPlace = (slot: Slot): boolean => IN_PLACE_SLOTS.has(slot);
const allowsType = (node: SchemaNode, type: JsonType): boolean => typesOf(node)?.includes(type) ?? true;
const allowsNesting = (node: SchemaNode): boolean => allowsType(node, 'object') || allowsType(node, 'array');

/** These follow a value to its end, or hand it to the app's own code. */
const looksWithoutBound = reaches(
  (node) =>
    node.recursive === true ||
    node.keywords.$filters !== undefined ||
    node.keywords.uniqueItems === true ||
    (node.keywords.format !== undefined && allowsNesting(node)),
);

/** Whether validating and shaping by this schema visit at most `limit` levels of any value, however deep that is. */
export function staysWithin(root: SchemaNode, limit: number): boolean {
  if (looksWithoutBound(root)) return false;
  let level = new Set([root]);
  for (let depth = 0; depth < limit && level.size > 0; depth++) {
    for (const node of level) for (const same of childrenOf(node, isInPlace)) level.add(same);
    level = new Set([...level].flatMap((node) => childrenOf(node, (slot) => !isInPlace(slot))));
  }
  return level.size === 0;
}

const closesObjects = ({ additionalProperties, patternProperties, properties }: SchemaNode): boolean =>
  additionalProperties?.never === true &&
  !patternProperties &&
  [...(properties?.values() ?? [])].every(isClosed);

const closesLists = ({ items, prefixItems = [] }: SchemaNode): boolean =>
  items !== undefined && [items, ...prefixItems].every(isClosed);

const isClosed = perNode((root): boolean => {
  if (root.never || allowedValues(root)?.every((value) => !isData(value))) return true;
  const nodes = certainNodes(root);
  return (
    ((!allowsType(root, 'object') || nodes.some(closesObjects)) &&
      (!allowsType(root, 'array') || nodes.some(closesLists))) ||
    nodes.flatMap(unionsOf).some((branches) => branches.every(isClosed))
  );
});

/** Whether a value that meets this schema, which has no recursion, can hold nothing that the schema does not name. */
export function needsNoShaping(node: SchemaNode): boolean {
  return !hasDefaults(node) && isClosed(node);
}
