import { certainNodes, isRequired, tagsOf } from './applicators.js';
import { splitPointer } from './json-pointer.js';
import { error, type SchemaFault } from './schema-fault.js';
import type { SchemaNode } from './schema-node.js';

/** What OpenAPI would call a referenced schema: the last key of its pointer, or its file's name. */
export function implicitName({ place }: SchemaNode): string {
  return splitPointer(place.pointer).at(-1) ?? place.source.name.replace(/^.*\/|(\.schema)?\.\w+$/g, '');
}

/**
 * Ties each branch of a union to its values of the discriminating property, so that plain keywords say all
 * that `discriminator` means. `mapping` holds a node for a reference and a text for a schema's bare name.
 */
export function lowerDiscriminator(
  node: SchemaNode,
  propertyName: string,
  mapping: ReadonlyMap<string, SchemaNode | string>,
): SchemaFault[] {
  const slot = node.oneOf ? 'oneOf' : 'anyOf';
  const written = node[slot];
  if (!written) return [];
  const { place } = node;
  const faults: SchemaFault[] = [];
  const branches = new Map<string, number>();
  for (const [tag, target] of mapping) {
    const index = written.findIndex((branch) =>
      typeof target === 'string'
        ? branch.ref && implicitName(branch.ref) === target
        : branch === target || branch.ref === target,
    );
    if (index >= 0) branches.set(tag, index);
    else
      faults.push(
        error(
          place,
          `The discriminator maps "${tag}" to a schema that is not a branch.`,
          `Add it to "${slot}".`,
        ),
      );
  }

  const mapped = [...branches];
  node[slot] = written.map((branch, index) => {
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
    const given = mapped.filter(([, target]) => target === index).map(([tag]) => tag);
    const named = branch.ref && [implicitName(branch.ref)];
    const tags =
      given.length > 0 ? given : shared && named && own.includes(named[0]) ? named : (own ?? named);
    if (!tags) {
      faults.push(
        error(
          branch.place,
          `This branch has no value of "${propertyName}".`,
          'Give that property a "const", or add a "mapping".',
        ),
      );
      return branch;
    }
    for (const tag of tags) if (typeof tag === 'string' && !branches.has(tag)) branches.set(tag, index);
    if (own?.every((tag) => (tags as unknown[]).includes(tag))) return branch;
    const properties = new Map([[propertyName, { place, keywords: { enum: [...tags] } }]]);
    return { place: branch.place, keywords: {}, allOf: [branch], properties };
  });
  if (!isRequired(node, propertyName) && !written.every((branch) => isRequired(branch, propertyName))) {
    node.keywords.required = [...(node.keywords.required ?? []), propertyName];
  }
  node.discriminator = { propertyName, branches };
  return faults;
}
