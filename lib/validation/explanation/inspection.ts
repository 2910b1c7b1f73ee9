import { itemSchema, propertySchemas, speaksOfExtras } from '../../schema/graph/applicators.js';
import { getProperty, isList, isObject, type JsonObject } from '../../schema/json.js';
import { childrenOf, type SchemaNode } from '../../schema/graph/schema-node.js';
import { unevaluatedIndexes, unevaluatedKeys } from '../engine/applying.js';
import { sizeLimitsOf } from '../engine/size-limits.js';
import { candidateBranches } from '../../schema/graph/unions.js';
import { applyAuthorMessages } from './author-messages.js';
import { type Engine, hasFilters, hasRecursion } from '../engine/engine.js';
import { ByNodeAndValue, type Verdicts } from '../engine/verdicts.js';
import { findingsOfIntendedBranch } from './intended-branch.js';
import type { Location } from './location.js';
import { type Finding, Outcome } from './outcome.js';
import { rule } from '../engine/rule.js';

const REQUIRED = rule('required');
/** In a list or a map of more members than this, nearly all are valid, and compiled code says so far sooner. */
const FEW_MEMBERS = 8;
const REFUSALS = Object.fromEntries(
  ['false', 'writeOnly', 'additionalProperties', 'unevaluatedProperties', 'items', 'unevaluatedItems'].map(
    (name) => [name, rule(name)],
  ),
);

/** `not: { required: [name] }` is how a property is forbidden, so the fault is that property's. */
function negationFinding(negated: SchemaNode, at: Location): Finding {
  const { required, ...others } = negated.keywords;
  const forbids = required?.length === 1 && Object.keys(others).length + childrenOf(negated).length === 0;
  return forbids && isObject(at.value)
    ? { at: at.child(required[0]!), owner: at, rule: rule('not', {}, ['false']) }
    : { at, rule: rule('not') };
}

/**
 * Walks data beside its schema, asking the engine about each assertion and branch, to learn where it fails
 * and which filters it needs. Ajv's own error lists are not used: they grow quadratically across references,
 * and exponentially in recursive unions.
 *
 * A filter with no answer yet makes its schema neither hold nor fail, so a finding is certain whatever the
 * filters say. Once they have answered, a new inspection repeats the walk.
 */
export class Inspection {
  /** What branches and recursive schemas made of each value, so that none is walked twice. */
  private outcomes: ByNodeAndValue<Outcome> | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly verdicts: Verdicts,
    private readonly capacity: number,
  ) {}

  run(node: SchemaNode, at: Location): Outcome {
    const outcome = new Outcome(this.capacity);
    if (node.never) outcome.add({ at, rule: REFUSALS[node.keywords.writeOnly ? 'writeOnly' : 'false']! });
    else this.apply(node, at, outcome);
    return outcome;
  }

  private outcome(node: SchemaNode, at: Location): Outcome {
    const known = this.outcomes?.get(node, at);
    if (known) return known;
    const outcome = this.run(node, at);
    // Any other is quickly judged again, and a body can hold half a million values.
    const isWorthKeeping = hasRecursion(node) || (outcome.holds === false && typeof at.value === 'object');
    return isWorthKeeping ? (this.outcomes ??= new ByNodeAndValue()).set(node, at, outcome) : outcome;
  }

  /** Whether a branch or a condition holds. The look-ups that it waits for go to `out`. */
  private holds(node: SchemaNode, at: Location, out?: Outcome): boolean | undefined {
    const known = this.engine.holdsWithoutFilters(node, at.value, this.verdicts);
    if (known !== undefined) return known;
    const outcome = this.outcome(node, at);
    const { holds } = outcome;
    if (holds === undefined) out?.waitFor(outcome);
    else if (typeof at.value === 'object') this.verdicts.settled.set(node, at.value, holds);
    return holds;
  }

  private isSurelyValid(node: SchemaNode, value: unknown): boolean {
    return this.engine.holdsWithoutFilters(node, value, this.verdicts) === true;
  }

  private visit(node: SchemaNode, at: Location, out: Outcome): void {
    if (out.full) return;
    if (node.never) out.include(this.run(node, at));
    else if (!node.recursive) this.apply(node, at, out);
    else if (this.holds(node, at) !== true) out.include(this.outcome(node, at));
  }

  /** Visits an extra property or item. Where its schema is `false`, the violation is that of `keyword`. */
  private visitExtra(
    node: SchemaNode,
    keyword: string,
    owner: Location,
    key: string | number,
    out: Outcome,
  ): void {
    if (node.never) out.add({ at: owner.child(key), owner, rule: REFUSALS[keyword]! });
    else this.visit(node, owner.child(key), out);
  }

  private apply(whole: SchemaNode, at: Location, out: Outcome): void {
    const limits = sizeLimitsOf(whole);
    const node = limits?.isExceededBy(at.value) ? limits.node : whole;
    const start = out.findings.length;
    if (this.meetsType(node, at, out)) {
      const { value } = at;
      if (isObject(value)) this.applyToObject(node, at, value, out);
      else if (isList(value)) this.applyToList(node, at, value, out);
      else if (typeof value === 'string' && this.engine.content) this.applyToContent(node, at, value, out);
      this.applyInPlace(node, at, out);
      if (node.keywords.$filters) this.applyFilters(node, at, out);
    }
    if (out.findings.length > start) applyAuthorMessages(node, at, out.findings, start);
  }

  /** Checks the assertions. After a wrong type the rest would only repeat it. */
  private meetsType(node: SchemaNode, at: Location, out: Outcome): boolean {
    for (const { rule, test } of this.engine.assertions(node)) {
      if (this.engine.passes(test, at.value, this.verdicts)) continue;
      out.add({ at, rule });
      if (rule.keyword === 'type') return false;
    }
    return true;
  }

  private applyFilters(node: SchemaNode, at: Location, out: Outcome): void {
    for (const use of node.keywords.$filters!) {
      const lookup = at.lookup(use);
      if (lookup.answer === undefined) out.waitFor(lookup);
      else if (!lookup.answer) {
        const authored = use.message === undefined ? undefined : { template: use.message, exact: true };
        out.add({
          at,
          rule: rule(use.name, { ...use.vars, filter: use.name }, [use.name, '$filters']),
          authored,
        });
      }
    }
  }

  private applyInPlace(node: SchemaNode, at: Location, out: Outcome): void {
    if (node.ref) this.visit(node.ref, at, out);
    if (node.allOf) for (const part of node.allOf) this.visit(part, at, out);
    if (node.anyOf) this.applyUnion('anyOf', node.anyOf, at, out);
    if (node.oneOf) this.applyUnion('oneOf', node.oneOf, at, out);
    if (node.not && this.holds(node.not, at, out)) out.add(negationFinding(node.not, at));
    if (!node.if) return;
    const condition = this.holds(node.if, at, out);
    const taken = condition ? node.then : node.else;
    if (condition !== undefined) {
      if (taken) this.visit(taken, at, out);
    } else if (
      node.then &&
      node.else &&
      this.holds(node.then, at) === false &&
      this.holds(node.else, at) === false
    ) {
      out.include(this.outcome(node.then, at));
    }
  }

  private applyUnion(keyword: 'anyOf' | 'oneOf', branches: SchemaNode[], at: Location, out: Outcome): void {
    if (out.full) return;
    const candidates = candidateBranches(branches, at.value);
    // One branch settles it, unless the others have a say in which properties or items are evaluated.
    if (
      keyword === 'anyOf' &&
      !isObject(at.value) &&
      !isList(at.value) &&
      candidates.some(hasFilters) &&
      candidates.some((branch) => this.holds(branch, at))
    )
      return;
    const answers = candidates.map((branch) => this.holds(branch, at, out));
    // An object that lacks its tag fits several branches. Only the missing property is worth reporting.
    const incomplete = (): boolean =>
      out.findings.some((finding) => finding.owner === at && finding.rule === REQUIRED);
    if (keyword === 'oneOf' && answers.filter(Boolean).length > 1 && !incomplete())
      out.add({ at, rule: rule('oneOf') });
    if (answers.some((answer) => answer !== false)) return;
    const explain = (branch: SchemaNode): Outcome['findings'] => this.outcome(branch, at).findings;
    for (const finding of findingsOfIntendedBranch(keyword, branches, at, explain)) out.add(finding);
  }

  private applyToObject(node: SchemaNode, at: Location, value: JsonObject, out: Outcome): void {
    const has = (name: string): boolean => getProperty(value, name) !== undefined;
    const { required, dependentRequired } = node.keywords;
    if (required)
      for (const name of required) if (!has(name)) out.add({ at: at.child(name), owner: at, rule: REQUIRED });
    if (dependentRequired) {
      for (const [property, names] of Object.entries(dependentRequired).filter(([name]) => has(name))) {
        for (const name of names)
          if (!has(name))
            out.add({ at: at.child(name), owner: at, rule: rule('dependentRequired', { property }) });
      }
    }
    if (node.properties)
      for (const [name, child] of node.properties) if (has(name)) this.visit(child, at.child(name), out);
    if (node.dependentSchemas)
      for (const [name, child] of node.dependentSchemas) if (has(name)) this.visit(child, at, out);
    if (!speaksOfExtras(node) && !node.propertyNames) return;

    const { propertyNames } = node;
    const keys = Object.keys(value);
    for (const key of keys) {
      if (out.full) return;
      if (
        propertyNames &&
        !this.isSurelyValid(propertyNames, key) &&
        this.holds(propertyNames, at.child(key).asName(), out) === false
      ) {
        out.add({ at: at.child(key), owner: at, rule: rule('propertyNames') });
        if (sizeLimitsOf(propertyNames)?.isExceededBy(key)) continue;
      }
      for (const child of propertySchemas(node, key)) {
        if (child === node.properties?.get(key)) continue;
        if (keys.length <= FEW_MEMBERS || !this.isSurelyValid(child, value[key]))
          this.visitExtra(child, 'additionalProperties', at, key, out);
      }
    }
    if (!node.unevaluatedProperties) return;
    for (const key of unevaluatedKeys(node, value, (branch) => this.holds(branch, at))) {
      if (out.full) return;
      this.visitExtra(node.unevaluatedProperties, 'unevaluatedProperties', at, key, out);
    }
  }

  private applyToList(node: SchemaNode, at: Location, value: unknown[], out: Outcome): void {
    for (let i = 0; i < value.length && !out.full; i++) {
      const child = itemSchema(node, i);
      if (!child) break;
      if (value.length <= FEW_MEMBERS || !this.isSurelyValid(child, value[i]))
        this.visitExtra(child, 'items', at, i, out);
    }
    const { contains, unevaluatedItems } = node;
    if (contains) {
      const { minContains = 1, maxContains = Infinity } = node.keywords;
      const answers = value.map(
        (item, i) =>
          this.engine.holdsWithoutFilters(contains, item, this.verdicts) ??
          this.holds(contains, at.child(i), out),
      );
      if (answers.filter((answer) => answer !== false).length < minContains) {
        out.add({
          at,
          rule: rule(minContains === 1 ? 'contains' : 'minContains', { limit: minContains }, ['minContains']),
        });
      }
      if (answers.filter(Boolean).length > maxContains)
        out.add({ at, rule: rule('maxContains', { limit: maxContains }) });
    }
    if (!unevaluatedItems) return;
    const itemHolds = (item: SchemaNode, i: number): boolean | undefined => this.holds(item, at.child(i));
    for (const i of unevaluatedIndexes(node, value, (branch) => this.holds(branch, at), itemHolds)) {
      if (out.full) return;
      this.visitExtra(unevaluatedItems, 'unevaluatedItems', at, i, out);
    }
  }

  private applyToContent(node: SchemaNode, at: Location, text: string, out: Outcome): void {
    const { contentEncoding: encoding, contentMediaType: mediaType } = node.keywords;
    if ((encoding ?? mediaType) === undefined) return;
    const read = this.engine.content!.read(text, node.keywords);
    if (read.failed)
      out.add({
        at,
        rule: rule(read.failed, read.failed === 'contentEncoding' ? { encoding } : { mediaType }),
      });
    else if (read.value !== undefined && node.contentSchema)
      this.visit(node.contentSchema, at.asContent(node, read.value), out);
  }
}
