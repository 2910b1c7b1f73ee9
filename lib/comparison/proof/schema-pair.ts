import { unionsOf, certainNodes } from '../../schema/graph/applicators.js';
import { keyOf, type SchemaNode } from '../../schema/graph/schema-node.js';
import { hasType, type JsonType } from '../../schema/json.js';
import { isWhole, reachOf } from './bounds.js';
import {
  conditionInclusions,
  type Doubt,
  doubtsOf,
  type Inclusion,
  type InnerInclusion,
  memberInclusions,
} from './case-match.js';
import type { Channel } from './channel.js';
import { conflictingTags } from './disjoint.js';
import type { Step } from './step.js';
import { Goal } from './goal.js';
import { nodeOfType } from './made-nodes.js';
import { type RuleGap, ruleGaps } from './rule-gaps.js';
import { allowsAnything, areAlike, coreOf } from './same-schema.js';
import { casesOf, type SchemaCase, splitByTag } from './schema-case.js';
import { referentName } from './names.js';

/** One case of the sender, held against one case of the receiver. */
export interface Match {
  readonly gaps: readonly RuleGap[];
  readonly doubts: readonly (Doubt & { readonly goal: Goal })[];
  readonly inner: readonly { readonly step: Step; readonly pair: SchemaPair }[];
}

/** That the receiver takes the values of one type in one case of the sender. */
export interface Claim {
  readonly sent: SchemaCase;
  readonly type: JsonType;
  readonly goal: Goal;
  /** Where the values could be listed, those that the receiver refuses. */
  readonly refused?: readonly unknown[];
  /** The cases of the receiver that may take the values, the most similar first. */
  readonly options: readonly { readonly taken: SchemaCase; readonly likeness: number; match(): Match }[];
}

/** A range of whole numbers is listed up to this size, to be held against an `enum`. */
const LISTED_RANGE = 256;

const PROVEN = new Goal('all', () => []);

/** How much two cases look like versions of each other. */
function likenessOf(a: SchemaCase, b: SchemaCase): number {
  const [one, other] = [a.branches.at(-1), b.branches.at(-1)];
  if (one && other && areAlike(one, other)) return 4;
  const name = one && referentName(one);
  const words = ({ declared, required, nodes }: SchemaCase): Set<string> =>
    new Set([
      ...declared,
      ...required.map((key) => `required ${key}`),
      ...nodes.flatMap(({ keywords, items }) => [
        ...Object.entries(keywords).map(([key, value]) =>
          typeof value === 'object' ? key : `${key} ${String(value as string)}`,
        ),
        ...(items ? [`items ${referentName(items) ?? coreOf(items).keywords.type?.join()}`] : []),
      ]),
    ]);
  const [some, others] = [words(a), words(b)];
  const shared = [...some].filter((word) => others.has(word)).length;
  const isNamesake = name !== undefined && other !== undefined && name === referentName(other);
  return shared / (some.size + others.size - shared || 1) + (isNamesake ? 0.5 : 0);
}

/** The schemas of one value on both sides, and the proof that the receiver takes all that the sender may send. */
export class SchemaPair implements Inclusion {
  readonly goal = new Goal('all', () => this.claims?.map(({ goal }) => goal) ?? [Goal.REFUTED]);
  readonly isAlike: boolean;
  private opened: { cases?: [sent: SchemaCase[], taken: SchemaCase[]]; claims?: Claim[] } | undefined;

  constructor(
    private readonly pairs: SchemaPairs,
    readonly sent: readonly SchemaNode[],
    readonly taken: readonly SchemaNode[],
  ) {
    this.isAlike = sent.length === taken.length && sent.every((node, i) => areAlike(node, taken[i]!));
  }

  /** The cases of the sender and of the receiver, or `undefined` where there are too many. */
  get cases(): readonly [sent: SchemaCase[], taken: SchemaCase[]] | undefined {
    return this.open().cases;
  }

  /** All that must hold, or `undefined` where the schemas could not be taken apart. */
  get claims(): readonly Claim[] | undefined {
    return this.isAlike || this.taken.length === 0 ? [] : this.open().claims;
  }

  /** Whether the sender may also send all that the receiver takes, so that nothing is looser on either side. */
  get isReversible(): boolean {
    return this.pairs.of({ sent: this.taken, taken: this.sent }).goal.holds();
  }

  private open(): NonNullable<SchemaPair['opened']> {
    if (this.opened) return this.opened;
    let [sent, taken] = [casesOf(this.sent), casesOf(this.taken)];
    if (!sent || !taken) {
      // A union that both sides have is met by whatever is sent.
      const isIn = (nodes: readonly SchemaNode[]) => (union: readonly SchemaNode[]) =>
        nodes
          .flatMap(certainNodes)
          .flatMap(unionsOf)
          .some(
            (other) => other.length === union.length && other.every((node, i) => areAlike(node, union[i]!)),
          );
      [sent, taken] = [casesOf(this.sent, isIn(this.taken)), casesOf(this.taken, isIn(this.sent))];
    }
    if (!sent || !taken) return (this.opened = {});
    const cases: [SchemaCase[], SchemaCase[]] = [sent.flatMap((one) => splitByTag(one, taken)), taken];
    const claims = cases[0].flatMap((one) => this.typesSent(one).map((type) => this.claim(one, type, cases)));
    return (this.opened = { cases, claims });
  }

  private typesSent(sent: SchemaCase): readonly JsonType[] {
    if (!this.pairs.channel.isText) return sent.valueTypes;
    // Text has no null, and where no type is stated it is a string.
    const types = sent.types
      ? sent.valueTypes
      : sent.likelyTypes.length > 0
        ? sent.likelyTypes
        : ['string' as const];
    return types.filter((type) => type !== 'null');
  }

  /** Every value of a type that a case allows, where they are few. */
  private listed(
    sent: SchemaCase,
    type: JsonType,
    taken: readonly SchemaCase[],
  ): readonly unknown[] | undefined {
    if (sent.listed) return sent.listed.filter((value) => hasType(value, type));
    if (type === 'null') return [null];
    if (type === 'boolean') return [true, false];
    if ((type !== 'integer' && type !== 'number') || !isWhole(sent) || !taken.some(({ listed }) => listed))
      return undefined;
    const [low, high] = [-reachOf(sent, -1).limit, reachOf(sent, 1).limit];
    return high - low < LISTED_RANGE
      ? Array.from({ length: high - low + 1 }, (_, i) => low + i + 0)
      : undefined;
  }

  private claim(sent: SchemaCase, type: JsonType, [all, taken]: [SchemaCase[], SchemaCase[]]): Claim {
    const { channel } = this.pairs;
    const values = this.listed(sent, type, taken);
    if (values) {
      const isPlainlyTaken =
        (type === 'null' || type === 'boolean') && taken.some((one) => takesEvery(one, type));
      const refused = isPlainlyTaken
        ? []
        : values.filter((value) => !channel.takes(this.taken, value) && channel.meets(this.sent, value));
      return { sent, type, refused, options: [], goal: refused.length > 0 ? Goal.REFUTED : PROVEN };
    }
    const typed = taken.filter((one) => one.admits(type));
    const isScalar = type !== 'object' && type !== 'array';
    if (channel.isText && isScalar && type !== 'string' && taken.some((one) => takesEvery(one, 'string')))
      return { sent, type, options: [], goal: PROVEN };
    const lists = channel.isText && isScalar && typed.length === 0 ? taken.filter(takesOneItem) : [];
    const isUnion =
      type === 'object' && (typed.length > 1 || all.filter((one) => one.admits(type)).length > 1);
    const fitting = [...typed, ...lists].filter((one) => !isUnion || conflictingTags(sent, one).length === 0);
    const options = fitting
      .map((one) => {
        let match: Match | undefined;
        return {
          taken: one,
          likeness: likenessOf(sent, one),
          match: () =>
            (match ??= lists.includes(one) ? this.asItem(sent, one, type) : this.match(sent, one, type)),
        };
      })
      .sort((a, b) => b.likeness - a.likeness);
    const partsOf = ({ gaps, doubts, inner }: Match): Goal[] =>
      gaps.length > 0
        ? [Goal.REFUTED]
        : [...doubts.map(({ goal }) => goal), ...inner.map(({ pair }) => pair.goal)];
    const goal = new Goal('any', () => options.map(({ match }) => new Goal('all', () => partsOf(match()))));
    return { sent, type, options, goal };
  }

  private match(sent: SchemaCase, taken: SchemaCase, type: JsonType): Match {
    const { pairs } = this;
    const inner: InnerInclusion[] = [
      ...memberInclusions(sent, taken, type, pairs.channel.isBarred),
      ...conditionInclusions(sent, taken, type),
    ];
    return {
      gaps: [...ruleGaps(sent, taken, type)],
      doubts: [...doubtsOf(sent, taken, type)].map((doubt) => ({
        ...doubt,
        goal: new Goal('any', () => doubt.proofs.map((proof) => pairs.of(proof).goal)),
      })),
      inner: inner
        // What the receiver ignores, it cannot refuse.
        .filter(({ taken: below }) => !pairs.channel.isRequest || !below.some(pairs.channel.isBarred))
        .map((inclusion) => ({ step: inclusion.step, pair: pairs.of(inclusion) })),
    };
  }

  /** In text, one value is also a list of one item. */
  private asItem(sent: SchemaCase, list: SchemaCase, type: JsonType): Match {
    const pair = this.pairs.of({ sent: [...sent.nodes, nodeOfType(type)], taken: list.below(0) });
    return { gaps: [], doubts: [], inner: [{ step: { to: 'itself' }, pair }] };
  }
}

const isUnconditional = (one: SchemaCase): boolean =>
  !one.listed && one.nodes.every((node) => !node.if && !node.not);

/** Whether a case takes every `null`, boolean or string. */
function takesEvery(one: SchemaCase, type: JsonType): boolean {
  if (!one.admits(type) || !isUnconditional(one) || one.rivals.length > 0) return false;
  const { min, max } = one.size('Length');
  return (
    type !== 'string' ||
    (min <= 1 && max === Infinity && one.all('pattern').length + one.all('format').length === 0)
  );
}

function takesOneItem(one: SchemaCase): boolean {
  const { min, max } = one.size('Items');
  return (
    one.admits('array') &&
    isUnconditional(one) &&
    min <= 1 &&
    max >= 1 &&
    !one.nodes.some((node) => node.contains)
  );
}

/** The pairs of one channel. Each is worked out once, however many operations reach it. */
export class SchemaPairs {
  private readonly known = new Map<string, SchemaPair>();

  constructor(readonly channel: Channel) {}

  of(inclusion: Inclusion): SchemaPair {
    const [sent, taken] = [inclusion.sent, inclusion.taken].map((nodes) =>
      [...new Set(nodes.map(coreOf))].filter((node) => !allowsAnything(node)),
    ) as [SchemaNode[], SchemaNode[]];
    const key = `${keyOf(sent)} ${keyOf(taken)}`;
    if (!this.known.has(key)) this.known.set(key, new SchemaPair(this, sent, taken));
    return this.known.get(key)!;
  }
}
