import { certainNodes } from '../../schema/graph/applicators.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { splitPointer } from '../../schema/json-pointer.js';

/** The name of the component that a node is, or lies in. */
export function componentOf({ place }: SchemaNode): string | undefined {
  const [top, , name] = splitPointer(place.pointer);
  return top === 'components' ? name : undefined;
}

/** The name of the component that a branch refers to. */
export function referentName(branch: SchemaNode): string | undefined {
  const named = certainNodes(branch).find(({ place }) => splitPointer(place.pointer).length === 3);
  return named && componentOf(named);
}

/** What a reader would call a branch: by its component, or else by its place, such as `oneOf/1`. */
export function nameOfBranch(branch: SchemaNode): string {
  return referentName(branch) ?? splitPointer(branch.place.pointer).slice(-2).join('/');
}
