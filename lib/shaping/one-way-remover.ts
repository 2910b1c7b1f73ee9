import {
  certainKeyword,
  certainNodes,
  itemSchema,
  patternsOf,
  possibleNodes,
  propertySchemas,
  unionsOf,
} from '../schema/graph/applicators.js';
import { childrenOf, perNode, reaches, type SchemaNode, type Slot } from '../schema/graph/schema-node.js';
import { candidateBranches, fitsTags } from '../schema/graph/unions.js';
import { getProperty, isList, isObject, type JsonObject } from '../schema/json.js';
import { unevaluatedIndexes, unevaluatedKeys } from '../validation/engine/applying.js';
import { type Engine, hasRecursion } from '../validation/engine/engine.js';
import { ByNodeAndValue, type Verdicts } from '../validation/engine/verdicts.js';
import { isData, mapItems, mapProperties } from './copy-on-write.js';
import { type Direction, ONE_WAY, type OneWay } from './one-way.js';

/** What one schema asks of the remover, with all that reaches no flag left out. */
interface Plan {
  readonly isBarred: boolean;
  /** Whether `readOnly: false` or `writeOnly: false` outranks the flags of its branches. */
  readonly isLifted: boolean;
  /** The schemas that always apply and give members a flag, with the names of those members unless any may have one. */
  readonly owners: readonly { node: SchemaNode; names: readonly string[] | undefined }[];
  /** The schemas that always apply and have a flag in a branch. */
  readonly deciders: readonly SchemaNode[];
  /** Whether a flag anywhere below depends on the value. */
  readonly dependsOnValue: boolean;
}

const MEMBER_SLOTS: readonly Slot[] = ['patternProperties', 'additionalProperties', 'items', 'prefixItems'];
const BRANCH_SLOTS: readonly Slot[] = [
  'anyOf',
  'oneOf',
  'if',
  'then',
  'else',
  'dependentSchemas',
  'contains',
  'unevaluatedProperties',
  'unevaluatedItems',
];

function planner({ flag, isBarred, reachesFlag }: OneWay): (node: SchemaNode) => Plan | undefined {
  const hasFlagIn = (node: SchemaNode, slots: readonly Slot[]): boolean =>
    childrenOf(node, (slot) => slots.includes(slot)).some(reachesFlag);
  const dependsOnValue = reaches((node) => hasFlagIn(node, BRANCH_SLOTS));
  return perNode((root) => {
    if (!reachesFlag(root)) return undefined;
    const nodes = certainNodes(root);
    const owners = nodes.map((node) => ({
      node,
      names: hasFlagIn(node, MEMBER_SLOTS)
        ? undefined
        : [...(node.properties ?? [])].filter(([, child]) => reachesFlag(child)).map(([name]) => name),
    }));
    return {
      isBarred: isBarred(root),
      isLifted: certainKeyword(root, flag) === false,
      owners: owners.filter(({ names }) => names?.length !== 0),
      deciders: nodes.filter((node) => hasFlagIn(node, BRANCH_SLOTS)),
      dependsOnValue: dependsOnValue(root),
    };
  });
}

const PLANS = { request: planner(ONE_WAY.request), response: planner(ONE_WAY.response) };

/** `left`, but with the members back that one of the `declaring` schemas has by name. */
function keepingDeclared(sent: unknown, left: unknown, declaring: readonly SchemaNode[]): unknown {
  if (left === sent || declaring.length === 0) return left;
  if (left === undefined) return sent;
  const nodes = declaring.flatMap(possibleNodes);
  if (isList(sent)) {
    const items = left as unknown[];
    const schemasAt = (i: number): SchemaNode[] => nodes.flatMap((node) => itemSchema(node, i) ?? []);
    if (items.length !== sent.length) return schemasAt(0).length > 0 ? sent : left;
    return mapItems(sent, (item, i) => keepingDeclared(item, items[i], schemasAt(i)));
  }
  return mapProperties(sent as JsonObject, undefined, (value, name) => {
    const schemas = nodes.flatMap((node) => [
      ...[node.properties?.get(name) ?? []].flat(),
      ...patternsOf(node).flatMap(([pattern, child]) => (pattern.test(name) ? child : [])),
    ]);
    return keepingDeclared(value, getProperty(left as JsonObject, name), schemas);
  });
}

/** Takes the `readOnly` or the `writeOnly` values out of data, wherever the flag stands. It copies only what changes. */
export class OneWayRemover {
  /** Set once a barred item stood before others in a tuple. Those cannot move up, so it leaves an `undefined`. */
  leftGaps = false;
  private readonly planOf: (node: SchemaNode) => Plan | undefined;
  /** In a recursive union, every branch above a value would otherwise walk it again. */
  private results: ByNodeAndValue<{ left: unknown }> | undefined;

  constructor(
    private readonly direction: Direction,
    private readonly engine: Engine,
    private readonly verdicts: Verdicts,
  ) {
    this.planOf = PLANS[direction];
  }

  /** What is left of a value; `undefined` where the value itself is barred. `node` is already directed. */
  remove(node: SchemaNode, value: unknown): unknown {
    const plan = value === undefined ? undefined : this.planOf(node);
    if (!plan) return value;
    if (plan.isBarred) return undefined;
    if (!plan.dependsOnValue || !isData(value) || !hasRecursion(node)) return this.removeAll(plan, value);
    this.results ??= new ByNodeAndValue();
    const known = this.results.get(node, value);
    if (known) return known.left;
    const result = this.results.set(node, value, { left: this.removeAll(plan, value) });
    return this.results.set(node, result.left, result).left;
  }

  /** Branches are decided on what is left, and taking something out can change the decision. So this repeats. */
  private removeAll({ owners, deciders, dependsOnValue, isLifted }: Plan, value: unknown): unknown {
    let left = value;
    for (;;) {
      const before = left;
      for (const { node, names } of owners) left = this.fromMembers(node, names, left);
      const undecided = left;
      for (const node of deciders) {
        const next = this.fromBranches(node, left);
        if (next === undefined && !isLifted) return undefined;
        left = next ?? left;
      }
      if (left === (dependsOnValue && owners.length > 1 ? before : undecided)) return left;
    }
  }

  private fromMembers(node: SchemaNode, names: readonly string[] | undefined, value: unknown): unknown {
    if (!isData(value)) return value;
    if (isList(value))
      return names ? value : this.fromItems(node, value, (item, i) => this.under(itemSchema(node, i), item));
    return mapProperties(value, names, (member, name) =>
      propertySchemas(node, name).reduce((left, schema) => this.remove(schema, left), member),
    );
  }

  private fromItems(
    node: SchemaNode,
    list: unknown[],
    remove: (item: unknown, i: number) => unknown,
  ): unknown[] {
    const left = mapItems(list, remove);
    if (left === list) return list;
    const tupleLength = Math.max(...possibleNodes(node).map(({ prefixItems }) => prefixItems?.length ?? 0));
    const items = left.filter((item, i) => item !== undefined || i < tupleLength);
    while (items.length > 0 && items.at(-1) === undefined) items.pop();
    this.leftGaps ||= items.includes(undefined);
    return items;
  }

  private under(node: SchemaNode | undefined, value: unknown): unknown {
    return node ? this.remove(node, value) : value;
  }

  private holds(node: SchemaNode, value: unknown): boolean | undefined {
    return this.engine.holds(node, value, this.verdicts);
  }

  /** What a schema leaves of a value that fits it, as sent or without what the schema bars. */
  private ifFitting(node: SchemaNode, value: unknown): unknown {
    const left = this.remove(node, value);
    if (left === value) return value;
    return this.holds(node, value) === true || (left !== undefined && this.holds(node, left) === true)
      ? left
      : value;
  }

  private fromBranches(node: SchemaNode, value: unknown): unknown {
    let left = value;
    for (const branches of unionsOf(node)) if (left !== undefined) left = this.fromUnion(branches, left);
    if (node.if && left !== undefined) {
      const condition = this.holds(node.if, left);
      const next = condition && !node.if.borrowed ? this.remove(node.if, left) : left;
      left =
        next === left && condition !== undefined ? this.under(condition ? node.then : node.else, left) : next;
    }
    for (const [name, schema] of node.dependentSchemas ?? [])
      if (isObject(left) && getProperty(left, name) !== undefined) left = this.remove(schema, left);
    return isData(left) ? this.fromUnevaluated(node, left) : left;
  }

  private fromUnion(branches: readonly SchemaNode[], value: unknown): unknown {
    const candidates = candidateBranches(branches, value).map((branch) =>
      // A branch that yields to its rivals in a `oneOf` still has its flags.
      branch.not?.borrowed ? branch.allOf![0]! : branch,
    );
    // A value that fails its only candidate is invalid, and what is barred should not be among its violations.
    if (candidates.length === 1) return this.remove(candidates[0]!, value);
    let left = value;
    for (const branch of candidates) if (left !== undefined) left = this.ifFitting(branch, left);
    if (this.direction === 'request' || left === undefined) return left;

    // A secret must not slip through a looser branch just because its own branch fails for another reason.
    for (const branch of candidates.filter((candidate) => fitsTags(candidate, value))) {
      const sent = left;
      const without = this.remove(branch, sent);
      if (without === undefined && isData(sent)) return undefined;
      if (without === sent || without === undefined) continue;
      left = keepingDeclared(
        sent,
        without,
        candidates.filter((other) => this.holds(other, sent) === true),
      );
    }
    return left;
  }

  private fromUnevaluated(node: SchemaNode, value: JsonObject | unknown[]): unknown {
    const { contains, unevaluatedItems, unevaluatedProperties } = node;
    const holds = (branch: SchemaNode): boolean | undefined => this.holds(branch, value);
    if (!isList(value)) {
      if (!unevaluatedProperties || !this.planOf(unevaluatedProperties)) return value;
      return mapProperties(value, unevaluatedKeys(node, value, holds), (member) =>
        this.remove(unevaluatedProperties, member),
      );
    }
    const unevaluated = new Set(
      unevaluatedItems && this.planOf(unevaluatedItems)
        ? unevaluatedIndexes(node, value, holds, (schema, i) => this.holds(schema, value[i]))
        : [],
    );
    if (unevaluated.size === 0 && !contains) return value;
    return this.fromItems(node, value, (item, i) => {
      const left = unevaluated.has(i) ? this.under(unevaluatedItems, item) : item;
      return contains ? this.ifFitting(contains, left) : left;
    });
  }
}
