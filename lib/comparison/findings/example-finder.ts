import { EdgeValues } from '../../generation/edge-values.js';
import { Random } from '../../generation/random.js';
import { Rules } from '../../generation/rules.js';
import { type Style, ValueBuilder } from '../../generation/value-builder.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { hasType, isList, type JsonType } from '../../schema/json.js';
import { ONE_WAY } from '../../shaping/one-way.js';
import type { Channel } from '../proof/channel.js';
import type { Finding, Search } from './finding.js';
import { nodeOfType } from '../proof/made-nodes.js';
import type { Link } from './pair-findings.js';
import type { SchemaCase } from '../proof/schema-case.js';
import type { SchemaPair } from '../proof/schema-pair.js';

/** So many values are kept for a finding, since the schemas around it may refuse one or take it anyway. */
const KEPT_VALUES = 4;
/** A finding is given up once the schemas around it have spoilt so many values. */
const MAX_FAILURES = 12;
const RANDOM_TRIES = 16;
/** No example is longer, in characters or items. */
const MAX_STRETCH = 2 ** 21;
const CHARACTERS = [...'aZz09A5fg_-. /:@+é!~'];

/** Texts that differ from one by a character or in length, to find where two patterns disagree. */
function* textsNear(text: string): Generator<string> {
  for (const character of CHARACTERS) {
    yield* [character + text.slice(1), text.slice(0, -1) + character, text + character, character + text];
    yield text.slice(0, text.length >> 1) + character + text.slice((text.length >> 1) + 1);
  }
  for (let length = 0; length < Math.min(text.length, 40); length++) yield text.slice(0, length);
  for (const added of [1, 2, 3, 5, 8, 16, 32, 64, 128, 256, 1024])
    yield* [text + text.slice(-1).repeat(added), text.slice(0, 1).repeat(added) + text];
}

/** A value at a length that the generator does not build. */
function stretched(value: unknown, { minLength = 0, minItems = 0 }: SchemaNode['keywords']): unknown {
  if (Math.max(minLength, minItems) > MAX_STRETCH) return value;
  if (typeof value === 'string') return value.padEnd(minLength, value.at(-1) ?? 'a');
  if (!isList(value) || value.length === 0) return value;
  return Array.from({ length: Math.max(minItems, value.length) }, (_, i) => value[i] ?? value.at(-1));
}

/** Aims the generator at what differs, and has the validator confirm what it makes. */
export class ExampleFinder {
  private readonly random = new Random('diff');
  private readonly builder: ValueBuilder;
  private readonly buildable = new Map<SchemaCase, boolean>();
  private readonly failures = new Map<Finding, number>();
  private readonly found = new Map<Finding, { values: unknown[]; rest: Generator<unknown> }>();

  constructor(private readonly channel: Channel) {
    this.builder = new ValueBuilder(channel.judge, this.random, { omit: ONE_WAY[channel.direction].flag });
  }

  /** A whole value that the sender of `root` may send and its receiver refuses, for a finding at the end of `route`. */
  find(root: SchemaPair, route: readonly Link[], finding: Finding): unknown {
    const pairs = [root, ...route.map(({ pair }) => pair)];
    if (!route.every((link, i) => this.hasValues(pairs[i]!, link.sent))) return undefined;
    for (const inner of this.valuesFor(finding, pairs.at(-1)!)) {
      if ((this.failures.get(finding) ?? 0) >= MAX_FAILURES) break;
      const whole = route.reduceRight(
        (value, link, i) => (value === undefined ? value : this.wrapped(pairs[i]!, link, value)),
        inner,
      );
      if (whole !== undefined) return whole;
      this.failures.set(finding, (this.failures.get(finding) ?? 0) + 1);
    }
    return undefined;
  }

  /** A value of the outer pair that holds an inner one, and shows the difference as well. */
  private wrapped(outer: SchemaPair, { sent, step }: Link, value: unknown): unknown {
    if (step.to === 'itself') return this.shows(outer, value) ? value : undefined;
    // Optional properties can keep a value out of another branch.
    for (const style of ['plain', 'random', 'fullest'] as const) {
      const needsOwnName =
        step.to === 'member' && step.isAnyName && sent.nodes.some((node) => node.propertyNames);
      const pin =
        step.to === 'name'
          ? { path: [String(value)] }
          : { path: [needsOwnName ? this.builder.extraName(sent) : step.key], value };
      const whole = this.builder.build(sent.nodes, { style, via: new Set(sent.branches), pin });
      if (whole !== undefined && this.shows(outer, whole)) return whole;
    }
    return undefined;
  }

  /** Whether any value of a case can be made. None can where, say, every value of a `oneOf`'s branch fits another too. */
  private hasValues(pair: SchemaPair, sent: SchemaCase): boolean {
    if (!this.buildable.has(sent)) {
      const canBuild = (style: Style): boolean => {
        const value = this.builder.build(sent.nodes, { style, via: new Set(sent.branches) });
        return value !== undefined && this.channel.meets(pair.sent, value);
      };
      this.buildable.set(sent, (['plain', 'random', 'fullest', 'random'] as const).some(canBuild));
    }
    return this.buildable.get(sent)!;
  }

  private shows({ sent, taken }: SchemaPair, value: unknown): boolean {
    return this.channel.meets(sent, value) && !this.channel.takes(taken, value);
  }

  /** The values that show a finding in its own pair. Each is made once, and only when it is asked for. */
  private *valuesFor(finding: Finding, pair: SchemaPair): Generator<unknown> {
    if (!this.found.has(finding)) this.found.set(finding, { values: [], rest: this.search(finding, pair) });
    const { values, rest } = this.found.get(finding)!;
    for (let i = 0; i < KEPT_VALUES; i++) {
      if (i === values.length) {
        const next = rest.next();
        if (next.done) return;
        values.push(next.value);
      }
      yield values[i];
    }
  }

  private *search({ searches = [] }: Finding, pair: SchemaPair): Generator<unknown> {
    for (const search of searches) {
      if (!search.values && !this.hasValues(pair, search.sent)) continue;
      for (const type of search.types) {
        for (const value of search.values ?? this.candidates(search, type)) {
          if (value === undefined || !hasType(value, type)) continue;
          if ((!search.aim || this.channel.meets([search.aim], value)) && this.shows(pair, value))
            yield value;
        }
      }
    }
  }

  private *candidates({ sent, aim }: Search, type: JsonType): Generator<unknown> {
    const { builder } = this;
    const via = new Set(sent.branches);
    const nodes = [...sent.nodes, nodeOfType(type)];
    const aimed = aim ? [...nodes, aim] : nodes;
    // The least size or number beyond a limit shows best where the limit is.
    const styles =
      type === 'object' || !aim || aim.not ? (['plain', 'least'] as const) : (['least', 'plain'] as const);
    for (const style of [...styles, 'fullest'] as const) yield builder.build(aimed, { style, via });
    const rules = new Rules(nodes, (alternatives) => alternatives.find(({ id }) => via.has(id)));
    yield* new EdgeValues(builder, this.random).of({ path: [], nodes, via, rules });
    if (type === 'integer' || type === 'number') yield* [2 ** 31, -(2 ** 31) - 1, 1e19, -1e19];
    if (aim) yield stretched(builder.build(nodes, { style: 'fullest', via }), aim.keywords);
    for (let i = 0; i < RANDOM_TRIES; i++) {
      const value = builder.build(i % 4 === 0 && type !== 'object' ? aimed : nodes, { style: 'random', via });
      yield value;
      if (typeof value === 'string') yield* textsNear(value);
    }
  }
}
