import { certainKeyword } from '../schema/graph/applicators.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { canonicalJson, type JsonObject, type JsonType, setOwn } from '../schema/json.js';
import type { Judge } from './judge.js';
import type { Random } from './random.js';
import { type Alternative, Rules, typesOfAll } from './rules.js';
import { sampleFile } from './scalars/files.js';
import { NumberRange } from './scalars/numbers.js';
import { PatternText } from './scalars/pattern-text.js';
import { AWKWARD_TEXTS, MAX_LENGTH, stringFor, variationOf } from './scalars/strings.js';
import type { ValuePath } from './value-path.js';

/**
 * `least` has only what is required, each as small as it can be. `plain` has the same properties with ordinary values,
 * which differ from call to call. `fullest` has every property. `random` is anything valid.
 */
export type Style = 'least' | 'plain' | 'fullest' | 'random';

/** What kind of value to build. */
export interface Wish {
  readonly style: Style;
  /** The ids of the alternatives to take, where there is a choice. */
  readonly via?: ReadonlySet<SchemaNode>;
  /** A place that the value must have, and what it holds. With no `value`, any valid one. */
  readonly pin?: { readonly path: ValuePath; readonly value?: unknown };
  /** The number of items or properties of the value itself. */
  readonly size?: number;
}

/** What the builder is told beyond the schemas. */
export interface BuilderOptions {
  /** Optional properties with this flag are left out: `readOnly` for requests, `writeOnly` for responses. */
  readonly omit?: 'readOnly' | 'writeOnly';
  /** Values to prefer for a property, such as ids that exist. One that the schema refuses is passed over. */
  readonly known?: (name: string) => readonly unknown[];
}

/** No list or object is made larger, whatever its schema allows. */
export const MAX_SIZE = 1100;
/** Optional content ends at this depth, so that a recursive schema gives a finite value. */
const OPTIONAL_DEPTH = 5;
const MAX_DEPTH = 32;
/** The attempts at values that one call may make. After `OPTIONAL_STEPS` it adds only what is required. */
const MAX_STEPS = 20_000;
const OPTIONAL_STEPS = 1500;
/** One call gives up after so many attempts have failed, at all depths together. */
const MAX_FAILURES = 400;
const ANY_TYPE: readonly JsonType[] = ['string', 'integer', 'boolean', 'object', 'array', 'number', 'null'];

/** Puts values together from valid pieces, and tries again where the whole breaks a rule. */
export class ValueBuilder {
  private steps = 0;
  private failures = 0;
  private readonly namePatterns = new Map<string, PatternText>();

  constructor(
    private readonly judge: Judge,
    private readonly random: Random,
    private readonly options: BuilderOptions,
  ) {}

  /** A value that meets all of the nodes, or `undefined` if none was found. */
  build(nodes: readonly SchemaNode[], wish: Wish): unknown {
    this.steps = this.failures = 0;
    return this.value(nodes, wish, 0);
  }

  /** Whether a property is one that values do not get unless they must. */
  isOmitted(nodes: readonly SchemaNode[]): boolean {
    const { omit } = this.options;
    return typesOfAll(nodes)?.length === 0 || nodes.some((node) => omit && certainKeyword(node, omit));
  }

  /** A name for a property that the rules do not mention. */
  extraName(rules: Rules, depth = 0): string {
    const patterns = rules.nodes.flatMap((node) => [...(node.patternProperties?.keys() ?? [])]);
    const schemas = rules.nodes.flatMap((node) => node.propertyNames ?? []);
    if (patterns.length > 0 && (schemas.length === 0 || this.random.chance(0.5)))
      return this.nameMatching(this.random.pick(patterns));
    const name = schemas.length > 0 ? this.value(schemas, { style: 'plain' }, depth + 1) : undefined;
    return typeof name === 'string' ? name : this.random.text(6);
  }

  /** A name that matches a key of `patternProperties`. */
  nameMatching(pattern: string): string {
    if (!this.namePatterns.has(pattern)) this.namePatterns.set(pattern, new PatternText(pattern));
    return this.namePatterns.get(pattern)!.write(this.random, 6, true);
  }

  private value(nodes: readonly SchemaNode[], wish: Wish, depth: number, name?: string): unknown {
    const accepts = (value: unknown): boolean => nodes.every((node) => this.judge.accepts(node, value));
    if (wish.pin?.path.length === 0) {
      if (wish.pin.value !== undefined) return accepts(wish.pin.value) ? wish.pin.value : undefined;
      wish = { ...wish, pin: undefined };
    }
    if (depth > MAX_DEPTH || typesOfAll(nodes)?.length === 0) return undefined;
    const isFree = !wish.pin && wish.size === undefined;
    if (isFree && name !== undefined && (wish.style !== 'random' || this.random.chance(0.8))) {
      const known = this.options.known?.(name).filter(accepts) ?? [];
      if (known.length > 0) return this.random.pick(known);
    }
    for (let attempt = 0, lacking = 0; attempt < 40 && this.steps++ < MAX_STEPS; attempt++) {
      if (attempt > 0 && ++this.failures > MAX_FAILURES) break;
      let choices = 0;
      const rules = new Rules(nodes, (alternatives, chosen) => {
        choices += alternatives.length;
        return this.choose(alternatives, chosen, wish, attempt, depth);
      });
      const example = isFree ? this.example(rules, wish, attempt, accepts) : undefined;
      if (example !== undefined) return example;
      if (rules.listed && wish.pin) return undefined;
      const value = this.candidate(rules, wish, attempt, depth);
      if (value !== undefined && (rules.listed ? accepts(value) : this.judge.acceptsAssembled(rules, value)))
        return value;
      // A piece that could not be made has had its own attempts. Only another branch or type can help.
      if (value === undefined && ++lacking > 2 * (choices + (rules.types?.length ?? 2) - 1)) break;
    }
    return undefined;
  }

  private choose(
    alternatives: readonly Alternative[],
    chosen: ReadonlySet<SchemaNode>,
    { style, via }: Wish,
    attempt: number,
    depth: number,
  ): Alternative | undefined {
    const asked = alternatives.find(({ id }) => via?.has(id));
    if (asked) return asked;
    const typesWith = ({ nodes }: Alternative): string | undefined =>
      typesOfAll([...chosen, ...nodes])?.join();
    const possible = alternatives.filter((one) => typesWith(one) !== '');
    const filled = possible.filter((one) => typesWith(one) !== 'null');
    if (depth >= OPTIONAL_DEPTH && attempt === 0) {
      const flat = possible.find((one) => !/object|array/.test(typesWith(one) ?? 'object'));
      if (flat) return flat;
    }
    if (style === 'random' || attempt > filled.length || depth >= OPTIONAL_DEPTH)
      return this.random.pick(possible);
    return filled[attempt] ?? possible[0];
  }

  /** An example of the author's, where one is wanted, or where the rules alone do not lead to a value. */
  private example(
    rules: Rules,
    { style }: Wish,
    attempt: number,
    accepts: (value: unknown) => boolean,
  ): unknown {
    const examples = rules.examples.filter((example) => attempt > 20 || typeof example !== 'object');
    if (examples.length === 0) return undefined;
    const hasUncheckedFormat = rules.nodes.some(
      (node) => node.keywords.format !== undefined && !this.judge.checksFormatOf(node),
    );
    if (!hasUncheckedFormat && attempt < 8 && !(style === 'random' && this.random.chance(0.1)))
      return undefined;
    const example = this.random.pick(examples);
    // A variation is preferred, since the example itself is often a key that may be stored only once.
    if (typeof example === 'string' && attempt >= 8 && !hasUncheckedFormat && style !== 'least') {
      for (let i = 0; i < 50; i++) {
        const variation = variationOf(example, this.random);
        if (accepts(variation)) return variation;
      }
    }
    return accepts(example) ? example : undefined;
  }

  private candidate(rules: Rules, wish: Wish, attempt: number, depth: number): unknown {
    const { random } = this;
    const { listed } = rules;
    const isLeast = wish.style === 'least' && attempt < 2;
    const isWild = wish.style === 'random' ? random.chance(0.6) : attempt > 3 && random.chance(0.7);
    if (listed)
      return wish.style === 'least' && attempt < 20 ? listed[attempt % listed.length] : random.pick(listed);
    const [file] = rules.all('$file');
    if (file) return sampleFile(file.mimeTypes && random.pick(file.mimeTypes));
    const type = this.typeFor(rules, wish, attempt);
    switch (type) {
      case 'object':
        return this.object(rules, wish, attempt, depth);
      case 'array':
        return this.list(rules, wish, attempt, depth);
      case 'string': {
        const { min, max } = rules.size('Length');
        if (min > MAX_LENGTH) return undefined;
        if (wish.style === 'random' && random.chance(0.1)) return random.pick(AWKWARD_TEXTS);
        const length = isLeast ? attempt : isWild ? min + random.integer(0, 40) : random.integer(6, 10);
        return stringFor(rules, random, Math.max(min, Math.min(max, length)), !isWild);
      }
      case 'integer':
      case 'number': {
        const range = new NumberRange(rules, type === 'integer');
        return isLeast ? range.nearest(attempt) : isWild ? range.any(random) : range.ordinary(random);
      }
      case 'boolean':
        return isLeast ? attempt > 0 : random.chance(0.5);
      default:
        return type && null;
    }
  }

  private typeFor(rules: Rules, { pin, style }: Wish, attempt: number): JsonType | undefined {
    if (pin) {
      const type = typeof pin.path[0] === 'number' ? 'array' : 'object';
      return (rules.types?.includes(type) ?? true) ? type : undefined;
    }
    const likely = rules.likelyTypes;
    const types = rules.types ?? (likely.length > 0 && attempt === 0 ? likely : [...likely, ...ANY_TYPE]);
    if (style === 'random' || attempt > 0) return this.random.pick(types);
    return types.find((type) => type !== 'null') ?? types[0];
  }

  /** The wish for a property or an item. The alternatives that were asked for lie on the way to the pin. */
  private wishBelow({ style, via, pin }: Wish, step: string | number): Wish {
    return pin?.path[0] === step ? { style, via, pin: { ...pin, path: pin.path.slice(1) } } : { style };
  }

  private addsOptional(depth: number): boolean {
    return depth < OPTIONAL_DEPTH && this.steps < OPTIONAL_STEPS;
  }

  private object(own: Rules, wish: Wish, attempt: number, depth: number): JsonObject | undefined {
    const { random } = this;
    const needed = new Set([...own.all('required').flat(), ...(wish.pin ? [String(wish.pin.path[0])] : [])]);
    const optional = own.names.filter((name) => !needed.has(name) && !this.isOmitted(own.below(name)));
    const share =
      wish.style === 'fullest'
        ? 0.8 ** attempt
        : wish.style === 'random'
          ? random.fraction()
          : attempt > 2
            ? 0.3
            : 0;
    const names = new Set(needed);
    const { min, max } =
      wish.size === undefined ? own.size('Properties') : { min: wish.size, max: wish.size };
    if (min > MAX_SIZE) return undefined;
    if (this.addsOptional(depth)) {
      for (const name of optional)
        if (names.size < max && random.chance(share / (wish.style === 'random' ? depth + 1 : 1)))
          names.add(name);
      const isMap = own.nodes.some(
        (node) => node.patternProperties ?? (node.additionalProperties && !node.additionalProperties.never),
      );
      if (isMap && names.size < max && random.chance(share)) names.add(this.extraName(own, depth));
    }
    const spare = attempt === 0 ? optional : random.shuffled(optional);
    for (let i = 0; names.size < min && i < 4 * min + spare.length; i++)
      names.add(spare[i] ?? this.extraName(own, depth));

    let rules = own;
    for (const name of names) {
      const dependent = rules.nodes.flatMap((node) => node.dependentSchemas?.get(name) ?? []);
      if (dependent.length > 0) {
        rules = new Rules(
          [...rules.nodes, ...dependent],
          (alternatives, chosen) =>
            alternatives.find(({ id }) => chosen.has(id)) ?? random.pick(alternatives),
        );
      }
      const demanded = [
        ...rules.all('dependentRequired').flatMap((map) => (Object.hasOwn(map, name) ? map[name]! : [])),
        ...(dependent.length > 0 ? rules.all('required').flat() : []),
      ];
      for (const other of demanded) for (const set of [names, needed]) set.add(other);
    }

    const object: JsonObject = {};
    for (const name of names) {
      const value = this.value(rules.below(name), this.wishBelow(wish, name), depth + 1, name);
      if (value !== undefined) setOwn(object, name, value);
      else if (needed.has(name)) return undefined;
    }
    return object;
  }

  private list(rules: Rules, wish: Wish, attempt: number, depth: number): unknown[] | undefined {
    const { random } = this;
    const { min, max } = rules.size('Items');
    const contained = rules.nodes.flatMap(({ contains, keywords }) =>
      contains ? new Array<SchemaNode>(Math.min(MAX_SIZE, keywords.minContains ?? 1)).fill(contains) : [],
    );
    const pinned = wish.pin ? Number(wish.pin.path[0]) + 1 : 0;
    const least = Math.max(wish.size ?? min, pinned, Math.min(max, contained.length));
    if (least > MAX_SIZE) return undefined;
    const prefix = Math.max(0, ...rules.nodes.map((node) => node.prefixItems?.length ?? 0));
    const wanted =
      wish.size !== undefined || !this.addsOptional(depth)
        ? 0
        : wish.style === 'random' || attempt > 0
          ? least + random.integer(0, 3)
          : wish.style === 'fullest'
            ? Math.max(prefix, depth < 2 ? 2 : 1)
            : 0;
    const length = Math.max(least, Math.min(max, wanted));
    const isUnique = rules.all('uniqueItems').includes(true);
    const seen = new Set<string>();
    const items: unknown[] = [];
    for (let i = 0; i < length; i++) {
      const nodes = [...rules.below(i), ...contained.slice(length - 1 - i, length - i)];
      let item = this.value(nodes, this.wishBelow(wish, i), depth + 1);
      for (let retry = 0; isUnique && item !== undefined && seen.has(canonicalJson(item)); retry++) {
        const again: Wish = { ...this.wishBelow(wish, i), style: retry < 3 ? 'plain' : 'random' };
        item = retry < 50 ? this.value(nodes, again, depth + 1) : undefined;
      }
      if (item === undefined) return i < least ? undefined : items;
      if (isUnique) seen.add(canonicalJson(item));
      items.push(item);
    }
    return items;
  }
}
