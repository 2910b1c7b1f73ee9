// This runs while the graph is being linked, so it asks none of the cached questions about a node.
import {
  childrenOf,
  IN_PLACE_SLOTS,
  reachableFrom,
  replaceChildren,
  type SchemaNode,
  type Slot,
} from '../graph/schema-node.js';
import { variantOf } from '../graph/variants.js';

/** The schemas that describe the same value as their parent. A condition keeps its meaning. */
const describesSameValue = (slot: Slot): boolean =>
  IN_PLACE_SLOTS.has(slot) && slot !== 'if' && slot !== 'not';

export const schemasOfSameValue = (node: SchemaNode): SchemaNode[] => [
  ...reachableFrom(node, (parent) => childrenOf(parent, describesSameValue)),
];

const hasOwnDefault = (node: SchemaNode): boolean =>
  schemasOfSameValue(node).some(({ keywords }) => keywords.default !== undefined);

/** A property's schema with no default of its own. The defaults of its members stay. */
function withoutOwnDefault(node: SchemaNode): SchemaNode {
  if (!hasOwnDefault(node)) return node;
  return variantOf(node, 'no own default', { contextual: true }, (copy) => {
    const { default: _default, ...keywords } = node.keywords;
    copy.keywords = keywords;
    replaceChildren(copy, (child, slot) => (describesSameValue(slot) ? withoutOwnDefault(child) : child));
  });
}

function loosen(node: SchemaNode): void {
  const { required: _required, dependentRequired: _dependent, ...keywords } = node.keywords;
  node.keywords = keywords;
  replaceChildren(node, (child, slot) =>
    slot === 'properties'
      ? withoutOwnDefault(child)
      : describesSameValue(slot) && schemasOfSameValue(child).some(demandsOrFills)
        ? partialOf(child)
        : child,
  );
  if (!node.oneOf) return;
  // With nothing required, a few properties may fit several branches.
  if (node.anyOf)
    node.allOf = [...(node.allOf ?? []), { place: node.place, keywords: {}, anyOf: node.oneOf }];
  else node.anyOf = node.oneOf;
  delete node.oneOf;
  delete node.discriminator;
}

const demandsOrFills = ({ properties, oneOf, keywords }: SchemaNode): boolean =>
  (keywords.required ?? keywords.dependentRequired ?? oneOf) !== undefined ||
  [...(properties?.values() ?? [])].some(hasOwnDefault);

/** An object schema whose own properties are all optional and have no defaults. */
export function partialOf(node: SchemaNode): SchemaNode {
  return variantOf(node, 'partial', { partial: true }, loosen);
}

/** Applies `$partial` to the node that has it. A `required` beside it stays for the properties that a `$ref` brings. */
export function lowerPartial(node: SchemaNode): void {
  const demanded = node.keywords.required?.filter((name) => !node.properties?.has(name)) ?? [];
  const { ref } = node;
  loosen(node);
  // What `$partial` stands beside gets its own name, even where nothing in it changes.
  if (ref) node.ref = partialOf(ref);
  if (demanded.length > 0) node.keywords.required = demanded;
}
