import type { JsonObject, JsonType } from '../json.js';
import type { Place } from '../schema-fault.js';

/** Messages by keyword; `*` stands for any. */
export type AuthorMessages = Readonly<Record<string, string>>;

export interface FilterUse {
  readonly name: string;
  readonly vars: JsonObject;
  readonly message?: string;
}

export interface FileRule {
  readonly maxSize: number;
  readonly mimeTypes?: readonly string[];
  readonly storage: 'memory' | 'disk';
}

export const NORMALIZATIONS = ['trim', 'lowercase', 'uppercase', 'nfc'] as const;
export type Normalization = (typeof NORMALIZATIONS)[number];

/** The keywords of a node that hold no subschema, in their 2020-12 meaning. */
export interface Keywords {
  type?: JsonType[];
  enum?: unknown[];
  const?: unknown;
  multipleOf?: number;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
  format?: string;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;
  minContains?: number;
  maxContains?: number;
  minProperties?: number;
  maxProperties?: number;
  required?: string[];
  dependentRequired?: Record<string, string[]>;
  contentEncoding?: string;
  contentMediaType?: string;
  title?: string;
  description?: string;
  default?: unknown;
  examples?: unknown[];
  example?: unknown;
  deprecated?: boolean;
  readOnly?: boolean;
  writeOnly?: boolean;
  externalDocs?: JsonObject;
  xml?: JsonObject;
  $filters?: FilterUse[];
  $error?: AuthorMessages;
  $style?: 'comma' | 'space' | 'pipe';
  $file?: FileRule;
  $normalize?: Normalization[];
  [extension: `x-${string}`]: unknown;
}

/** A slot is a field of a node that holds subschemas: one, a list or a map. */
export const SINGLE_SLOTS = [
  'ref',
  'not',
  'if',
  'then',
  'else',
  'additionalProperties',
  'propertyNames',
  'unevaluatedProperties',
  'items',
  'contains',
  'unevaluatedItems',
  'contentSchema',
] as const;
export const LIST_SLOTS = ['allOf', 'anyOf', 'oneOf', 'prefixItems'] as const;
export const MAP_SLOTS = ['properties', 'patternProperties', 'dependentSchemas', 'groups'] as const;

export type Slot = (typeof SINGLE_SLOTS | typeof LIST_SLOTS | typeof MAP_SLOTS)[number];

type Slots = { [slot in (typeof SINGLE_SLOTS)[number]]?: SchemaNode } & {
  [slot in (typeof LIST_SLOTS)[number]]?: SchemaNode[];
} & { [slot in (typeof MAP_SLOTS)[number]]?: Map<string, SchemaNode> };

/**
 * One schema of the linked graph: draft 2020-12, with every reference an edge. `nullable` and `discriminator`
 * are already plain keywords. `groups` do not apply until `withGroups` moves them into `allOf`.
 *
 * `then` holds a node and never a function, so a node can be the result of a promise.
 */
export interface SchemaNode extends Slots {
  readonly place: Place;
  keywords: Keywords;
  /** The schema `false`. */
  never?: boolean;
  /** Set on at least one node of every cycle. */
  recursive?: boolean;
  /** Before draft 2020-12, items that match `contains` still count as unevaluated. */
  legacyContains?: boolean;
  /** Kept for the OpenAPI document. `branches` maps each tag to the index of its branch. */
  discriminator?: { propertyName: string; branches: Map<string, number> };
  /** An `if` or a `not` that `forDirection` made of other branches. It tests a value, but declares no name. */
  borrowed?: boolean;
  /** Set on a copy that groups or a direction gave another shape. */
  variant?: Variant;
}

export interface Variant {
  /** The node before any group or direction. */
  readonly origin: SchemaNode;
  readonly groups: readonly string[];
  readonly direction?: 'request' | 'response';
  /** Set on a copy without defaults, as a PATCH body is documented. */
  readonly patch?: boolean;
  /** Set on a copy that a `$partial` refers to. */
  readonly partial?: boolean;
  /** Set where the schema around this copy changed its shape. Such a copy cannot be a named component. */
  readonly contextual?: boolean;
}

/** The slots whose schemas apply to the same value as their parent. */
export const IN_PLACE_SLOTS: ReadonlySet<Slot> = new Set<Slot>([
  'ref',
  'allOf',
  'anyOf',
  'oneOf',
  'not',
  'if',
  'then',
  'else',
  'dependentSchemas',
  'groups',
]);

const SLOT_ORDER = new Map<string, number>(
  [...SINGLE_SLOTS, ...LIST_SLOTS, ...MAP_SLOTS].map((slot, i) => [slot, i]),
);
const everySlot = (): boolean => true;
const isActive = (slot: Slot): boolean => slot !== 'groups';

/** Whether a node has a slot at all. Most have none. */
export function hasChildren(node: SchemaNode): boolean {
  for (const key in node) if (key !== 'place' && key !== 'keywords' && SLOT_ORDER.has(key)) return true;
  return false;
}

export function childrenOf(node: SchemaNode, wanted: (slot: Slot) => boolean = everySlot): SchemaNode[] {
  if (!hasChildren(node)) return [];
  // A node has few of the twenty slots, and listing its keys is several times faster than asking for each.
  const slots: Slot[] = [];
  for (const key in node)
    if (SLOT_ORDER.has(key) && node[key as Slot] && wanted(key as Slot)) slots.push(key as Slot);
  if (slots.length > 1) slots.sort((a, b) => SLOT_ORDER.get(a)! - SLOT_ORDER.get(b)!);
  const children: SchemaNode[] = [];
  for (const slot of slots) {
    const held = node[slot]!;
    if (Array.isArray(held) || held instanceof Map) held.forEach((child: SchemaNode) => children.push(child));
    else children.push(held);
  }
  return children;
}

/** The children that take part in validation: all but the groups that were not asked for. */
export function activeChildrenOf(node: SchemaNode): SchemaNode[] {
  return childrenOf(node, isActive);
}

/** Replaces each child of a node, which must be a fresh copy. */
export function replaceChildren(
  node: SchemaNode,
  replace: (child: SchemaNode, slot: Slot, key?: string) => SchemaNode,
): SchemaNode {
  for (const slot of SINGLE_SLOTS) if (node[slot]) node[slot] = replace(node[slot], slot);
  for (const slot of LIST_SLOTS) if (node[slot]) node[slot] = node[slot].map((child) => replace(child, slot));
  for (const slot of MAP_SLOTS) {
    if (node[slot])
      node[slot] = new Map([...node[slot]].map(([key, child]) => [key, replace(child, slot, key)]));
  }
  return node;
}

/** The node and everything below it. */
export function reachableFrom(
  root: SchemaNode,
  children: (node: SchemaNode) => SchemaNode[] = childrenOf,
): Set<SchemaNode> {
  const nodes = new Set([root]);
  for (const node of nodes) for (const child of children(node)) nodes.add(child);
  return nodes;
}

/** Makes a cached test of whether a node, or any node below it, matches. */
export function reaches(
  matches: (node: SchemaNode) => boolean,
  children: (node: SchemaNode) => SchemaNode[] = activeChildrenOf,
): (node: SchemaNode) => boolean {
  const known = new WeakMap<SchemaNode, boolean>();
  return (root) => {
    const answer = known.get(root);
    if (answer !== undefined) return answer;
    // Most graphs have no match at all, which takes no record of who leads where, and none of the leaves.
    const unknown = new Set([root]);
    let hasMatch = false;
    for (const node of unknown) {
      hasMatch ||= matches(node);
      if (hasMatch) break;
      for (const child of children(node)) {
        const answer = hasChildren(child) ? known.get(child) : matches(child);
        if (answer === undefined) unknown.add(child);
        else hasMatch ||= answer;
      }
    }
    if (!hasMatch) {
      for (const node of unknown) known.set(node, false);
      return false;
    }
    const parents = new Map<SchemaNode, SchemaNode[]>([[root, []]]);
    const found = new Set<SchemaNode>();
    for (const node of parents.keys()) {
      if (known.get(node) ?? matches(node)) found.add(node);
      if (known.has(node)) continue;
      for (const child of children(node)) {
        if (!parents.has(child)) parents.set(child, []);
        parents.get(child)!.push(node);
      }
    }
    for (const node of found) for (const parent of parents.get(node)!) found.add(parent);
    for (const node of parents.keys()) known.set(node, found.has(node));
    return found.has(root);
  };
}

/** The nodes below `root` that pass a test made by `reaches`. Parts of the graph with no match are skipped. */
export function nodesWhere(root: SchemaNode, leadsToMatch: (node: SchemaNode) => boolean): Set<SchemaNode> {
  return leadsToMatch(root)
    ? reachableFrom(root, (node) => childrenOf(node).filter(leadsToMatch))
    : new Set();
}

/** Caches a function per node. Use it only on nodes that the linker has finished. */
export function perNode<T>(compute: (node: SchemaNode) => T): (node: SchemaNode) => T {
  const known = new WeakMap<SchemaNode, T>();
  return (node) => {
    let value = known.get(node);
    if (value === undefined && !known.has(node)) known.set(node, (value = compute(node)));
    return value as T;
  };
}

let nodeCount = 0;
const idOf = perNode(() => nodeCount++);

/** A text that is the same for two lists exactly when they hold the same nodes in the same order. */
export function keyOf(nodes: readonly SchemaNode[]): string {
  return nodes.map(idOf).join();
}
