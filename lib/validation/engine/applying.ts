import { certainNodes, itemSchema, patternsOf, unionsOf } from '../../schema/graph/applicators.js';
import { getOwn, isObject, type JsonObject } from '../../schema/json.js';
import { perNode, type SchemaNode } from '../../schema/graph/schema-node.js';
import { candidateBranches } from '../../schema/graph/unions.js';

/** Whether the value at hand meets a branch; `undefined` while that depends on a filter's answer. */
export type Holds = (node: SchemaNode) => boolean | undefined;

/** Among the schemas that always apply, those that have branches. */
const nodesWithBranches = perNode((root) =>
  certainNodes(root).filter(
    (node) => (node.anyOf ?? node.oneOf ?? node.if ?? node.dependentSchemas) !== undefined,
  ),
);

/** Whether it depends on the value which schemas apply to it. */
export const isConditional = (root: SchemaNode): boolean => nodesWithBranches(root).length > 0;

/**
 * The branches that a value takes, at any depth of `anyOf`, `oneOf`, `if` and `dependentSchemas`. `withConditions`
 * adds each `if` that holds, which describes nothing but counts for `unevaluatedProperties`.
 */
export function takenBranches(
  root: SchemaNode,
  value: unknown,
  holds: Holds,
  withConditions = false,
  taken: SchemaNode[] = [],
): SchemaNode[] {
  const take = (branch: SchemaNode | undefined): void => {
    if (!branch || taken.includes(branch)) return;
    taken.push(branch);
    takenBranches(branch, value, holds, withConditions, taken);
  };
  for (const node of nodesWithBranches(root)) {
    if (node.anyOf ?? node.oneOf) {
      for (const branches of unionsOf(node)) {
        const candidates = candidateBranches(branches, value);
        const matching = candidates.filter((branch) => holds(branch) !== false);
        // With no match the value is invalid anyway, and calling its properties unevaluated would be noise.
        (matching.length > 0 ? matching : candidates.length > 0 ? candidates : branches).forEach(take);
      }
    }
    if (node.if) {
      const condition = holds(node.if);
      if (condition !== false && withConditions && !node.if.borrowed) take(node.if);
      if (condition !== false) take(node.then);
      if (condition !== true) take(node.else);
    }
    if (node.dependentSchemas && isObject(value)) {
      for (const [name, schema] of node.dependentSchemas) if (getOwn(value, name) !== undefined) take(schema);
    }
  }
  return taken;
}

/** The schemas that may evaluate a value's members: those that always apply, and the branches that it takes. */
function evaluatingNodes(root: SchemaNode, value: unknown, holds: Holds): readonly SchemaNode[] {
  if (!isConditional(root)) return certainNodes(root);
  return [root, ...takenBranches(root, value, holds, true)].flatMap(certainNodes);
}

/** The keys that a node's `unevaluatedProperties` applies to. */
export function unevaluatedKeys(node: SchemaNode, value: JsonObject, holds: Holds): string[] {
  const nodes = evaluatingNodes(node, value, holds);
  if (nodes.some((other) => other.additionalProperties ?? (other !== node && other.unevaluatedProperties)))
    return [];
  const named = nodes.filter(({ properties }) => properties);
  const patterns = nodes.flatMap((other) => patternsOf(other).map(([pattern]) => pattern));
  return Object.keys(value).filter(
    (key) =>
      !named.some(({ properties }) => properties!.has(key)) && !patterns.some((pattern) => pattern.test(key)),
  );
}

/** The indexes that a node's `unevaluatedItems` applies to. */
export function unevaluatedIndexes(
  node: SchemaNode,
  value: unknown[],
  holds: Holds,
  itemHolds: (node: SchemaNode, index: number) => boolean | undefined,
): number[] {
  const nodes = evaluatingNodes(node, value, holds);
  if (nodes.some((other) => other !== node && other.unevaluatedItems)) return [];
  const evaluates = (other: SchemaNode, index: number): boolean =>
    itemSchema(other, index) !== undefined ||
    (other.contains !== undefined && !other.legacyContains && itemHolds(other.contains, index) !== false);
  return [...value.keys()].filter((index) => !nodes.some((other) => evaluates(other, index)));
}
