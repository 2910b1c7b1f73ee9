// What must be shown for the values of one case of the sender to meet one case of the receiver.
import { Random } from '../../generation/random.js';
import { PatternText } from '../../generation/scalars/pattern-text.js';
import { namesIn, possibleNodes } from '../../schema/graph/applicators.js';
import { perNode, type SchemaNode } from '../../schema/graph/schema-node.js';
import type { JsonType } from '../../schema/json.js';
import { compilePattern } from '../../schema/pattern.js';
import { sizeOf } from './bounds.js';
import { casesOfNode, haveNoCommonValue } from './disjoint.js';
import { propertyLabel, type Step } from './step.js';
import { madeNode, negationOf, nodeOfType } from './made-nodes.js';
import { allowsAnything, allowsNothing, areAlike } from './same-schema.js';
import type { SchemaCase } from './schema-case.js';
import { nameOfBranch } from './names.js';

/** Two sets of schemas: what meets all of `sent` is to meet all of `taken`. */
export interface Inclusion {
  readonly sent: readonly SchemaNode[];
  readonly taken: readonly SchemaNode[];
}

/** An inclusion for a part of the value. */
export interface InnerInclusion extends Inclusion {
  readonly step: Step;
}

/** A rule of the receiver that is made of a subschema, and that the sender may not keep. */
export interface Doubt {
  readonly text: string;
  readonly owner: SchemaNode;
  /** Describes the values that break the rule. */
  readonly aim: SchemaNode;
  /** Any one of these would settle the doubt. */
  readonly proofs: readonly Inclusion[];
}

const patternsIn = ({ nodes }: SchemaCase): string[] =>
  nodes.flatMap((node) => [...(node.patternProperties?.keys() ?? [])]);

/** Some names that match a pattern. One is enough where both sides have the pattern. */
function namesMatching(pattern: string, count: number): string[] {
  const [text, random] = [new PatternText(pattern), new Random(pattern)];
  return Array.from({ length: count }, (_, i) => text.write(random, 6 + i, i === 0));
}

/** Whether the sender neither names a property nor describes it as a key of a map. Such a one is taken not to be sent. */
export function isUnknownTo(sent: SchemaCase, name: string): boolean {
  return (
    !sent.declared.has(name) && sent.below(name).every((node) => node.never === true || allowsAnything(node))
  );
}

/** The properties, items and names of a value. `isBarred` tells the properties that do not travel in this direction. */
export function* memberInclusions(
  sent: SchemaCase,
  taken: SchemaCase,
  type: JsonType,
  isBarred: (node: SchemaNode) => boolean,
): Generator<InnerInclusion> {
  const at = (key: string | number, label: string): InnerInclusion => ({
    step: { to: 'member', key, label },
    sent: sent.below(key),
    taken: taken.below(key),
  });
  if (type === 'array') {
    const prefix = Math.max(
      0,
      ...[...sent.nodes, ...taken.nodes].map((node) => node.prefixItems?.length ?? 0),
    );
    for (let i = 0; i <= prefix && i < sizeOf(sent, 'Items').max; i++)
      yield at(i, i < prefix ? `[${i}]` : '[]');
  }
  if (type !== 'object') return;
  const names = new Set([...sent.declared, ...taken.names]);
  for (const name of names) {
    // A property that the receiver forbids by name is no new optional one.
    const isForbidden = taken.nodes.some(({ properties }) => allowsNothing(properties?.get(name)));
    const isNew = isUnknownTo(sent, name) && (!isForbidden || taken.below(name).some(isBarred));
    const isUnread = !taken.declared.has(name) && taken.below(name).every(allowsAnything);
    if (!isNew && !isUnread && !sent.below(name).some(isBarred)) yield at(name, propertyLabel(name));
  }
  const [had, has] = [patternsIn(sent), patternsIn(taken)];
  for (const pattern of new Set([...had, ...has])) {
    for (const name of namesMatching(pattern, had.includes(pattern) && has.includes(pattern) ? 1 : 12))
      if (!names.has(name)) yield at(name, `[/${pattern}/]`);
  }
  const nameRules = sent.nodes.flatMap(({ propertyNames }) => propertyNames ?? []);
  const patterns = [...had, ...has].map((pattern) => compilePattern(pattern));
  const extra = ['extra', 'other_name', 'X-9', '0', '~'].find(
    (name) => !names.has(name) && !patterns.some((pattern) => pattern.test(name)),
  );
  if (extra !== undefined)
    yield { ...at(extra, ''), step: { to: 'member', key: extra, label: '.*', isAnyName: true } };
  const demanded = taken.nodes.flatMap(({ propertyNames }) => propertyNames ?? []);
  if (demanded.length > 0) {
    const isClosed =
      sizeOf(sent, 'Properties').max <= sent.declared.size &&
      sent.below(extra ?? '').some(({ never }) => never);
    const possible = isClosed ? madeNode({ enum: [...sent.declared] }) : nodeOfType('string');
    yield { step: { to: 'name' }, sent: [possible, ...nameRules], taken: demanded };
  }
}

interface Condition {
  readonly test: SchemaNode;
  readonly whenMet: SchemaNode | undefined;
  readonly otherwise: SchemaNode | undefined;
}

const conditionsIn = perNode((node): Condition[] => [
  ...(node.if ? [{ test: node.if, whenMet: node.then, otherwise: node.else }] : []),
  ...[...(node.dependentSchemas ?? [])].map(([name, whenMet]) => ({
    test: madeNode({ type: ['object'], required: [name] }),
    whenMet,
    otherwise: undefined,
  })),
]);

/** Whether no value that the sender has reason to send meets a node. */
function neverMeets(sent: SchemaCase, type: JsonType, node: SchemaNode, byName: boolean): boolean {
  // The branches of an `anyOf` may be met together, so the names of all of them may be sent.
  const isOfSibling = (name: string): boolean =>
    sent.nodes.some(({ anyOf }) =>
      anyOf?.flatMap(possibleNodes).some((inner) => namesIn(inner).includes(name)),
    );
  const needsUnknownName = (other: SchemaCase): boolean =>
    byName &&
    type === 'object' &&
    sent.declared.size > 0 &&
    other.required.some((name) => isUnknownTo(sent, name) && !isOfSibling(name));
  return (
    casesOfNode(node)?.every((other) => haveNoCommonValue(sent, other, type) || needsUnknownName(other)) ??
    false
  );
}

/** Each `then`, `else` and `dependentSchemas` entry of the receiver, for the values to which it applies. */
export function* conditionInclusions(
  sent: SchemaCase,
  taken: SchemaCase,
  type: JsonType,
): Generator<InnerInclusion> {
  const own = sent.nodes.flatMap(conditionsIn);
  for (const condition of taken.nodes.flatMap(conditionsIn)) {
    const twins = own.filter(({ test }) => areAlike(test, condition.test));
    for (const side of ['whenMet', 'otherwise'] as const) {
      const demanded = condition[side];
      const kept = twins.flatMap((twin) => twin[side] ?? []);
      if (!demanded || kept.some((node) => areAlike(node, demanded))) continue;
      if (side === 'whenMet' && neverMeets(sent, type, condition.test, twins.length === 0)) continue;
      const test = twins[0]?.test ?? condition.test;
      yield {
        step: { to: 'itself' },
        sent: [...sent.nodes, nodeOfType(type), side === 'whenMet' ? test : negationOf(test), ...kept],
        taken: [demanded],
      };
    }
  }
}

/** The receiver's `not`, `contains`, `contentSchema` and patterns of names, and the other branches of its `oneOf`. */
export function* doubtsOf(sent: SchemaCase, taken: SchemaCase, type: JsonType): Generator<Doubt> {
  const { excluded } = sent;
  const { rivals } = taken;
  for (const node of taken.excluded) {
    const isRival = rivals.includes(node);
    if (neverMeets(sent, type, node, isRival) || excluded.some((other) => areAlike(other, node))) continue;
    yield {
      text: isRival
        ? `a value may fit two branches of oneOf, one being ${nameOfBranch(node)}`
        : 'what "not" refuses differs',
      owner: node,
      aim: node,
      proofs: excluded.map((other) => ({ sent: [nodeOfType(type), node], taken: [other] })),
    };
  }
  for (const owner of taken.nodes) {
    const { contains, contentSchema, keywords } = owner;
    if (contains && type === 'array') {
      const { minContains = 1, maxContains } = keywords;
      const keepsCount = ({ keywords: own, contains: other }: SchemaNode): boolean =>
        (own.minContains ?? 1) >= minContains &&
        (maxContains === undefined ||
          ((own.maxContains ?? Infinity) <= maxContains && areAlike(other!, contains)));
      const twins = sent.nodes.filter((node) => node.contains && keepsCount(node));
      const tooFew = negationOf(madeNode({ minContains }, { contains }));
      const tooMany =
        maxContains === undefined ? [] : [madeNode({ minContains: maxContains + 1 }, { contains })];
      const aim = madeNode({}, { anyOf: [...tooMany, tooFew] });
      const proofs = twins.map((twin) => ({ sent: [twin.contains!], taken: [contains] }));
      if (minContains > 0 || maxContains !== undefined)
        yield { text: 'what "contains" demands differs', owner, aim, proofs };
    }
    if (contentSchema && type === 'string') {
      const proofs = [
        { sent: sent.nodes.flatMap((node) => node.contentSchema ?? []), taken: [contentSchema] },
      ];
      yield { text: 'contentSchema differs', owner, aim: negationOf(owner), proofs };
    }
    // Sample names cannot show that one pattern covers another.
    const [had, has] = type === 'object' ? [patternsIn(sent), patternsIn(taken)] : [[], []];
    const isRewritten = had.some((one) => !has.includes(one)) && has.some((one) => !had.includes(one));
    if (owner.patternProperties && isRewritten)
      yield { text: 'the patterns of patternProperties differ', owner, aim: negationOf(owner), proofs: [] };
  }
}
