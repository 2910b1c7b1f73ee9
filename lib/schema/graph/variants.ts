import {
  childrenOf,
  perNode,
  reachableFrom,
  reaches,
  replaceChildren,
  type SchemaNode,
  type Variant,
} from './schema-node.js';

const copiesOf = perNode(() => new Map<string, SchemaNode>());
const hasGroups = reaches((node) => node.groups !== undefined, childrenOf);

/** The copies that wait to be filled. A queue, since a chain of a thousand models would overflow the stack. */
let unfilled: (() => void)[] | undefined;

/**
 * The one copy of a node under a key. It is registered before it is filled, so cycles close on it. While `fill`
 * runs, other copies may be unfinished: it can link to them, but must ask nothing about them.
 */
export function variantOf(
  node: SchemaNode,
  key: string,
  change: Partial<Variant>,
  fill: (copy: SchemaNode) => void,
): SchemaNode {
  const known = copiesOf(node).get(key);
  if (known) return known;
  const copy: SchemaNode = { ...node, variant: { origin: node, groups: [], ...node.variant, ...change } };
  copiesOf(node).set(key, copy);
  if (unfilled) unfilled.push(() => fill(copy));
  else {
    try {
      unfilled = [() => fill(copy)];
      for (const step of unfilled) step();
    } finally {
      unfilled = undefined;
    }
  }
  return copy;
}

/** The names of all `$groups` in and below a node. */
export const groupNames = perNode(
  (node): ReadonlySet<string> =>
    new Set(
      hasGroups(node) ? [...reachableFrom(node)].flatMap(({ groups }) => [...(groups?.keys() ?? [])]) : [],
    ),
);

/** The schema with the given groups applied. A node that they do not touch stays the same node. */
export function withGroups(root: SchemaNode, asked: readonly string[]): SchemaNode {
  const tests = [...new Set(asked)]
    .sort()
    .map((name) => ({ name, isBelow: reaches(({ groups }) => groups?.has(name) === true, childrenOf) }));
  const apply = (node: SchemaNode): SchemaNode => {
    const groups = tests.filter(({ isBelow }) => isBelow(node)).map(({ name }) => name);
    if (groups.length === 0) return node;
    return variantOf(node, JSON.stringify(groups), { groups }, (copy) => {
      const applied = groups.flatMap((name) => node.groups?.get(name) ?? []);
      if (applied.length > 0) copy.allOf = [...(node.allOf ?? []), ...applied];
      delete copy.groups;
      replaceChildren(copy, apply);
    });
  };
  return apply(root);
}
