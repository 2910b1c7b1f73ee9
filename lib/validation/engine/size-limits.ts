// Many ordinary patterns take quadratic time, and a filter costs time and memory for each item. `maxLength`,
// `maxItems` and `maxProperties` are how an author bounds that work, so they come first wherever they are written.
import { certainNodes, inPlaceNodes } from '../../schema/graph/applicators.js';
import { activeChildrenOf, perNode, reaches, type SchemaNode } from '../../schema/graph/schema-node.js';
import { getProperty, isList, isObject } from '../../schema/json.js';
import { countCodePoints, type Test } from './assertions.js';

/** Up to this size, a value that is over its limit is still checked in full, so that all its violations are told. */
const SMALL = 256;
/** How far down a limit is matched with the work that another parent schema asks of the same member. */
const MAX_MEMBER_DEPTH = 4;

export interface SizeLimits {
  /** Whether a value is so far over a limit that nothing else is to be checked. */
  readonly isExceededBy: Test;
  /** The limits alone, with their `$error`s, to report such a value by. */
  readonly node: SchemaNode;
  /** Whether Ajv might reach other work before the limit. Within one plain schema it takes the limit first. */
  readonly isScattered: boolean;
}

const hasLimit = ({ keywords }: SchemaNode): boolean =>
  (keywords.maxLength ?? keywords.maxItems ?? keywords.maxProperties) !== undefined;
const reachesLimit = reaches(hasLimit);

/** The nodes that this file has made, which hold nothing but limits and so need none put in front. */
const reduced = new WeakSet<SchemaNode>();

function markReduced(node: SchemaNode): SchemaNode {
  reduced.add(node);
  return node;
}

function onlyLimits({ place, keywords, ref, allOf = [] }: SchemaNode): SchemaNode {
  const { type, maxLength, maxItems, maxProperties, $error } = keywords;
  return markReduced({
    place,
    keywords: { type, maxLength, maxItems, maxProperties, $error },
    allOf: [ref ?? [], allOf].flat().map(onlyLimits),
  });
}

function ownTest(nodes: readonly SchemaNode[]): Test {
  const [length, items, properties] = (['maxLength', 'maxItems', 'maxProperties'] as const).map((name) =>
    Math.max(SMALL, Math.min(...nodes.map(({ keywords }) => keywords[name] ?? Infinity))),
  ) as [number, number, number];
  return (value) => {
    if (typeof value === 'string')
      return value.length > length && (value.length > 2 * length || countCodePoints(value) > length);
    if (isList(value)) return value.length > items;
    return properties < Infinity && isObject(value) && Object.keys(value).length > properties;
  };
}

/** `limiting` surely apply to one value, and `others` may look at it too. */
function limitsOf(
  limiting: readonly SchemaNode[],
  others: readonly SchemaNode[],
  depth: number,
): SizeLimits | undefined {
  if (!limiting.some(reachesLimit)) return undefined;
  const certain = limiting.flatMap(certainNodes);
  const all = [...new Set([...limiting, ...others].flatMap(inPlaceNodes))];
  /** A member that just one schema describes sees to its own limits. */
  const ofMember = (pick: (node: SchemaNode) => SchemaNode | undefined): SizeLimits | undefined => {
    const schemas = all.flatMap((node) => pick(node) ?? []);
    if (schemas.length < 2 || depth === MAX_MEMBER_DEPTH) return undefined;
    return limitsOf(
      certain.flatMap((node) => pick(node) ?? []),
      schemas,
      depth + 1,
    );
  };
  const names =
    all.length > 1 ? new Set(certain.flatMap(({ properties }) => [...(properties?.keys() ?? [])])) : [];
  const members = [...names].flatMap((name) => {
    const limits = ofMember(({ properties }) => properties?.get(name));
    return limits ? { name, limits } : [];
  });
  const item = ofMember(({ items, prefixItems }) => (prefixItems ? undefined : items));
  const holders = certain.filter(hasLimit);
  if (holders.length + members.length === 0 && !item) return undefined;

  const isTooLarge = ownTest(holders);
  const asksForWork = (node: SchemaNode): boolean =>
    (node.keywords.pattern ?? node.keywords.format ?? node.keywords.uniqueItems) !== undefined ||
    activeChildrenOf(node).some((child) => !all.includes(child));
  return {
    isExceededBy: (value) =>
      isTooLarge(value) ||
      (isList(value)
        ? item !== undefined && value.some(item.isExceededBy)
        : isObject(value) &&
          members.some(({ name, limits }) => limits.isExceededBy(getProperty(value, name)))),
    node: markReduced({
      place: limiting[0]!.place,
      keywords: {},
      allOf: limiting.map(onlyLimits),
      properties: new Map(members.map(({ name, limits }) => [name, limits.node])),
      items: item?.node,
    }),
    isScattered:
      members.length > 0 ||
      item !== undefined ||
      all.some((node) => holders.some((holder) => holder !== node) && asksForWork(node)),
  };
}

/** The size limits that surely apply to a node's value, if there are any. */
export const sizeLimitsOf = perNode((node) => (reduced.has(node) ? undefined : limitsOf([node], [], 0)));
