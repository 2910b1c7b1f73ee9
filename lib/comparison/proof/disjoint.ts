import { perNode, type SchemaNode } from '../../schema/graph/schema-node.js';
import { hasType, jsonEqual, type JsonType } from '../../schema/json.js';
import { reachOf, SIZE_NAMES, sizeOf } from './bounds.js';
import { casesOf, type SchemaCase } from './schema-case.js';

/** How many levels of required properties and items are looked into. */
const DEPTH = 3;

/** `casesOf` for one node, remembered. */
export const casesOfNode = perNode((node) => casesOf([node]));

const shareNothing = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  !a.some((value) => b.some((other) => jsonEqual(value, other)));

/** The tags to which two cases give no common value. */
export function conflictingTags(a: SchemaCase, b: SchemaCase): string[] {
  return [...a.tags.keys()].filter(
    (name) => b.tags.has(name) && shareNothing(a.tags.get(name)!, b.tags.get(name)!),
  );
}

function areDisjointBelow(a: SchemaNode[], b: SchemaNode[], depth: number): boolean {
  const [some, others] = [a, b].map((nodes) =>
    nodes.length === 1 ? casesOfNode(nodes[0]!) : casesOf(nodes),
  );
  if (!some || !others) return false;
  return some.every((one) =>
    others.every((other) => one.valueTypes.every((type) => haveNoCommonValue(one, other, type, depth))),
  );
}

/** Whether it can be shown that no value of a type meets both cases. */
export function haveNoCommonValue(a: SchemaCase, b: SchemaCase, type: JsonType, depth = DEPTH): boolean {
  if (!a.admits(type) || !b.admits(type)) return true;
  if (a.listed && b.listed)
    return shareNothing(
      a.listed.filter((value) => hasType(value, type)),
      b.listed,
    );
  if (type === 'number' || type === 'integer') {
    const isBelow = (low: SchemaCase, high: SchemaCase): boolean => {
      const [top, bottom] = [reachOf(low, 1), reachOf(high, -1)];
      return top.limit === -bottom.limit ? top.isExclusive || bottom.isExclusive : top.limit < -bottom.limit;
    };
    return isBelow(a, b) || isBelow(b, a);
  }
  const size = SIZE_NAMES[type];
  if (!size) return false;
  const required = type === 'object' ? [...new Set([...a.required, ...b.required])] : [];
  if (conflictingTags(a, b).some((tag) => required.includes(tag))) return true;
  const [one, other] = [sizeOf(a, size), sizeOf(b, size)];
  if (one.max < other.min || other.max < one.min) return true;
  const certain = type === 'array' && one.min + other.min > 0 ? [0] : required;
  return depth > 0 && certain.some((step) => areDisjointBelow(a.below(step), b.below(step), depth - 1));
}
