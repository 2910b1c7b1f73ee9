import { Judge } from '../../generation/judge.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { addressOf } from '../../schema/schema-fault.js';
import type { Direction } from '../../shaping/one-way.js';
import type { Sighting } from '../change.js';
import { Channel } from '../proof/channel.js';
import { ExampleFinder } from './example-finder.js';
import type { Finding } from './finding.js';
import { propertyLabel } from '../proof/step.js';
import { type Link, PairFindings } from './pair-findings.js';
import { type SchemaPair, SchemaPairs } from '../proof/schema-pair.js';
import { componentOf } from '../proof/names.js';

/** A pair as one operation reaches it. */
interface Visit {
  readonly pair: SchemaPair;
  readonly label: string;
  readonly from?: { readonly visit: Visit; readonly link: Link };
  /** Whether a refusal here is a refusal of the whole value. */
  readonly tellsRefusals: boolean;
  /** Off below a condition, whose schema is only a fragment of what the receiver declares. */
  readonly tellsDeclarations: boolean;
  /** Off below a union that takes the same values as before, though its branches may share them out anew. */
  readonly tellsSlack: boolean;
}

function routeTo(end: Visit): Link[] {
  const route: Link[] = [];
  for (let { from } = end; from; { from } = from.visit) route.push(from.link);
  return route.reverse();
}

/** Compares the schemas of one channel. */
class ChannelComparer {
  private readonly pairs: SchemaPairs;
  private readonly examples: ExampleFinder;
  private readonly told = new Map<SchemaPair, PairFindings>();
  private readonly identities = new Map<Finding, Pick<Sighting, 'key' | 'component'>>();

  constructor(private readonly channel: Channel) {
    this.pairs = new SchemaPairs(channel);
    this.examples = new ExampleFinder(channel);
  }

  *compare(label: string, before: SchemaNode, after: SchemaNode): Generator<Sighting> {
    const [sent, taken] = this.channel.inOrder([before], [after]);
    const root = this.pairs.of({ sent, taken });
    if (root.isAlike) return;
    const visits: Visit[] = [
      { pair: root, label, tellsRefusals: true, tellsDeclarations: true, tellsSlack: true },
    ];
    const seen = [0, 1, 2, 3].map(() => new Set<SchemaPair>());
    for (const visit of visits) {
      const { pair, tellsRefusals, tellsDeclarations } = visit;
      const seenSo = seen[Number(tellsRefusals) + 2 * Number(tellsDeclarations)]!;
      if (seenSo.has(pair)) continue;
      seenSo.add(pair);
      if (!this.told.has(pair)) this.told.set(pair, new PairFindings(this.channel, pair));
      const { findings, links } = this.told.get(pair)!;
      const isUnion = pair.cases?.some((cases) => cases.length > 1);
      const tellsSlack = visit.tellsSlack && tellsDeclarations && !(isUnion && pair.isReversible);
      const tells = { refusal: tellsRefusals, slack: tellsSlack, declaration: tellsDeclarations };
      for (const finding of findings)
        if (tells[finding.kind ?? 'declaration']) yield this.sighting(root, visit, finding);
      for (const link of links) {
        const { step } = link;
        visits.push({
          pair: link.pair,
          label:
            visit.label + (step.to === 'member' ? step.label : step.to === 'name' ? ' (property names)' : ''),
          from: { visit, link },
          tellsRefusals: tellsRefusals && !link.isCovered,
          tellsDeclarations: tellsDeclarations && step.to === 'member',
          tellsSlack,
        });
      }
    }
  }

  private sighting(root: SchemaPair, visit: Visit, finding: Finding): Sighting {
    const { text, name, severity, owners, searches, kind } = finding;
    const { direction } = this.channel;
    if (!this.identities.has(finding)) {
      const places = (owners.length > 0 ? owners : [...visit.pair.sent, ...visit.pair.taken]).map(
        ({ place }) => addressOf(place),
      );
      this.identities.set(finding, {
        key: JSON.stringify([
          kind === 'refusal' ? direction : severity,
          name,
          text,
          [...new Set(places)].sort(),
        ]),
        component: owners.map(componentOf).find(Boolean),
      });
    }
    return {
      ...this.identities.get(finding),
      severity,
      message: `${visit.label}${name === undefined ? '' : propertyLabel(name)}: ${text}`,
      direction,
      findExample: searches?.length ? () => this.examples.find(root, routeTo(visit), finding) : undefined,
    };
  }
}

/** Compares the schemas of two documents, and remembers what it has worked out for the operations that follow. */
export class SchemaComparer {
  private readonly judge = new Judge();
  private readonly channels = new Map<string, ChannelComparer>();

  /** What differs between two versions of the schema of one value, which `label` names in the messages. */
  compare(
    label: string,
    [before, after]: readonly [SchemaNode, SchemaNode],
    { direction, isText }: { direction: Direction; isText: boolean },
  ): Iterable<Sighting> {
    const key = `${direction} ${isText}`;
    if (!this.channels.has(key))
      this.channels.set(key, new ChannelComparer(new Channel(this.judge, direction, isText)));
    return this.channels.get(key)!.compare(label, before, after);
  }
}
