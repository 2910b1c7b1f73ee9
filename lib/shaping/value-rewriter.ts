import {
  certainNodes,
  itemSchema,
  possibleNodes,
  propertySchemas,
  unionsOf,
} from '../schema/graph/applicators.js';
import { childrenOf, perNode, reaches, type SchemaNode, type Slot } from '../schema/graph/schema-node.js';
import { candidateBranches } from '../schema/graph/unions.js';
import { getProperty, isList, isObject, type JsonObject } from '../schema/json.js';
import { unevaluatedIndexes, unevaluatedKeys } from '../validation/engine/applying.js';
import { type Engine, hasRecursion } from '../validation/engine/engine.js';
import { ByNodeAndValue, type Verdicts } from '../validation/engine/verdicts.js';
import { isData, mapItems, mapProperties } from './copy-on-write.js';

/** What a keyword does to the values of the schemas that have it. */
export interface RewriteRule {
  /** Whether the keyword stands on a schema or anywhere below it. */
  readonly reaches: (node: SchemaNode) => boolean;
  /** What a schema does to its own value, whatever branches that takes. `undefined` as a result takes the value out. */
  readonly ofNode: (node: SchemaNode) => ((value: unknown) => unknown) | undefined;
  /** Whether a schema keeps its value even where a branch would take it out. */
  readonly isLifted?: (node: SchemaNode) => boolean;
  /** Whether the rule only takes values out. Such a rule is repeated until nothing more goes. */
  readonly removes: boolean;
}

/** What one schema asks of the rewriter, with all that does not reach the keyword left out. */
interface Plan {
  readonly rewrite: ((value: unknown) => unknown) | undefined;
  readonly isLifted: boolean;
  /** The schemas that always apply and have the keyword on members, with the names of those members unless any may have it. */
  readonly owners: readonly { node: SchemaNode; names: readonly string[] | undefined }[];
  /** The schemas that always apply and have the keyword in a branch. */
  readonly deciders: readonly SchemaNode[];
  /** Whether what happens anywhere below depends on the value. */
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

/** A rule, with its plans. */
export interface PreparedRule extends RewriteRule {
  readonly planOf: (node: SchemaNode) => Plan | undefined;
}

export function prepareRule(rule: RewriteRule): PreparedRule {
  const hasKeywordIn = (node: SchemaNode, slots: readonly Slot[]): boolean =>
    childrenOf(node, (slot) => slots.includes(slot)).some(rule.reaches);
  const dependsOnValue = reaches((node) => hasKeywordIn(node, BRANCH_SLOTS));
  const planOf = perNode((root): Plan | undefined => {
    if (!rule.reaches(root)) return undefined;
    const nodes = certainNodes(root);
    const owners = nodes.map((node) => ({
      node,
      names: hasKeywordIn(node, MEMBER_SLOTS)
        ? undefined
        : [...(node.properties ?? [])].filter(([, child]) => rule.reaches(child)).map(([name]) => name),
    }));
    return {
      rewrite: rule.ofNode(root),
      isLifted: rule.isLifted?.(root) ?? false,
      owners: owners.filter(({ names }) => names?.length !== 0),
      deciders: nodes.filter((node) => hasKeywordIn(node, BRANCH_SLOTS)),
      dependsOnValue: dependsOnValue(root),
    };
  });
  return { ...rule, planOf };
}

/** Applies a rule to data, wherever its keyword stands in the schema. It copies only what changes. */
export class ValueRewriter {
  /** Set once an item that is taken out stood before others in a tuple. Those cannot move up, so it leaves an `undefined`. */
  leftGaps = false;
  /** In a recursive union, every branch above a value would otherwise walk it again. */
  private results: ByNodeAndValue<{ left: unknown }> | undefined;

  constructor(
    private readonly rule: PreparedRule,
    private readonly engine: Engine,
    private readonly verdicts: Verdicts,
  ) {}

  /** What is left of a value; `undefined` where the value itself is taken out. */
  rewrite(node: SchemaNode, sent: unknown): unknown {
    const plan = sent === undefined ? undefined : this.rule.planOf(node);
    if (!plan) return sent;
    const value = plan.rewrite ? plan.rewrite(sent) : sent;
    if (value === undefined) return value;
    if (!plan.dependsOnValue || !isData(value) || !hasRecursion(node)) return this.rewriteAll(plan, value);
    this.results ??= new ByNodeAndValue();
    const known = this.results.get(node, value);
    if (known) return known.left;
    const result = this.results.set(node, value, { left: this.rewriteAll(plan, value) });
    return this.results.set(node, result.left, result).left;
  }

  /** Branches are decided on what is left, and taking something out can change the decision. So this repeats. */
  private rewriteAll({ owners, deciders, dependsOnValue, isLifted }: Plan, value: unknown): unknown {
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
      if (!this.rule.removes || left === (dependsOnValue && owners.length > 1 ? before : undecided))
        return left;
    }
  }

  private fromMembers(node: SchemaNode, names: readonly string[] | undefined, value: unknown): unknown {
    if (!isData(value)) return value;
    if (isList(value))
      return names ? value : this.fromItems(node, value, (item, i) => this.under(itemSchema(node, i), item));
    return mapProperties(value, names, (member, name) =>
      propertySchemas(node, name).reduce((left, schema) => this.rewrite(schema, left), member),
    );
  }

  private fromItems(
    node: SchemaNode,
    list: unknown[],
    change: (item: unknown, i: number) => unknown,
  ): unknown[] {
    const left = mapItems(list, change);
    if (left === list) return list;
    const tupleLength = Math.max(...possibleNodes(node).map(({ prefixItems }) => prefixItems?.length ?? 0));
    const items = left.filter((item, i) => item !== undefined || i < tupleLength);
    while (items.length > 0 && items.at(-1) === undefined) items.pop();
    this.leftGaps ||= items.includes(undefined);
    return items;
  }

  private under(node: SchemaNode | undefined, value: unknown): unknown {
    return node ? this.rewrite(node, value) : value;
  }

  protected holds(node: SchemaNode, value: unknown): boolean | undefined {
    return this.engine.holds(node, value, this.verdicts);
  }

  /** What a schema leaves of a value that fits it, as sent or as the schema rewrites it. */
  private ifFitting(node: SchemaNode, value: unknown): unknown {
    const left = this.rewrite(node, value);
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
      const next = condition && this.rule.removes && !node.if.borrowed ? this.rewrite(node.if, left) : left;
      left =
        next === left && condition !== undefined ? this.under(condition ? node.then : node.else, left) : next;
    }
    for (const [name, schema] of node.dependentSchemas ?? [])
      if (isObject(left) && getProperty(left, name) !== undefined) left = this.rewrite(schema, left);
    return isData(left) ? this.fromUnevaluated(node, left) : left;
  }

  private fromUnion(branches: readonly SchemaNode[], value: unknown): unknown {
    const tagged = candidateBranches(branches, value);
    // The tag itself may have to be rewritten before it fits.
    const candidates = (tagged.length > 0 || this.rule.removes ? tagged : branches).map((branch) =>
      // A branch that yields to its rivals in a `oneOf` still has its keywords.
      branch.not?.borrowed ? branch.allOf![0]! : branch,
    );
    // A value that fails its only candidate is invalid, and its violations should be those of what is left.
    if (candidates.length === 1) return this.rewrite(candidates[0]!, value);
    let left = value;
    for (const branch of candidates) if (left !== undefined) left = this.ifFitting(branch, left);
    return left === undefined ? left : this.afterUnion(candidates, left);
  }

  /** A last word on a value that the branches which it fits have rewritten. */
  protected afterUnion(_candidates: readonly SchemaNode[], value: unknown): unknown {
    return value;
  }

  private fromUnevaluated(node: SchemaNode, value: JsonObject | unknown[]): unknown {
    const { contains, unevaluatedItems, unevaluatedProperties } = node;
    const holds = (branch: SchemaNode): boolean | undefined => this.holds(branch, value);
    if (!isList(value)) {
      if (!unevaluatedProperties || !this.rule.planOf(unevaluatedProperties)) return value;
      return mapProperties(value, unevaluatedKeys(node, value, holds), (member) =>
        this.rewrite(unevaluatedProperties, member),
      );
    }
    const unevaluated = new Set(
      unevaluatedItems && this.rule.planOf(unevaluatedItems)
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
