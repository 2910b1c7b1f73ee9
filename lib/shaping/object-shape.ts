import {
  itemSchema,
  namesIn,
  patternsOf,
  propertySchemas,
  speaksOfExtras,
} from '../schema/graph/applicators.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { defaultSite } from './defaults.js';
import { Observers } from './observers.js';
import { ONE_WAY } from './one-way.js';

/** The default of one property. */
export interface PropertyDefault {
  readonly name: string;
  /** The schema that states it. */
  readonly site: SchemaNode;
}

/** The schemas of one member of a value: those that describe it, and those that only observe it. */
export type MemberSchemas = readonly [describing: readonly SchemaNode[], observing: readonly SchemaNode[]];

interface ShapeOptions {
  /** Schemas that applied only until defaults were filled. They keep their names, but their defaults do not count. */
  readonly former?: readonly SchemaNode[];
  /** Which of a node's conditions keep the names that they look at; by default its `if` and its `not`. */
  readonly ownObservers?: (node: SchemaNode) => SchemaNode[];
}

/** What the schemas of one object or list, with their branches decided, say of its members. */
export class ObjectShape<Member> {
  readonly nodes: readonly SchemaNode[];
  /** The names that a schema declares or a condition depends on. */
  readonly names: ReadonlySet<string>;
  /** Whether other names stay too, as in a map or a free-form object. */
  readonly isOpen: boolean;
  readonly defaults: readonly PropertyDefault[];
  /** Those of the defaults that decide which branches apply. */
  readonly decidingDefaults: readonly PropertyDefault[];
  private readonly observers: Observers;
  readonly tupleLength: number;
  private readonly patterns: readonly RegExp[];
  private readonly members = new Map<string, Member>();
  private readonly extras = new Map<string, Member>();
  private readonly items: Member[] = [];

  constructor(
    [describing, observing]: MemberSchemas,
    private readonly makeMember: (schemas: MemberSchemas) => Member,
    { former = [], ownObservers }: ShapeOptions = {},
  ) {
    const nodes = (this.nodes = [...new Set([...describing, ...former])]);
    this.observers = new Observers(nodes, observing, ownObservers);
    const all = [...nodes, ...this.observers.nodes];
    this.names = new Set(all.flatMap(namesIn));
    this.isOpen =
      nodes.some(speaksOfExtras) || this.observers.seeWhole || nodes.flatMap(namesIn).length === 0;
    this.tupleLength = Math.max(0, ...all.map(({ prefixItems }) => prefixItems?.length ?? 0));
    this.patterns = all.flatMap((node) => patternsOf(node).map(([pattern]) => pattern));
    this.defaults = [...this.names].flatMap((name) => {
      const schemas = describing.flatMap(({ properties }) => properties?.get(name) ?? []);
      const site = schemas.map(defaultSite).find(Boolean);
      return site && !schemas.some(ONE_WAY.request.isBarred) ? { name, site } : [];
    });
    const deciding = new Set([
      ...this.observers.nodes.flatMap(namesIn),
      ...nodes.flatMap(({ dependentSchemas }) => [...(dependentSchemas?.keys() ?? [])]),
    ]);
    this.decidingDefaults = this.defaults.filter(({ name }) => deciding.has(name));
  }

  /** Whether a name that is not among `names` stays all the same. */
  keepsExtra(name: string): boolean {
    return this.isOpen || this.matchesPattern(name);
  }

  matchesPattern(name: string): boolean {
    return this.patterns.some((pattern) => pattern.test(name));
  }

  property(name: string): Member {
    const known = this.members.get(name);
    if (known) return known;
    // A client can send any number of undeclared names, so those are cached by the patterns that they match.
    const [cache, key] = this.names.has(name)
      ? [this.members, name]
      : [this.extras, this.patterns.reduce((matches, pattern) => matches + Number(pattern.test(name)), '')];
    if (!cache.has(key)) {
      const schemas = this.nodes.flatMap((node) => propertySchemas(node, name));
      const describing =
        schemas.length > 0 ? schemas : this.nodes.flatMap((node) => node.unevaluatedProperties ?? []);
      cache.set(key, this.makeMember([describing, this.observers.ofProperty(name)]));
    }
    return cache.get(key)!;
  }

  item(index: number): Member {
    const slot = Math.min(index, this.tupleLength);
    if (!this.items[slot]) {
      const schemas = this.nodes.flatMap((node) => itemSchema(node, slot) ?? []);
      const describing =
        schemas.length > 0 ? schemas : this.nodes.flatMap((node) => node.unevaluatedItems ?? []);
      this.items[slot] = this.makeMember([describing, this.observers.ofItem(slot)]);
    }
    return this.items[slot];
  }
}
