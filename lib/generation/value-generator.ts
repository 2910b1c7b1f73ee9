import type { SchemaNode } from '../schema/graph/schema-node.js';
import { canonicalJson, jsonTypeOf } from '../schema/json.js';
import type { Engine } from '../validation/engine/engine.js';
import { EdgeValues } from './edge-values.js';
import { Judge } from './judge.js';
import { Random } from './random.js';
import { type Spot, spotsOf } from './spots.js';
import { type BuilderOptions, type Style, ValueBuilder, type Wish } from './value-builder.js';
import { isRecord, replacedAt, type ValuePath } from './value-path.js';

export interface GeneratorOptions extends BuilderOptions {
  /** The same seed and the same calls give the same values. Default: 0. */
  readonly seed?: number | string;
  /** Judges the values. Default: one that knows the standard formats. */
  readonly engine?: Engine;
}

/** A value that was made to try one place of a schema. */
export interface Sample {
  readonly value: unknown;
  /** The place that the value tries. The rest of the value is ordinary. */
  readonly path: ValuePath;
}

/** A value that breaks one rule. Its `path` is that of the violation. */
export interface InvalidSample extends Sample {
  readonly keyword: string;
}

/**
 * Makes values that meet or break a node of the linked graph. The validator has confirmed each one, with every filter
 * taken for passed. `undefined` means that no value was found, which does not prove that there is none. Values may
 * share parts with each other and with the schema, so do not change them.
 *
 * @example
 * ```ts
 * const values = new ValueGenerator({ seed: 1 });
 * const refusedNow = [...values.systematic(before)].find(({ value }) => !values.accepts(after, value));
 * ```
 */
export class ValueGenerator {
  private readonly judge: Judge;
  private readonly builder: ValueBuilder;
  private readonly edges: EdgeValues;

  constructor(options: GeneratorOptions = {}) {
    const random = new Random(options.seed ?? 0);
    this.judge = new Judge(options.engine);
    this.builder = new ValueBuilder(this.judge, random, options);
    this.edges = new EdgeValues(this.builder, random);
  }

  /** Whether a value meets a node. */
  accepts(node: SchemaNode, value: unknown): boolean {
    return this.judge.accepts(node, value);
  }

  /** One valid value. Call it again for another. */
  valid(node: SchemaNode, style: Style = 'random'): unknown {
    return this.confirmed(node, { style });
  }

  /** A small valid value that has `value` at `path`. With `value` left out, it has any valid value there. */
  validWith(node: SchemaNode, path: ValuePath, value?: unknown): unknown {
    return this.confirmed(node, { style: 'least', pin: { path, value } });
  }

  /**
   * Valid values, made as they are asked for: the least and the fullest, then for each place, the shallow ones first,
   * its examples, bounds and their neighbours, enum members, branches, `null`, empty and full lists and awkward text.
   */
  *systematic(node: SchemaNode): Generator<Sample> {
    for (const style of ['least', 'fullest'] as const) {
      const value = this.valid(node, style);
      if (value !== undefined) yield { value, path: [] };
    }
    for (const { spot, edge } of this.edgesOf(node)) {
      const { path, via, nodes } = spot;
      if (!nodes.every((inner) => this.accepts(inner, edge))) continue;
      const value = this.confirmed(node, { style: 'plain', via, pin: { path, value: edge } });
      if (value !== undefined) yield { value, path };
    }
  }

  /** Values that break exactly one rule each, at every depth, the shallow ones first. */
  *invalid(node: SchemaNode): Generator<InvalidSample> {
    const seen = new Set<string>();
    for (const { spot, edge } of this.edgesOf(node)) {
      const { path, via, nodes } = spot;
      if (nodes.every((inner) => this.accepts(inner, edge))) continue;
      const host = path.length > 0 ? this.confirmed(node, { style: 'plain', via, pin: { path } }) : null;
      if (host === undefined) continue;
      const value = replacedAt(host, path, edge);
      const [finding, ...others] = this.judge.findings(node, value);
      if (!finding || others.length > 0) continue;
      const at = finding.at.keys();
      // Each wrong type is a case of its own, since a server may refuse `null` and take a number for text.
      const kind = finding.rule.keyword === 'type' || isRecord(edge) ? jsonTypeOf(edge) : '';
      const key = JSON.stringify([at, finding.rule.id, kind]);
      if (!seen.has(key)) yield { value, path: at, keyword: finding.rule.keyword };
      seen.add(key);
    }
  }

  private *edgesOf(node: SchemaNode): Generator<{ spot: Spot; edge: unknown }> {
    for (const spot of spotsOf(node, this.builder)) {
      const { path, via } = spot;
      // No valid value has this place, as in a branch that contradicts its parent.
      if (path.length > 0 && this.confirmed(node, { style: 'plain', via, pin: { path } }) === undefined)
        continue;
      const seen = new Set<string>();
      for (const edge of this.edges.of(spot)) {
        const key = canonicalJson(edge);
        if (edge !== undefined && !seen.has(key)) yield { spot, edge };
        seen.add(key);
      }
    }
  }

  private confirmed(node: SchemaNode, wish: Wish): unknown {
    for (let attempt = 0; attempt < 2; attempt++) {
      const value = this.builder.build([node], wish);
      if (value !== undefined && this.accepts(node, value)) return value;
    }
    return undefined;
  }
}
