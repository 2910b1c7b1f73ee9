import {
  certainKeyword,
  itemSchema,
  namesIn,
  patternsOf,
  possibleNodes,
  propertySchemas,
  speaksOfExtras,
} from '../schema/graph/applicators.js';
import { isList, type JsonObject, setOwn } from '../schema/json.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { applyingNodes, isConditional } from '../validation/engine/applying.js';
import type { Engine, Verdicts } from '../validation/engine/engine.js';
import { RequestFile } from '../validation/request-file.js';

export interface Shaping {
  readonly engine: Engine;
  readonly verdicts: Verdicts;
  /** Whether undeclared properties go. `readOnly` ones always do. */
  readonly drops: boolean;
  readonly fills: boolean;
}

/** The most shapes cached per shaper. The client's data picks the branches, so their combinations need a bound. */
const MAX_CACHED_SHAPES = 256;

const ids = new WeakMap<SchemaNode, number>();
let nextId = 0;

function keyOf(nodes: readonly SchemaNode[]): string {
  for (const node of nodes) if (!ids.has(node)) ids.set(node, nextId++);
  return nodes.map((node) => ids.get(node)).join();
}

/** Drops undeclared and `readOnly` properties from valid data and fills in defaults, copying only what changes. */
export class Shaper {
  private readonly fixed: ObjectShape | undefined;
  private readonly shapes = new Map<string, ObjectShape>();

  /** `shapersByKey` holds the shapers made so far, so that a recursive schema has finitely many. */
  constructor(
    private readonly nodes: readonly SchemaNode[],
    private readonly shapersByKey = new Map<string, Shaper>(),
  ) {
    if (!nodes.some(isConditional))
      this.fixed = new ObjectShape(
        [...new Set(nodes.flatMap((node) => applyingNodes(node, undefined, () => true)))],
        shapersByKey,
      );
  }

  apply(value: unknown, shaping: Shaping): unknown {
    if (typeof value !== 'object' || value === null || this.nodes.length === 0) return value;
    if (isList(value)) return this.shapeOf(value, shaping).list(value, shaping);
    return value instanceof RequestFile || value instanceof Uint8Array
      ? value
      : this.shapeOf(value, shaping).object(value as JsonObject, shaping);
  }

  shapeOf(value: unknown, { engine, verdicts }: Shaping): ObjectShape {
    if (this.fixed) return this.fixed;
    const holds = (branch: SchemaNode): boolean => engine.holds(branch, value, verdicts);
    const nodes = [...new Set(this.nodes.flatMap((node) => applyingNodes(node, value, holds)))];
    const key = keyOf(nodes);
    const shape = this.shapes.get(key) ?? new ObjectShape(nodes, this.shapersByKey);
    if (this.shapes.size < MAX_CACHED_SHAPES) this.shapes.set(key, shape);
    return shape;
  }
}

const READ_ONLY = Symbol('readOnly');

/** The defaults being filled at this moment, so that a recursive schema's default does not nest for ever. */
const filling = new Set<unknown>();

/** What the schemas that apply to one value, with their branches decided, say of its members. */
export class ObjectShape {
  private readonly names: Set<string>;
  private readonly open: boolean;
  private readonly defaults: [string, unknown][] = [];
  private readonly members = new Map<string, Shaper | typeof READ_ONLY>();
  private readonly items: Shaper[] = [];
  private readonly tupleLength: number;
  private extras: Shaper | undefined;
  private lastKeys: readonly string[] = [];

  constructor(
    private readonly nodes: readonly SchemaNode[],
    private readonly shapersByKey: Map<string, Shaper>,
  ) {
    // What a condition looks at is declared whether or not it holds.
    const conditions = nodes.flatMap((node) => (node.if ? possibleNodes(node.if) : []));
    this.names = new Set([...nodes, ...conditions].flatMap(namesIn));
    this.open =
      nodes.some((node) => speaksOfExtras(node) || node.keywords.const !== undefined || node.keywords.enum) ||
      nodes.flatMap(namesIn).length === 0;
    this.tupleLength = Math.max(0, ...nodes.map(({ prefixItems }) => prefixItems?.length ?? 0));
    for (const name of this.names) {
      const schemas = nodes.flatMap(({ properties }) => properties?.get(name) ?? []);
      const fallback = schemas.map(defaultOf).find((value) => value !== undefined);
      if (schemas.some((schema) => certainKeyword(schema, 'readOnly'))) this.members.set(name, READ_ONLY);
      else if (fallback !== undefined) this.defaults.push([name, fallback]);
    }
  }

  object(value: JsonObject, shaping: Shaping): JsonObject {
    let result = this.hasSameFlatKeys(value) ? value : this.reshaped(value, shaping);
    if (!shaping.fills) return result;
    for (const [name, fallback] of this.defaults) {
      if (Object.hasOwn(value, name) || filling.has(fallback)) continue;
      if (result === value) result = { ...value };
      setOwn(result, name, this.filled(name, fallback, shaping));
    }
    return result;
  }

  /**
   * Whether an object has only declared scalars, under the keys that such an object had last time. The items of
   * a list are nearly always alike, and comparing keys by position is several times faster than looking them up.
   */
  private hasSameFlatKeys(value: JsonObject): boolean {
    const { lastKeys } = this;
    let i = 0;
    for (const key in value) {
      const sent = value[key];
      if (key !== lastKeys[i++] || (typeof sent === 'object' && sent !== null)) return false;
    }
    return true;
  }

  private reshaped(value: JsonObject, shaping: Shaping): JsonObject {
    let result = value;
    let declared = true;
    const keys = Object.keys(value);
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i]!;
      const known = this.members.get(key);
      declared &&= known instanceof Shaper;
      const member = known ?? this.member(key, shaping);
      const sent = value[key];
      const shaped =
        member === undefined || member === READ_ONLY
          ? undefined
          : typeof sent === 'object'
            ? member.apply(sent, shaping)
            : sent;
      if (shaped !== sent && result === value) {
        result = {};
        for (const earlier of keys.slice(0, i)) setOwn(result, earlier, value[earlier]);
      }
      if (result !== value && shaped !== undefined) setOwn(result, key, shaped);
    }
    if (declared) this.lastKeys = keys;
    return result;
  }

  list(value: unknown[], shaping: Shaping): unknown[] {
    let result = value;
    for (let i = 0; i < value.length; i++) {
      const sent = value[i];
      const shaped = typeof sent === 'object' ? this.item(i).apply(sent, shaping) : sent;
      if (shaped === sent) continue;
      if (result === value) result = [...value];
      result[i] = shaped;
    }
    return result;
  }

  /** One member of an object, shaped, or its default. */
  part(name: string, value: unknown, shaping: Shaping): unknown {
    const member = this.members.get(name) ?? this.member(name, shaping);
    if (value !== undefined) return member instanceof Shaper ? member.apply(value, shaping) : value;
    const fallback = shaping.fills ? this.defaults.find(([other]) => other === name) : undefined;
    return fallback && this.filled(name, fallback[1], shaping);
  }

  private filled(name: string, fallback: unknown, shaping: Shaping): unknown {
    if (typeof fallback !== 'object' || fallback === null) return fallback;
    filling.add(fallback);
    try {
      return this.part(name, JSON.parse(JSON.stringify(fallback)), { ...shaping, drops: false });
    } finally {
      filling.delete(fallback);
    }
  }

  /** `undefined` for a property that is dropped. */
  private member(name: string, { drops }: Shaping): Shaper | undefined {
    const named = this.names.has(name);
    if (!named && drops && !this.open) return undefined;
    const plain =
      !named && !this.nodes.some((node) => patternsOf(node).some(([pattern]) => pattern.test(name)));
    if (plain && this.extras) return this.extras;
    const schemas = this.nodes.flatMap((node) => propertySchemas(node, name));
    const shaper = this.shaperOf(
      schemas.length > 0 ? schemas : this.nodes.map((node) => node.unevaluatedProperties),
    );
    if (named) this.members.set(name, shaper);
    else if (plain) this.extras = shaper;
    return shaper;
  }

  private item(index: number): Shaper {
    const slot = Math.min(index, this.tupleLength);
    if (!this.items[slot]) {
      const schemas = this.nodes.map((node) => itemSchema(node, slot));
      this.items[slot] = this.shaperOf(
        schemas.some(Boolean) ? schemas : this.nodes.map((node) => node.unevaluatedItems),
      );
    }
    return this.items[slot];
  }

  private shaperOf(schemas: (SchemaNode | undefined)[]): Shaper {
    const nodes = [...new Set(schemas)].filter((node) => node !== undefined);
    const key = keyOf(nodes);
    if (!this.shapersByKey.has(key)) this.shapersByKey.set(key, new Shaper(nodes, this.shapersByKey));
    return this.shapersByKey.get(key)!;
  }
}

const defaultOf = (node: SchemaNode): unknown => certainKeyword(node, 'default');
