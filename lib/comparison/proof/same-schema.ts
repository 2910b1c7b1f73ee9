// Most of two versions of a document is written alike, and needs no reasoning.
import {
  activeChildrenOf,
  type Keywords,
  LIST_SLOTS,
  MAP_SLOTS,
  perNode,
  type SchemaNode,
  SINGLE_SLOTS,
} from '../../schema/graph/schema-node.js';
import { canonicalJson } from '../../schema/json.js';

/** The keywords that mean something to a client. The others are words for people. */
const MEANINGFUL = [
  ...['type', 'enum', 'const', 'default', 'readOnly', 'writeOnly', '$file'],
  ...['multipleOf', 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'],
  ...['minLength', 'maxLength', 'pattern', 'format', 'contentEncoding', 'contentMediaType'],
  ...['minItems', 'maxItems', 'uniqueItems', 'minContains', 'maxContains'],
  ...['minProperties', 'maxProperties', 'required', 'dependentRequired'],
] as (keyof Keywords)[];

const ownRules = ({ keywords, never }: SchemaNode): string =>
  MEANINGFUL.filter((name) => keywords[name] !== undefined)
    .map((name) => name + canonicalJson(keywords[name]))
    .join() + (never ? 'never' : '');

/** The node that says something, behind any `$ref` or `allOf` of one member that only adds words. */
export const coreOf = perNode((node): SchemaNode => {
  const inner = node.ref ?? node.allOf?.[0];
  return inner && activeChildrenOf(node).length === 1 && ownRules(node) === '' ? coreOf(inner) : node;
});

/** Whether a node states no rule at all, as `true` and `{}` do. */
export function allowsAnything(node: SchemaNode): boolean {
  return outlineOf(coreOf(node)).text === '';
}

/** Whether a node is `false`, or `{ not: {} }` as OpenAPI 3.0 spells that. */
export function allowsNothing(node: SchemaNode | undefined): boolean {
  return node?.never === true || (node?.not !== undefined && allowsAnything(node.not));
}

/** A node's own rules and the names of its subschemas as one text, and those subschemas in the same order. */
const outlineOf = perNode((node): { text: string; children: SchemaNode[] } => {
  const entries: [string, SchemaNode][] = [];
  for (const slot of SINGLE_SLOTS) if (node[slot]) entries.push([slot, node[slot]]);
  for (const slot of LIST_SLOTS) for (const child of node[slot] ?? []) entries.push([slot, child]);
  for (const slot of MAP_SLOTS) {
    if (slot === 'groups') continue;
    for (const key of [...(node[slot]?.keys() ?? [])].sort())
      entries.push([slot + JSON.stringify(key), node[slot]!.get(key)!]);
  }
  return {
    text: ownRules(node) + entries.map(([name]) => ` ${name}`).join(''),
    children: entries.map(([, child]) => coreOf(child)),
  };
});

const answersFor = perNode(() => new Map<SchemaNode, boolean>());

interface Visit {
  readonly a: SchemaNode;
  readonly b: SchemaNode;
  readonly parent?: Visit;
}

/** Whether two schemas are written alike at every depth, apart from words and from what is behind a `$ref`. */
export function areAlike(first: SchemaNode, second: SchemaNode): boolean {
  const visits: Visit[] = [{ a: coreOf(first), b: coreOf(second) }];
  const seen = new Map<SchemaNode, Set<SchemaNode>>();
  for (const visit of visits) {
    const { a, b } = visit;
    const known = a === b || answersFor(a).get(b);
    if (known || seen.get(a)?.has(b)) continue;
    if (known === false || outlineOf(a).text !== outlineOf(b).text) {
      for (let above = visit.parent; above; above = above.parent) answersFor(above.a).set(above.b, false);
      return false;
    }
    seen.set(a, (seen.get(a) ?? new Set<SchemaNode>()).add(b));
    const others = outlineOf(b).children;
    outlineOf(a).children.forEach((child, i) => visits.push({ a: child, b: others[i]!, parent: visit }));
  }
  for (const [a, others] of seen) for (const b of others) answersFor(a).set(b, true);
  return true;
}
