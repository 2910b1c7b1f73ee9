import { certainNodes, itemSchema, propertySchemas, unionsOf } from '../../schema/graph/applicators.js';
import { getOwn, isObject, type JsonObject } from '../../schema/json.js';
import { perNode, type SchemaNode } from '../../schema/graph/schema-node.js';

/** Whether the value at hand meets a branch; `undefined` while that depends on a filter's answer. */
export type Holds = (node: SchemaNode) => boolean | undefined;

/** Whether it depends on the value which schemas apply to it. */
export const isConditional = perNode((root) =>
  certainNodes(root).some(
    (node) => (node.anyOf ?? node.oneOf ?? node.if ?? node.dependentSchemas) !== undefined,
  ),
);

/**
 * The schemas that describe a value: those that always apply, and the branches that it takes. `withConditions`
 * adds each `if` that holds, which describes nothing but counts for `unevaluatedProperties`.
 */
export function applyingNodes(
  root: SchemaNode,
  value: unknown,
  holds: Holds,
  withConditions = false,
): readonly SchemaNode[] {
  if (!isConditional(root)) return certainNodes(root);
  const nodes = new Set(certainNodes(root));
  const add = (branch: SchemaNode | undefined): void => {
    if (branch) for (const node of certainNodes(branch)) nodes.add(node);
  };
  for (const node of nodes) {
    for (const branches of unionsOf(node)) {
      const matching = branches.filter((branch) => holds(branch) !== false);
      // With no match the value is invalid anyway, and calling its properties unevaluated would be noise.
      (matching.length > 0 ? matching : branches).forEach(add);
    }
    if (node.if) {
      const condition = holds(node.if);
      if (condition !== false) [withConditions ? node.if : undefined, node.then].forEach(add);
      if (condition !== true) add(node.else);
    }
    if (node.dependentSchemas && isObject(value)) {
      for (const [name, schema] of node.dependentSchemas) if (getOwn(value, name) !== undefined) add(schema);
    }
  }
  return [...nodes];
}

/** The keys that a node's `unevaluatedProperties` applies to. */
export function unevaluatedKeys(node: SchemaNode, value: JsonObject, holds: Holds): string[] {
  const nodes = applyingNodes(node, value, holds, true);
  if (nodes.some((other) => other !== node && other.unevaluatedProperties)) return [];
  return Object.keys(value).filter((key) => !nodes.some((other) => propertySchemas(other, key).length > 0));
}

/** The indexes that a node's `unevaluatedItems` applies to. */
export function unevaluatedIndexes(
  node: SchemaNode,
  value: unknown[],
  holds: Holds,
  itemHolds: (node: SchemaNode, index: number) => boolean | undefined,
): number[] {
  const nodes = applyingNodes(node, value, holds, true);
  if (nodes.some((other) => other !== node && other.unevaluatedItems)) return [];
  const evaluates = (other: SchemaNode, index: number): boolean =>
    itemSchema(other, index) !== undefined ||
    (other.contains !== undefined && !other.legacyContains && itemHolds(other.contains, index) !== false);
  return [...value.keys()].filter((index) => !nodes.some((other) => evaluates(other, index)));
}
