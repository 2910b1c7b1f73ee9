import { perNode, type SchemaNode } from '../../schema/graph/schema-node.js';

let count = 0;
const idOf = perNode(() => count++);

/** A text that is the same for two lists exactly when they hold the same nodes in the same order. */
export function keyOf(nodes: readonly SchemaNode[]): string {
  return nodes.map(idOf).join();
}
