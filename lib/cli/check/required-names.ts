import { patternsOf } from '../../schema/graph/applicators.js';
import { appendPointer } from '../../schema/json-pointer.js';
import { suggest } from '../../options/nearest.js';
import { type SchemaFault, warning } from '../../schema/schema-fault.js';
import {
  childrenOf,
  IN_PLACE_SLOTS,
  keyOf,
  reachableFrom,
  type SchemaNode,
} from '../../schema/graph/schema-node.js';
import { isRequest } from '../project/file-kind.js';
import type { SchemaSet } from '../project/schema-set.js';

type Role = 'request' | 'headers' | 'data';

/** All schemas that may apply to one value, including branches, conditions and groups. */
interface ValueSchemas {
  readonly nodes: readonly SchemaNode[];
  readonly role: Role;
}

const namesOf = (nodes: readonly SchemaNode[]): string[] => [
  ...new Set(nodes.flatMap(({ properties }) => [...(properties?.keys() ?? [])])),
];

function schemasByValue({ entries }: SchemaSet): Iterable<ValueSchemas> {
  const byValue = new Map<string, ValueSchemas>();
  const add = (roots: readonly SchemaNode[], role: Role = 'data'): void => {
    const inPlace = (node: SchemaNode): SchemaNode[] => childrenOf(node, (slot) => IN_PLACE_SLOTS.has(slot));
    const nodes = [...new Set(roots.flatMap((root) => [...reachableFrom(root, inPlace)]))];
    const key = role + keyOf(nodes).split(',').sort().join();
    if (!byValue.has(key)) byValue.set(key, { nodes, role });
  };
  for (const { node, kind } of entries)
    add([node], isRequest(kind) ? 'request' : kind === 'headers' ? 'headers' : 'data');
  for (const { nodes, role } of byValue.values()) {
    const below = (...slots: string[]): SchemaNode[] =>
      nodes.flatMap((node) => childrenOf(node, (slot) => slots.includes(slot)));
    const extras = below('additionalProperties', 'patternProperties', 'unevaluatedProperties');
    for (const name of namesOf(nodes)) {
      const named = nodes.flatMap(({ properties }) => properties?.get(name) ?? []);
      add(named, role === 'request' && name === 'headers' ? 'headers' : 'data');
    }
    add(extras);
    add(below('items', 'prefixItems', 'contains', 'unevaluatedItems'));
    add(below('contentSchema'));
  }
  return byValue.values();
}

function declares({ nodes, role }: ValueSchemas, name: string): boolean {
  // The parts of a request have a check of their own.
  if (role === 'request') return true;
  if (role === 'headers' && namesOf(nodes).some((other) => other.toLowerCase() === name.toLowerCase()))
    return true;
  return nodes.some(
    (node) =>
      node.properties?.has(name) === true ||
      patternsOf(node).some(([pattern]) => pattern.test(name)) ||
      node.additionalProperties?.keywords.type !== undefined ||
      node.additionalProperties?.ref !== undefined,
  );
}

/**
 * The `required` names that nothing declares. A shared fragment is judged where it is used: one use that declares
 * the name is enough, and a schema that declares no property at all gives nothing to compare with.
 */
export function requiredNameFaults(set: SchemaSet): SchemaFault[] {
  const verdicts = new Map<string, SchemaFault | undefined>();
  for (const schemas of schemasByValue(set)) {
    const names = namesOf(schemas.nodes);
    for (const node of schemas.nodes) {
      for (const [index, name] of (node.keywords.required ?? []).entries()) {
        const key = `${keyOf([node])}/${index}`;
        if (declares(schemas, name)) verdicts.set(key, undefined);
        else if (names.length > 0 && !verdicts.has(key)) {
          const { source, pointer } = node.place;
          const fault = warning(
            { source, pointer: appendPointer(pointer, 'required', index) },
            `"${name}" is required, but no schema of this object declares it.`,
            suggest(name, names, 'Add it to "properties", or take it out of "required".'),
          );
          verdicts.set(key, fault);
        }
      }
    }
  }
  return [...verdicts.values()].filter((fault) => fault !== undefined);
}
