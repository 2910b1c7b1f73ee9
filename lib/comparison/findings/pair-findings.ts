// Puts into words what the proof for a pair of schemas has found.
import type { Keywords, SchemaNode } from '../../schema/graph/schema-node.js';
import { canonicalJson } from '../../schema/json.js';
import type { Channel } from '../proof/channel.js';
import { defaultFindings, propertyFindings } from './declarations.js';
import type { Finding } from './finding.js';
import type { Step } from '../proof/step.js';
import { type RuleGap, ruleGaps } from '../proof/rule-gaps.js';
import { SchemaCase } from '../proof/schema-case.js';
import type { Claim, SchemaPair } from '../proof/schema-pair.js';
import { branchName, ruleChange, shownList, typesText } from './wording.js';

/** The way to a pair for a part of the value. */
export interface Link {
  /** The case of the sender that has the part. */
  readonly sent: SchemaCase;
  readonly step: Step;
  readonly pair: SchemaPair;
  /** Set where another branch of the receiver takes the value, so that a refusal below does not count. */
  readonly isCovered: boolean;
}

const stating = (cases: readonly SchemaCase[], keywords: readonly (keyof Keywords)[]): SchemaNode[] => [
  ...new Set(
    cases.flatMap(({ nodes }) => nodes).filter((node) => keywords.some((name) => name in node.keywords)),
  ),
];

/** The findings at the top of one pair, and the links to the pairs below it. */
export class PairFindings {
  readonly findings: Finding[] = [];
  readonly links: Link[] = [];
  private readonly sent: readonly SchemaCase[];
  private readonly taken: readonly SchemaCase[];
  /** For each case of the receiver, the cases of the sender that stand for it. */
  private readonly partners = new Map<SchemaCase, Claim[]>();

  constructor(
    private readonly channel: Channel,
    private readonly pair: SchemaPair,
  ) {
    const { cases, claims } = pair;
    [this.sent, this.taken] = cases ?? [[], []];
    if (!cases || !claims) {
      const sent = new SchemaCase(pair.sent, []);
      const text = 'the schema changed, and has too many combinations of branches to compare';
      this.refusal({ text, owners: pair.taken, searches: [{ sent, types: sent.valueTypes }] });
      return;
    }
    if (this.sent.length === 0) return;
    if (this.taken.length > 0)
      this.findings.push(...defaultFindings(channel, ...channel.inOrder(pair.sent, pair.taken)));
    const untyped = claims.filter(
      ({ type, goal, options }) =>
        options.length === 0 && !this.taken.some((one) => one.admits(type)) && !goal.holds(),
    );
    const typed = claims.filter((claim) => !untyped.includes(claim));
    this.tellTypes(untyped);
    this.tellMembers(typed);
    for (const claim of typed) if (!claim.refused) this.tellClaim(claim, typed);
    for (const [taken, own] of this.partners) {
      const objects = own.filter(({ type }) => type === 'object').map(({ sent }) => sent);
      if (objects.length > 0)
        this.findings.push(...propertyFindings(channel, ...channel.inOrder(objects, [taken])));
    }
    this.tellUnusedBranches();
  }

  private refusal(finding: Omit<Finding, 'severity'> & Partial<Finding>): void {
    this.findings.push({ severity: 'possible', ...finding, kind: 'refusal' });
  }

  private tellTypes(untyped: readonly Claim[]): void {
    const { channel, sent, taken, pair } = this;
    const [before, after] = channel.inOrder(sent, taken).map(typesText);
    const text = `type went from ${before} to ${after}`;
    const owners = stating([...sent, ...taken], ['type']);
    const searches = untyped.map(({ sent, type, refused }) => ({ sent, types: [type], values: refused }));
    if (taken.length === 0 && untyped.length > 0) {
      const text = channel.isRequest ? 'is no longer accepted' : 'may be sent, and was forbidden';
      this.refusal({ text, owners: [...pair.sent, ...pair.taken], searches });
    } else if (untyped.length > 0) this.refusal({ text, owners, searches });
    else if (taken.some(({ valueTypes }) => valueTypes.some((type) => !sent.some((one) => one.admits(type)))))
      this.findings.push({ text, owners, severity: 'safe', kind: 'slack' });
  }

  /** Tells of the values that an `enum` or a `const` lists on one side only. */
  private tellMembers(claims: readonly Claim[]): void {
    const { channel, sent, taken, pair } = this;
    const owners = stating([...sent, ...taken], ['enum', 'const']);
    const [offered, known] = [sent, taken].map((cases) => cases.flatMap(({ listed }) => listed ?? [])) as [
      unknown[],
      unknown[],
    ];
    const failed = claims.filter(({ refused }) => refused?.length);
    const refused = failed.flatMap((claim) => claim.refused!);
    const keys = new Set(offered.map(canonicalJson));
    const [refusedWord, spareWord] = channel.inOrder('lost', 'gained');
    if (refused.length > 0) {
      const areListed = known.length > 0 && failed.every((claim) => claim.sent.listed);
      const text = areListed
        ? `enum ${refusedWord} ${shownList(refused)}`
        : `${shownList(refused)} ${channel.isRequest ? 'can no longer be sent' : 'may be sent, and was forbidden'}`;
      // Clients are often written to expect new members. One that replaces all the old ones is another matter.
      const isGrowth =
        areListed && !channel.isRequest && known.some((value) => keys.has(canonicalJson(value)));
      const searches = failed.map(({ sent, type, refused }) => ({ sent, types: [type], values: refused }));
      this.refusal({
        text,
        owners: owners.length > 0 ? owners : pair.taken,
        searches: isGrowth ? [] : searches,
      });
    }
    const spare = known.filter(
      (value) =>
        value !== null &&
        !keys.has(canonicalJson(value)) &&
        !channel.takes(pair.sent, value) &&
        channel.meets(pair.taken, value),
    );
    if (offered.length > 0 && spare.length > 0)
      this.findings.push({
        text: `enum ${spareWord} ${shownList(spare)}`,
        owners,
        severity: 'safe',
        kind: 'slack',
      });
    else if (
      offered.length > 0 &&
      known.length === 0 &&
      refused.length === 0 &&
      taken.length > 0 &&
      !pair.isReversible
    )
      this.findings.push({
        text: `enum ${channel.isRequest ? 'is gone' : 'is new'}`,
        owners,
        severity: 'safe',
        kind: 'slack',
      });
  }

  private tellClaim(claim: Claim, all: readonly Claim[]): void {
    const { channel } = this;
    const { sent, type, goal, options } = claim;
    const [best] = options;
    const isCovered = goal.holds();
    const isOutdone = all.some(
      ({ type: other, options: [first] }) =>
        other === type && first?.taken === best?.taken && first && first.likeness > best!.likeness,
    );
    const counts = [this.sent, this.taken].map((cases) => cases.filter((one) => one.admits(type)).length);
    if (!best || (isOutdone && !isCovered && counts[0]! > counts[1]! && best.taken.branches.length > 0)) {
      if (isCovered) return;
      const text = `the branch ${branchName(sent)} ${channel.isRequest ? 'is gone' : 'is new'}`;
      this.refusal({
        text,
        owners: sent.branches.length > 0 ? sent.branches : this.pair.sent,
        searches: [{ sent, types: [type] }],
      });
      return;
    }
    const { taken } = best;
    const { gaps, doubts, inner } = best.match();
    this.partners.set(taken, [...(this.partners.get(taken) ?? []), claim]);
    for (const { step, pair } of inner) if (!pair.isAlike) this.links.push({ sent, step, pair, isCovered });
    for (const gap of isCovered ? [] : gaps)
      this.refusal({
        ...this.worded(gap, sent, taken, channel.isRequest),
        searches: [{ sent, types: [type], aim: gap.aim }],
      });
    for (const { text, owner, aim, goal: settled } of doubts) {
      // A proof takes undeclared properties not to be sent, which another branch may declare. So an example still counts.
      const severity = isCovered || settled.holds() ? undefined : 'possible';
      this.refusal({ text, owners: [owner], severity, searches: [{ sent, types: [type], aim }] });
    }
    if (!taken.admits(type) || isOutdone) return;
    for (const gap of ruleGaps(taken, sent, type)) {
      const isTold = gaps.some(({ keywords, name }) => keywords[0] === gap.keywords[0] && name === gap.name);
      const isOnOneSide = gap.name !== undefined && !taken.declared.has(gap.name);
      if (!isTold && !isOnOneSide)
        this.findings.push({
          ...this.worded(gap, sent, taken, !channel.isRequest),
          severity: 'safe',
          kind: 'slack',
        });
    }
  }

  /** `isTighter` says whether the new version is the one that has the rule. */
  private worded(
    { keywords, name }: RuleGap,
    sent: SchemaCase,
    taken: SchemaCase,
    isTighter: boolean,
  ): Pick<Finding, 'text' | 'name' | 'owners'> {
    const [before, after] = this.channel.inOrder(sent, taken);
    const owners = stating([sent, taken], keywords);
    if (keywords[0] === 'type')
      return { text: `type went from ${typesText([before])} to ${typesText([after])}`, owners };
    if (name === undefined) return { text: ruleChange(keywords, before, after), owners };
    const isGone = !after.declared.has(name) || after.below(name).some(this.channel.isBarred);
    const text = isTighter
      ? before.declared.has(name)
        ? 'became required'
        : 'is new and required'
      : isGone
        ? 'is gone'
        : 'is no longer required';
    return { text, name, owners: owners.filter((node) => node.keywords.required!.includes(name)) };
  }

  /** Tells of the branches of the receiver that stand for none of the sender. */
  private tellUnusedBranches(): void {
    for (const one of this.taken) {
      const isRivalled = [...this.partners.keys()].some((other) =>
        other.valueTypes.some((type) => one.admits(type)),
      );
      if (this.partners.has(one) || one.listed || one.branches.length === 0 || !isRivalled) continue;
      const text = `the branch ${branchName(one)} ${this.channel.isRequest ? 'is new' : 'is gone'}`;
      this.findings.push({ text, owners: one.branches, severity: 'safe', kind: 'slack' });
    }
  }
}
