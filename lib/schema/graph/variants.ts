import { certainKeyword, certainNodes, possibleNodes } from './applicators.js';
import {
  childrenOf,
  IN_PLACE_SLOTS,
  perNode,
  reachableFrom,
  reaches,
  replaceChildren,
  type SchemaNode,
  type Slot,
  type Variant,
} from './schema-node.js';

export type Direction = 'request' | 'response';

const copiesOf = perNode(() => new Map<string, SchemaNode>());
const hasGroups = reaches((node) => node.groups !== undefined, childrenOf);

/** The one copy of a node under a key. It is registered before it is filled, so cycles close on it. */
function copy(
  node: SchemaNode,
  key: string,
  change: Partial<Variant>,
  fill: (copy: SchemaNode) => void,
): SchemaNode {
  let result = copiesOf(node).get(key);
  if (!result) {
    result = { ...node, variant: { origin: node, groups: [], ...node.variant, ...change } };
    copiesOf(node).set(key, result);
    fill(result);
  }
  return result;
}

/** The names of all `$groups` in and below a node. */
export const groupNames = perNode(
  (node): ReadonlySet<string> =>
    new Set(
      hasGroups(node) ? [...reachableFrom(node)].flatMap(({ groups }) => [...(groups?.keys() ?? [])]) : [],
    ),
);

/** The schema with the given groups applied. A node that they do not touch stays the same node. */
export function withGroups(node: SchemaNode, asked: readonly string[]): SchemaNode {
  const groups = [...new Set(asked)].filter((name) => groupNames(node).has(name)).sort();
  if (groups.length === 0) return node;
  return copy(node, JSON.stringify(groups), { groups }, (result) => {
    const applied = groups.flatMap((name) => node.groups?.get(name) ?? []);
    if (applied.length > 0) result.allOf = [...(node.allOf ?? []), ...applied];
    delete result.groups;
    replaceChildren(result, (child) => withGroups(child, groups));
  });
}

function directed(direction: Direction): (node: SchemaNode) => SchemaNode {
  const flag = direction === 'request' ? 'readOnly' : 'writeOnly';
  const flaggedIn = (node: SchemaNode): string[] =>
    [...(node.properties ?? [])]
      .filter(([, property]) => certainKeyword(property, flag))
      .map(([name]) => name);
  // A condition keeps its meaning: taking a name out of `not: { required }` would make it fail every value.
  const follows = (slot: Slot): boolean => slot !== 'not' && slot !== 'if' && slot !== 'groups';
  const affected = reaches(
    (node) => flaggedIn(node).length > 0,
    (node) => childrenOf(node, follows),
  );

  /** `inherited` are the properties that a schema beside this one flags. */
  function vary(node: SchemaNode, inherited: readonly string[]): SchemaNode {
    const own = certainNodes(node).flatMap(flaggedIn);
    const mentions = (name: string): boolean =>
      possibleNodes(node).some(
        ({ keywords, properties }) => keywords.required?.includes(name) === true || properties?.has(name),
      );
    const borrowed = [...new Set(inherited)].filter((name) => !own.includes(name) && mentions(name)).sort();
    if (borrowed.length === 0 && !affected(node)) return node;
    const hidden = [...own, ...borrowed];
    return copy(
      node,
      direction + JSON.stringify(borrowed),
      { direction, contextual: borrowed.length > 0 },
      (result) => {
        const { required, ...keywords } = node.keywords;
        const left = required?.filter((name) => !hidden.includes(name));
        result.keywords = left?.length ? { ...keywords, required: left } : keywords;
        replaceChildren(result, (child, slot, key) => {
          if (slot === 'properties' && hidden.includes(key!)) {
            return { place: child.place, keywords: { [flag]: true }, never: direction === 'response' };
          }
          return follows(slot) ? vary(child, IN_PLACE_SLOTS.has(slot) ? hidden : []) : child;
        });
      },
    );
  }
  return (node) => vary(node, []);
}

const DIRECTED = { request: directed('request'), response: directed('response') };

/**
 * The schema as one side of the wire must meet it. In a request, a `readOnly` property is not required and
 * may be anything, since it is dropped. In a response, a `writeOnly` property is not required and is refused.
 */
export function forDirection(node: SchemaNode, direction: Direction): SchemaNode {
  return DIRECTED[direction](node);
}
