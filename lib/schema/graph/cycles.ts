import { error, type SchemaFault } from '../schema-fault.js';
import { childrenOf, hasChildren, IN_PLACE_SLOTS, type SchemaNode } from './schema-node.js';

/** The nodes at which a depth-first walk comes back to its own path: at least one of every cycle. */
function cycleEntries(
  nodes: ReadonlySet<SchemaNode>,
  children: (node: SchemaNode) => SchemaNode[],
): Set<SchemaNode> {
  const entries = new Set<SchemaNode>();
  const onPath = new Map<SchemaNode, boolean>();
  for (const start of nodes) {
    if (onPath.has(start) || !hasChildren(start)) continue;
    // A stack of its own, since a path through hundreds of linked files would overflow the call stack.
    const stack = [{ node: start, leaving: false }];
    for (let step = stack.pop(); step; step = stack.pop()) {
      const { node, leaving } = step;
      if (leaving) onPath.set(node, false);
      else if (onPath.get(node)) entries.add(node);
      else if (!onPath.has(node) && nodes.has(node)) {
        onPath.set(node, true);
        stack.push({ node, leaving: true });
        for (const child of children(node))
          if (hasChildren(child)) stack.push({ node: child, leaving: false });
      }
    }
  }
  return entries;
}

export function markRecursion(nodes: ReadonlySet<SchemaNode>): void {
  for (const node of cycleEntries(nodes, childrenOf)) node.recursive = true;
}

/** Cycles that never step into a property or an item, which no validation could leave. */
export function endlessLoops(nodes: ReadonlySet<SchemaNode>): SchemaFault[] {
  const entries = cycleEntries(nodes, (node) => childrenOf(node, (slot) => IN_PLACE_SLOTS.has(slot)));
  return [...entries].map(({ place }) =>
    error(
      place,
      'This schema refers to itself without end.',
      'A recursive reference must stand under a property or an item.',
    ),
  );
}
