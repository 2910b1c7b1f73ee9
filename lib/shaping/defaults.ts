import { certainKeyword, certainNodes, unionsOf } from '../schema/graph/applicators.js';
import { perNode, reaches, replaceChildren, type SchemaNode } from '../schema/graph/schema-node.js';
import { variantOf } from '../schema/graph/variants.js';
import { jsonEqual } from '../schema/json.js';

export const hasDefaults = reaches(({ keywords }) => keywords.default !== undefined);

/** The schema that states a value's default: the nearest certain one, else a branch, unless the branches disagree. */
export const defaultSite = perNode((root): SchemaNode | undefined => {
  const nodes = certainNodes(root);
  if (certainKeyword(root, 'default') !== undefined)
    return nodes.find(({ keywords }) => keywords.default !== undefined);
  const [first, ...others] = nodes
    .flatMap(unionsOf)
    .flatMap((branches) => branches.flatMap((branch) => defaultSite(branch) ?? []));
  return others.every(({ keywords }) => jsonEqual(keywords.default, first!.keywords.default))
    ? first
    : undefined;
});

export const defaultOf = (node: SchemaNode): unknown => defaultSite(node)?.keywords.default;

/** A schema with no default anywhere. A client would send the defaults that the document shows for a PATCH body. */
export function withoutDefaults(node: SchemaNode): SchemaNode {
  if (!hasDefaults(node)) return node;
  return variantOf(node, 'patch', { patch: true }, (copy) => {
    const { default: _default, ...keywords } = node.keywords;
    copy.keywords = keywords;
    replaceChildren(copy, withoutDefaults);
  });
}

/**
 * As many of the candidates as `accepts` takes together, the earlier ones first. It halves a refused group, so a
 * few conflicts among many candidates cost few tries.
 */
export function acceptedSubset<T>(
  candidates: readonly T[],
  accepts: (subset: readonly T[]) => boolean,
): readonly T[] {
  let kept: readonly T[] = [];
  const offer = (group: readonly T[]): void => {
    if (group.length === 0) return;
    if (accepts([...kept, ...group])) kept = [...kept, ...group];
    else if (group.length > 1) {
      offer(group.slice(0, group.length >> 1));
      offer(group.slice(group.length >> 1));
    }
  };
  offer(candidates);
  // One that was refused may have depended on a later one.
  if (kept.length > 0) offer(candidates.filter((candidate) => !kept.includes(candidate)));
  return kept;
}
