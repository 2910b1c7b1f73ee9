import { certainNodes, isRequired, tagsOf } from '../graph/applicators.js';
import { splitPointer } from '../json-pointer.js';
import { error, type SchemaFault, warning } from '../schema-fault.js';
import { childrenOf, reachableFrom, type SchemaNode } from '../graph/schema-node.js';

/** What OpenAPI would call a referenced schema: the last key of its pointer, or its file's name. */
export function implicitName({ place }: SchemaNode): string {
  return splitPointer(place.pointer).at(-1) ?? place.source.name.replace(/^.*\/|(\.schema)?\.\w+$/g, '');
}

/** What a branch refers to, also through an `allOf` that only lets a description stand beside the `$ref`. */
const referentOf = ({ ref, allOf }: SchemaNode): SchemaNode | undefined =>
  ref ?? (allOf?.length === 1 ? allOf[0]!.ref : undefined);

/** The end of a chain of bare references, as from `components` to the files of a split document. */
function originOf(node: SchemaNode): SchemaNode {
  const referent = referentOf(node);
  const isBare =
    childrenOf(node).length === 1 &&
    Object.keys(node.keywords).every((keyword) => keyword === 'title' || keyword === 'description');
  return referent && isBare ? originOf(referent) : node;
}

/** A schema and those that it is made of, the branches of its unions included. */
const membersOf = (node: SchemaNode): SchemaNode[] => [
  ...reachableFrom(node, (parent) =>
    childrenOf(parent, (slot) => ['ref', 'allOf', 'anyOf', 'oneOf'].includes(slot)),
  ),
];

/**
 * Ties each branch of a union to its values of the discriminating property, so that plain keywords say all
 * that `discriminator` means. `mapping` holds a node for a reference and a text for a schema's bare name.
 */
export function lowerDiscriminator(
  node: SchemaNode,
  propertyName: string,
  mapping: ReadonlyMap<string, SchemaNode | string>,
  tolerant: boolean,
): SchemaFault[] {
  const slot = node.oneOf ? 'oneOf' : 'anyOf';
  const written = node[slot];
  if (!written) return [];
  const { place } = node;
  const faults: SchemaFault[] = [];
  const branches = new Map<string, number>();
  /** The branches that are unions themselves, with a member that the mapping names. Their other tags stay. */
  const nesting = new Set<number>();
  for (const [tag, target] of mapping) {
    const isTarget = (branch: SchemaNode): boolean => {
      const referent = referentOf(branch);
      return typeof target === 'string'
        ? referent !== undefined && implicitName(referent) === target
        : branch === target || referent === target;
    };
    let index = written.findIndex(isTarget);
    if (index < 0 && typeof target !== 'string')
      index = written.findIndex((branch) => originOf(referentOf(branch) ?? branch) === originOf(target));
    if (index < 0) {
      // The target may be a member of a nested union, provided that the member already demands this tag.
      const holders = written.filter(
        (branch) => tagsOf(branch).get(propertyName)?.includes(tag) && membersOf(branch).some(isTarget),
      );
      if (holders.length === 1) nesting.add((index = written.indexOf(holders[0]!)));
    }
    if (index >= 0) branches.set(tag, index);
    else
      faults.push(
        (tolerant ? warning : error)(
          place,
          `The discriminator maps "${tag}" to a schema that is not a branch.`,
          `Add it to "${slot}".`,
        ),
      );
  }

  const mapped = [...branches];
  const tagged = new Map<number, readonly unknown[]>();
  const untagged = new Set<number>();
  const tied = written.map((branch, index): SchemaNode => {
    if (certainNodes(branch).some(({ keywords }) => keywords.type?.join() === 'null')) return branch;
    const own = tagsOf(branch).get(propertyName);
    const shared =
      own &&
      written.some(
        (other) =>
          other !== branch &&
          tagsOf(other)
            .get(propertyName)
            ?.some((tag) => own.includes(tag)),
      );
    const listed = mapped.filter(([, target]) => target === index).map(([tag]) => tag);
    const given = [...new Set([...listed, ...(nesting.has(index) ? (own ?? []) : [])])];
    const referent = referentOf(branch);
    const named = referent && [implicitName(referent)];
    const tags =
      given.length > 0 ? given : shared && named && own.includes(named[0]) ? named : (own ?? named);
    if (!tags) {
      untagged.add(index);
      return branch;
    }
    tagged.set(index, tags);
    for (const tag of tags) if (typeof tag === 'string' && !branches.has(tag)) branches.set(tag, index);
    if (own?.every((tag) => (tags as unknown[]).includes(tag))) return branch;
    const properties = new Map([[propertyName, { place, keywords: { enum: [...tags] } }]]);
    return { place: branch.place, keywords: {}, allOf: [branch], properties };
  });
  if (untagged.size > 0) {
    // A branch with no tag takes the values that name no other branch, so only the others can demand the property.
    const properties = new Map([
      [propertyName, { place, keywords: { enum: [...new Set([...tagged.values()].flat())] } }],
    ]);
    const named: SchemaNode = { place, keywords: { type: ['object'], required: [propertyName] }, properties };
    node[slot] = tied.map((branch, index) => {
      const wrapper = { place: branch.place, keywords: {}, allOf: [branch] };
      if (untagged.has(index)) return tagged.size > 0 ? { ...wrapper, not: named } : branch;
      return tagged.has(index) && !isRequired(branch, propertyName)
        ? { ...wrapper, keywords: { required: [propertyName] } }
        : branch;
    });
    return faults;
  }
  node[slot] = tied;
  if (!isRequired(node, propertyName) && !written.every((branch) => isRequired(branch, propertyName))) {
    node.keywords.required = [...(node.keywords.required ?? []), propertyName];
  }
  node.discriminator = { propertyName, branches };
  return faults;
}
