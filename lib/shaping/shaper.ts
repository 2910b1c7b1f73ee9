import { certainNodes } from '../schema/graph/applicators.js';
import { keyOf, type SchemaNode } from '../schema/graph/schema-node.js';
import { candidateBranches } from '../schema/graph/unions.js';
import { isList, isObject, type JsonObject, setOwn } from '../schema/json.js';
import { isConditional, takenBranches } from '../validation/engine/applying.js';
import type { Engine } from '../validation/engine/engine.js';
import type { Verdicts } from '../validation/engine/verdicts.js';
import { isData } from './copy-on-write.js';
import { acceptedSubset } from './defaults.js';
import { type MemberSchemas, ObjectShape, type PropertyDefault } from './object-shape.js';
import { OneWayRemover } from './one-way-remover.js';

/** How one pass over the data goes. The optional settings are for data that a plain pass would make invalid. */
export interface Shaping {
  readonly engine: Engine;
  readonly verdicts: Verdicts;
  /** Whether undeclared properties go. */
  readonly drops: boolean;
  readonly fills: boolean;
  /** Keeps the names by which the other branches of a `oneOf` fail. */
  readonly keepsRivalNames?: boolean;
  /** Fills only the defaults that this allows, and only where they leave their own object valid. */
  readonly mayFill?: (site: SchemaNode) => boolean;
  /** Is told when the pass drops or keeps an object or a list without looking inside, and so leaves its depth unknown. */
  readonly notes?: { hasUnseenNesting: boolean };
}

export type Shape = ObjectShape<Shaper>;

/** The most shapes cached per shaper. The client's data picks the branches, so their combinations need a bound. */
const MAX_CACHED_SHAPES = 2048;

/** The defaults being filled at this moment, so that a recursive schema's default does not nest for ever. */
const filling = new Set<unknown>();

function noteUnseen({ notes }: Shaping): void {
  if (notes) notes.hasUnseenNesting = true;
}

/** Drops undeclared properties from valid data and fills in defaults, copying only what changes. */
export class Shaper {
  private readonly fixed: Shape | undefined;
  private readonly shapes = new Map<SchemaNode | string, Shape>();
  private readonly scalarDefaults = new Map<unknown, boolean>();
  /** The keys of the last object that had only declared ones, and the shape that declared them. */
  private lastKeys: readonly string[] = [];
  private lastShape: Shape | undefined;

  /** `shapersByKey` holds the shapers made so far, so that a recursive schema has finitely many. */
  constructor(
    readonly nodes: readonly SchemaNode[],
    private readonly observers: readonly SchemaNode[] = [],
    private readonly shapersByKey = new Map<string, Shaper>(),
  ) {
    if (!nodes.some(isConditional)) this.fixed = this.createShape([], [], []);
  }

  apply(value: unknown, shaping: Shaping): unknown {
    if (!isData(value)) return value;
    if (this.nodes.length === 0) {
      noteUnseen(shaping);
      return value;
    }
    const shape = this.shapeOf(value, shaping);
    if (isList(value)) return Shaper.shapeItems(shape, value, shaping);
    const result = this.hasSameFlatKeys(shape, value) ? value : this.shapeProperties(shape, value, shaping);
    return shaping.fills && shape.defaults.length > 0 ? this.withDefaults(shape, result, shaping) : result;
  }

  shapeOf(value: JsonObject | unknown[], shaping: Shaping): Shape {
    if (this.fixed) return this.fixed;
    const taken = this.branchesOf(value, shaping);
    const shape = this.cachedShape(taken, shaping.keepsRivalNames ? this.rivalsOf(taken, value) : []);
    if (shape.decidingDefaults.length === 0 || !shaping.fills || shaping.mayFill || isList(value))
      return shape;

    // A default can switch a branch on, and what the client sent for that branch must not be dropped.
    const missing = shape.decidingDefaults.filter(({ name }) => !Object.hasOwn(value, name));
    if (missing.length === 0) return shape;
    const defaults = Object.fromEntries(missing.map(({ name, site }) => [name, site.keywords.default]));
    const later = this.branchesOf({ ...value, ...defaults }, shaping);
    const former = taken.filter((branch) => !later.includes(branch));
    // Where a default switches off the branch that states it, there is no telling which branch is meant.
    const after = this.cachedShape(later, [], former);
    return missing.every(({ site }) => after.defaults.some((other) => other.site === site)) ? after : shape;
  }

  /** A default for this shaper's value, with the defaults inside it; `undefined` where it cannot be used. */
  completed(site: SchemaNode, shaping: Shaping): unknown {
    const written = site.keywords.default;
    if (shaping.mayFill?.(site) === false || filling.has(written)) return undefined;
    if (!isData(written)) {
      if (!this.scalarDefaults.has(written)) this.scalarDefaults.set(written, this.accepts(written, shaping));
      return this.scalarDefaults.get(written) ? written : undefined;
    }
    filling.add(written);
    try {
      const copy = this.withoutReadOnly(JSON.parse(JSON.stringify(written)), shaping);
      const value = this.apply(copy, { ...shaping, drops: false });
      return value !== undefined && this.accepts(value, shaping) ? value : undefined;
    } finally {
      filling.delete(written);
    }
  }

  private accepts(value: unknown, shaping: Shaping): boolean {
    const { engine, verdicts } = shaping;
    return (
      this.nodes.every((node) => engine.holds(node, value, verdicts) !== false) &&
      this.withoutReadOnly(value, shaping) === value
    );
  }

  private withoutReadOnly(value: unknown, { engine, verdicts }: Shaping): unknown {
    const remover = new OneWayRemover('request', engine, verdicts);
    return this.nodes.reduce((left, node) => remover.rewrite(node, left), value);
  }

  private branchesOf(value: unknown, { engine, verdicts }: Shaping): SchemaNode[] {
    const holds = (branch: SchemaNode): boolean | undefined => engine.holds(branch, value, verdicts);
    const taken: SchemaNode[] = [];
    for (const node of this.nodes) takenBranches(node, value, holds, false, taken);
    return taken;
  }

  private rivalsOf(taken: readonly SchemaNode[], value: unknown): SchemaNode[] {
    return [...this.nodes, ...taken]
      .flatMap(certainNodes)
      .flatMap(({ oneOf, not }) =>
        oneOf ? candidateBranches(oneOf, value) : not?.borrowed ? not.allOf! : [],
      )
      .filter((branch) => !taken.includes(branch));
  }

  private cachedShape(
    taken: readonly SchemaNode[],
    rivals: readonly SchemaNode[],
    former: readonly SchemaNode[] = [],
  ): Shape {
    const isPlain = taken.length === 1 && rivals.length + former.length === 0;
    const key = isPlain ? taken[0]! : `${keyOf(taken)} ${keyOf(rivals)} ${keyOf(former)}`;
    let shape = this.shapes.get(key);
    if (!shape) {
      shape = this.createShape(taken, rivals, former);
      if (this.shapes.size < MAX_CACHED_SHAPES) this.shapes.set(key, shape);
    }
    return shape;
  }

  private createShape(
    taken: readonly SchemaNode[],
    rivals: readonly SchemaNode[],
    former: readonly SchemaNode[],
  ): Shape {
    const describing = [...new Set([...this.nodes, ...taken].flatMap(certainNodes))];
    return new ObjectShape(
      [describing, [...this.observers, ...rivals]],
      (schemas) => this.shaperOf(schemas),
      { former: former.flatMap(certainNodes) },
    );
  }

  private shaperOf(schemas: MemberSchemas): Shaper {
    const [nodes, observers] = schemas.map((list) => [...new Set(list)]) as [SchemaNode[], SchemaNode[]];
    const key = `${keyOf(nodes)} ${keyOf(observers)}`;
    if (!this.shapersByKey.has(key))
      this.shapersByKey.set(key, new Shaper(nodes, observers, this.shapersByKey));
    return this.shapersByKey.get(key)!;
  }

  /**
   * Whether an object has only declared scalars, under the keys that such an object had last time. The items of
   * a list are nearly always alike, and comparing keys by position is several times faster than looking them up.
   */
  private hasSameFlatKeys(shape: Shape, value: JsonObject): boolean {
    if (shape !== this.lastShape) return false;
    const { lastKeys } = this;
    let i = 0;
    for (const key in value) {
      const sent = value[key];
      if (key !== lastKeys[i++] || (typeof sent === 'object' && sent !== null)) return false;
    }
    return true;
  }

  private shapeProperties(shape: Shape, value: JsonObject, shaping: Shaping): JsonObject {
    let result = value;
    let allDeclared = true;
    const keys = Object.keys(value);
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i]!;
      const sent = value[key];
      const isDeclared = shape.names.has(key);
      allDeclared &&= isDeclared;
      let shaped = isDeclared || !shaping.drops || shape.keepsExtra(key) ? sent : undefined;
      if (typeof shaped === 'object') shaped = shape.property(key).apply(sent, shaping);
      else if (typeof sent === 'object') noteUnseen(shaping);
      if (shaped !== sent && result === value) {
        result = {};
        for (const earlier of keys.slice(0, i)) setOwn(result, earlier, value[earlier]);
      }
      if (result !== value && shaped !== undefined) setOwn(result, key, shaped);
    }
    if (allDeclared) {
      this.lastKeys = keys;
      this.lastShape = shape;
    }
    return result;
  }

  private withDefaults(shape: Shape, value: JsonObject, shaping: Shaping): JsonObject {
    const filled = (defaults: readonly PropertyDefault[]): JsonObject => {
      let result = value;
      for (const { name, site } of defaults) {
        const fallback = Object.hasOwn(value, name)
          ? undefined
          : shape.property(name).completed(site, shaping);
        if (fallback === undefined) continue;
        if (result === value) result = { ...value };
        setOwn(result, name, fallback);
      }
      return result;
    };
    const all = filled(shape.defaults);
    if (all === value || !shaping.mayFill || this.accepts(all, shaping)) return all;
    const added = shape.defaults.filter(
      ({ name }) => Object.hasOwn(all, name) && !Object.hasOwn(value, name),
    );
    const withOnly = (defaults: readonly PropertyDefault[]): JsonObject => ({
      ...value,
      ...Object.fromEntries(defaults.map(({ name }) => [name, all[name]])),
    });
    const kept = acceptedSubset(
      added,
      (subset) => subset.length < added.length && this.accepts(withOnly(subset), shaping),
    );
    return kept.length > 0 ? withOnly(kept) : value;
  }

  private static shapeItems(shape: Shape, list: unknown[], shaping: Shaping): unknown[] {
    let result = list;
    for (let i = 0; i < list.length; i++) {
      const sent = list[i];
      if (typeof sent !== 'object') continue;
      const shaper = shape.item(i);
      const shaped = shaper.apply(sent, shaping);
      if (shaped !== sent) {
        if (result === list) result = [...list];
        result[i] = shaped;
      } else if (i >= shape.tupleLength) i = shaper.lastAlike(list, i);
    }
    return result;
  }

  /** The index of the last item in the run after `start` that has only this shaper's declared scalars. */
  private lastAlike(list: unknown[], start: number): number {
    const { fixed } = this;
    if (!fixed || fixed.defaults.length > 0) return start;
    let next = start + 1;
    while (
      next < list.length &&
      isObject(list[next]) &&
      this.hasSameFlatKeys(fixed, list[next] as JsonObject)
    )
      next++;
    return next - 1;
  }
}
