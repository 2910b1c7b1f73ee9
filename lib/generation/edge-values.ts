import type { SchemaNode } from '../schema/graph/schema-node.js';
import { isList, jsonEqual } from '../schema/json.js';
import type { Random } from './random.js';
import type { Rules } from './rules.js';
import { sampleFile } from './scalars/files.js';
import { FORMAT_TEXTS } from './scalars/format-text.js';
import { NumberRange } from './scalars/numbers.js';
import { AWKWARD_TEXTS, MAX_LENGTH, stringFor } from './scalars/strings.js';
import type { Spot } from './spots.js';
import { MAX_SIZE, type ValueBuilder, type Wish } from './value-builder.js';
import { isRecord, replacedAt } from './value-path.js';

/** The length that is tried where a string has no limit: more than the usual column of 255 holds. */
const LONG_TEXT = 300;

/** Each bound of a size with its neighbours, as far as they can be built. */
function sizesAround({ min, max }: { min: number; max: number }, limit: number): number[] {
  const sizes = [min, max, min - 1, max + 1, min + 1, max - 1];
  return [...new Set(sizes)].filter((size) => size >= 0 && size <= limit);
}

/** The values at which the rules of one spot change their verdict, from both sides. The caller sorts them. */
export class EdgeValues {
  constructor(
    private readonly builder: ValueBuilder,
    private readonly random: Random,
  ) {}

  /** `undefined` among the values stands for one that could not be built. */
  *of(spot: Spot): Generator<unknown> {
    const { rules } = spot;
    yield* rules.examples;
    const usual = this.build(spot, { style: 'plain' });
    yield usual;
    if (rules.listed) yield* this.listed(rules.listed);
    else if (rules.all('$file').length > 0)
      yield* [...rules.all('$file').flatMap(({ mimeTypes = [] }) => mimeTypes), '*/*'].map(sampleFile);
    else {
      for (const type of rules.likelyTypes) {
        if (type === 'string') yield* this.strings(rules, typeof usual === 'string' ? usual : 'a');
        if (type === 'integer' || type === 'number')
          yield* new NumberRange(rules, type === 'integer').edges();
        if (type === 'boolean') yield* [true, false];
        if (type === 'array') yield* this.lists(spot);
        if (type === 'object') yield* this.objects(spot);
      }
    }
    yield* this.forbidden(spot);
    yield* [null, 'text', 7, true, [], {}];
  }

  private build({ nodes, via }: Pick<Spot, 'nodes' | 'via'>, wish: Wish): unknown {
    return this.builder.build(nodes, { via, ...wish });
  }

  /** A value that meets the rules but for what `change` takes out of each node. */
  private buildWithout({ rules }: Spot, change: (node: SchemaNode) => SchemaNode, wish: Wish): unknown {
    const alone = rules.nodes.map(({ ref, allOf, anyOf, oneOf, if: condition, ...own }) => change(own));
    return this.builder.build(alone, wish);
  }

  private *listed(members: readonly unknown[]): Generator<unknown> {
    yield* members;
    const numbers = members.filter((member) => typeof member === 'number');
    if (numbers.length > 0) yield Math.max(...numbers) + 1;
    const text = members.find((member) => typeof member === 'string');
    if (text !== undefined) yield `${text}x`;
    if (members.some((member) => jsonEqual(member, true))) yield false;
  }

  private *strings(rules: Rules, usual: string): Generator<string> {
    const size = rules.size('Length');
    const lengths = [...sizesAround(size, MAX_LENGTH), ...(size.max > MAX_LENGTH ? [LONG_TEXT] : [])];
    for (const length of lengths) {
      const text = stringFor(rules, this.random, length, true);
      yield text;
      if ([...text].length !== length) yield text.padEnd(length, text.at(-1) ?? 'a').slice(0, length);
    }
    if (rules.all('format').includes('binary')) return;
    for (const name of rules.all('format')) {
      const { edges = [], nearMisses = [] } = FORMAT_TEXTS.get(name) ?? {};
      yield* [...edges, ...nearMisses];
    }
    if (rules.all('pattern').length + rules.all('format').length > 0)
      yield* [
        `${usual.slice(0, -1)}!`,
        `!${usual.slice(1)}`,
        stringFor(rules, this.random, usual.length, false),
      ];
    const fitted = (text: string): string => {
      const characters = [...text].slice(0, size.max);
      return (
        characters.join('') + 'a'.repeat(Math.max(0, Math.min(MAX_LENGTH, size.min) - characters.length))
      );
    };
    yield* AWKWARD_TEXTS.map(fitted);
    // A limit counts characters, of which each of these is two in UTF-16 and four bytes in UTF-8.
    if (size.max <= MAX_SIZE) yield '😀'.repeat(size.max);
  }

  private *lists(spot: Spot): Generator<unknown> {
    const unlimited = (node: SchemaNode): SchemaNode => {
      const { minItems, maxItems, ...keywords } = node.keywords;
      return { ...node, keywords };
    };
    for (const size of sizesAround(spot.rules.size('Items'), MAX_SIZE))
      yield this.buildWithout(spot, unlimited, { style: 'plain', size });
    const full = this.build(spot, { style: 'fullest' });
    yield full;
    if (!isList(full) || full.length === 0) return;
    yield [...full.slice(0, Math.max(1, full.length - 1)), full[0]];
    // One more than a closed tuple holds.
    yield [...full, full.at(-1)];
    if (spot.rules.nodes.some((node) => node.contains)) {
      yield this.buildWithout(spot, ({ contains, ...node }) => node, { style: 'plain' });
      for (const most of spot.rules.all('maxContains'))
        if (most < MAX_SIZE) yield [...full, ...new Array<unknown>(most).fill(full.at(-1))];
    }
  }

  private *objects(spot: Spot): Generator<unknown> {
    const { rules } = spot;
    yield this.build(spot, { style: 'fullest' });
    const dependent = rules.all('dependentRequired').flatMap((map) => Object.entries(map));
    for (const name of rules.all('required').flat()) {
      const object = this.build(spot, { style: 'plain' });
      if (isRecord(object)) yield replacedAt(object, [name], undefined);
    }
    for (const [name, others] of dependent) {
      const object = this.build(spot, { style: 'plain', pin: { path: [name] } });
      if (isRecord(object)) yield* others.map((other) => replacedAt(object, [other], undefined));
    }
    for (const [name, schema] of rules.nodes.flatMap((node) => [...(node.dependentSchemas ?? [])])) {
      const object = this.build(spot, { style: 'plain', pin: { path: [name] } });
      if (isRecord(object))
        yield* (schema.keywords.required ?? []).map((other) => replacedAt(object, [other], undefined));
    }
    if (rules.all('minProperties').length + rules.all('maxProperties').length > 0) {
      const unlimited = (node: SchemaNode): SchemaNode => {
        const { minProperties, maxProperties, ...keywords } = node.keywords;
        return { ...node, keywords };
      };
      for (const size of sizesAround(rules.size('Properties'), MAX_SIZE))
        yield this.buildWithout(spot, unlimited, { style: 'plain', size });
    }
    const object = this.build(spot, { style: 'plain' });
    if (!isRecord(object)) return;
    const extraValue = this.builder.build(rules.below('Not declared!'), { style: 'plain' }) ?? 'text';
    yield { ...object, 'Not declared!': extraValue };
    for (const name of rules.names)
      if (rules.below(name).some((node) => node.never)) yield replacedAt(object, [name], 'text');
  }

  /** Values that meet a `not`, or two branches of a `oneOf`. */
  private *forbidden(spot: Spot): Generator<unknown> {
    for (const { not, oneOf } of spot.rules.nodes) {
      for (const allOf of [not && [not], oneOf?.slice(0, 2)]) {
        if (allOf)
          yield this.buildWithout(spot, ({ not, ...node }) => ({ ...node, allOf }), { style: 'plain' });
      }
    }
  }
}
