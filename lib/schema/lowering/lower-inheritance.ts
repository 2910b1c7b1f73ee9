// This runs while the graph is being linked, so it asks none of the cached questions about a node.
import { childrenOf, reachableFrom, type SchemaNode } from '../graph/schema-node.js';

const isAlias = (node: SchemaNode): boolean =>
  node.ref !== undefined &&
  childrenOf(node).length === 1 &&
  Object.keys(node.keywords).every((name) => name === 'title' || name === 'description');

/**
 * OpenAPI lets a branch of a discriminated union extend that union: `Pet` is one of `Cat` and `Dog`, and `Cat` is all
 * of `Pet` and more. To the letter that never ends. The branch means what `Pet` says besides its branches, so its
 * reference is turned to a copy without them, which is given back.
 *
 * `target` is the node that references lead to: `union`, or the node around it that makes it nullable.
 */
export function lowerInheritance(union: SchemaNode, target: SchemaNode): SchemaNode {
  const slot = union.oneOf ? 'oneOf' : 'anyOf';
  const branches = union[slot] ?? [];
  // Without the branches, `unevaluatedProperties` would forbid what they declare. The union still applies it.
  const { [slot]: _branches, unevaluatedProperties: _unevaluated, ...shared } = union;
  const { title: _title, description: _description, ...keywords } = union.keywords;
  const base: SchemaNode = { ...shared, keywords, variant: { origin: union, groups: [], contextual: true } };

  const leadsToUnion = (node: SchemaNode): boolean =>
    reachableFrom(node, (alias) => (alias !== target && isAlias(alias) ? [alias.ref!] : [])).has(target);
  const members = new Set(branches);
  for (const node of members) {
    // A branch keeps its reference to a named alias of the union, since that name is its tag.
    if (node.ref && (branches.includes(node) ? node.ref === target : leadsToUnion(node.ref))) node.ref = base;
    for (const child of childrenOf(node, (name) => ['ref', 'allOf', 'anyOf', 'oneOf'].includes(name)))
      if (child !== base && child !== target) members.add(child);
  }
  return base;
}
