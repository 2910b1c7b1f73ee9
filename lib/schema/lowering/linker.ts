import { endlessLoops, markRecursion } from '../graph/cycles.js';
import { appendPointer } from '../json-pointer.js';
import { isList, isObject, type JsonObject } from '../json.js';
import { isMapReference } from './keywords.js';
import { lowerDiscriminator } from './lower-discriminator.js';
import { lowerInheritance } from './lower-inheritance.js';
import { lowerPartial, schemasOfSameValue } from './lower-partial.js';
import { lowerFile, lowerKeywords, lowerNullable, needsNoLinking } from './lower-keywords.js';
import type { ReferenceResolver } from '../sources/reference-resolver.js';
import type { Site } from '../sources/schema-document.js';
import { SchemaError, type SchemaFault } from '../schema-fault.js';
import {
  childrenOf,
  LIST_SLOTS,
  MAP_SLOTS,
  nodesWhere,
  reachableFrom,
  reaches,
  type SchemaNode,
  SINGLE_SLOTS,
} from '../graph/schema-node.js';

/** Each dynamic anchor in force, with the outermost schema that declares it. */
type Scope = ReadonlyMap<string, Site>;

/** The finished nodes of a site. A dynamic reference is made static, so there is one node per scope. */
export type LinkedNodes = WeakMap<Site, { scope: Scope; node: SchemaNode }[]>;

const sameScope = (a: Scope, b: Scope): boolean =>
  a.size === b.size && [...a].every(([name, site]) => b.get(name) === site);

const finished = new WeakSet<SchemaNode>();
const siteOf = (node: SchemaNode): Site => node.place as Site;

/**
 * The faults that come with using a subschema. A file that is a schema is judged whole; of one that only holds
 * schemas, such as an OpenAPI document, only what is used counts.
 */
function faultListsOf({ document, faults, belongsToRoot }: Site): (readonly SchemaFault[])[] {
  return [document.faults, belongsToRoot && !document.tolerant ? document.rootFaults : faults];
}

const reachesFault = reaches(
  (node) => faultListsOf(siteOf(node)).some((list) => list.length > 0),
  childrenOf,
);

/** Builds the nodes that one schema needs and the graph does not have yet. Used once. */
export class Linker {
  private readonly faults: SchemaFault[] = [];
  private readonly pending: { site: Site; scope: Scope; node: SchemaNode }[] = [];
  /** `discriminator` and `$partial`, which need the schemas that they refer to. */
  private readonly lateSteps: { node: SchemaNode; lower: () => SchemaFault[] | void }[] = [];
  /** The discriminated unions, each with the node that references to it lead to. */
  private readonly unions = new Map<SchemaNode, SchemaNode>();

  constructor(
    private readonly resolver: ReferenceResolver,
    private readonly linked: LinkedNodes,
    /** Chooses which of a file's or a subschema's faults this link reports. */
    private readonly toReport: (faults: readonly SchemaFault[]) => readonly SchemaFault[],
  ) {}

  async link(site: Site): Promise<{ node: SchemaNode; faults: SchemaFault[] }> {
    const node = this.nodeOf(site, new Map());
    for (const entry of this.pending) {
      const { schema } = entry.site;
      if (!isObject(schema)) continue;
      entry.node.keywords = lowerKeywords(schema);
      if (needsNoLinking(schema)) lowerFile(entry.node);
      else await this.fill(entry.node, entry.site, schema, entry.scope);
    }
    const fresh = new Set([...this.pending.map((entry) => entry.node), ...this.unions.keys()]);
    let loops = endlessLoops(fresh);
    if (loops.length > 0) {
      for (const [union, target] of this.unions) fresh.add(lowerInheritance(union, target));
      loops = endlessLoops(fresh);
    }
    this.faults.push(...loops);
    // These come last: lowering a discriminator caches facts about its branches, which must be complete by then.
    if (this.faults.length === 0) this.runLateSteps();

    // Finished nodes never point at new ones, so every new cycle lies among the new nodes.
    const isNew = (child: SchemaNode): boolean => !finished.has(child);
    const added = isNew(node)
      ? reachableFrom(node, (parent) => childrenOf(parent).filter(isNew))
      : new Set<SchemaNode>();
    markRecursion(added);
    for (const each of added) finished.add(each);

    const lists = new Set([...nodesWhere(node, reachesFault)].map(siteOf).flatMap(faultListsOf));
    const faults: SchemaFault[] = [];
    for (const list of [...[...lists].map(this.toReport), this.faults])
      for (const fault of list) faults.push(fault);
    if (faults.some(({ severity }) => severity === 'error')) this.forget();
    return { node, faults };
  }

  /** An outer schema needs the finished schemas inside it. Those have fewer members, so size gives the order. */
  private runLateSteps(): void {
    const sized = this.lateSteps.map(({ node, lower }) => ({ lower, size: schemasOfSameValue(node).length }));
    for (const { lower } of sized.sort((a, b) => a.size - b.size)) this.faults.push(...(lower() ?? []));
  }

  /** Takes this link's nodes out of the graph, so that a later schema that uses them reports their faults too. */
  private forget(): void {
    for (const { site, node } of this.pending) {
      this.linked.set(
        site,
        this.linked.get(site)!.filter((entry) => entry.node !== node),
      );
    }
  }

  private nodeOf(site: Site, outer: Scope): SchemaNode {
    const { dynamicAnchors } = site.resource;
    const scope = dynamicAnchors.size === 0 ? outer : new Map([...dynamicAnchors, ...outer]);
    const entries = this.linked.get(site) ?? [];
    const known = entries.find((entry) => sameScope(entry.scope, scope));
    if (known) return known.node;
    const node: SchemaNode =
      site.schema === false ? { place: site, keywords: {}, never: true } : { place: site, keywords: {} };
    this.linked.set(site, [...entries, { scope, node }]);
    this.pending.push({ site, scope, node });
    return node;
  }

  private async fill(node: SchemaNode, site: Site, schema: JsonObject, scope: Scope): Promise<void> {
    const child = (...keys: (string | number)[]): SchemaNode =>
      this.nodeOf(site.document.siteAt(appendPointer(site.pointer, ...keys)) ?? site.document.root, scope);
    const childMap = async (name: string): Promise<Map<string, SchemaNode>> => {
      const map = new Map<string, SchemaNode>();
      for (const [key, value] of Object.entries((schema[name] ?? {}) as JsonObject)) {
        if (isMapReference(key, value)) {
          const place = { source: site.source, pointer: appendPointer(site.pointer, name, key) };
          // The members written beside the reference win, wherever they stand.
          for (const [other, member] of (await this.attempt(this.resolver.resolveMap(value, site, place))) ??
            [])
            if (!Object.hasOwn(schema[name] as JsonObject, other)) map.set(other, this.nodeOf(member, scope));
        } else if (name !== 'dependencies' || !isList(value)) map.set(key, child(name, key));
      }
      return map;
    };

    for (const slot of SINGLE_SLOTS) if (slot in schema && !isList(schema[slot])) node[slot] = child(slot);
    for (const slot of LIST_SLOTS)
      if (isList(schema[slot])) node[slot] = schema[slot].map((_, i) => child(slot, i));
    for (const slot of MAP_SLOTS) if (slot in schema) node[slot] = await childMap(slot);
    if (schema.$groups) node.groups = await childMap('$groups');
    if (schema.dependencies)
      node.dependentSchemas = new Map([
        ...(await childMap('dependencies')),
        ...(node.dependentSchemas ?? []),
      ]);
    if (isList(schema.items)) {
      node.prefixItems = schema.items.map((_, i) => child('items', i));
      if ('additionalItems' in schema) node.items = child('additionalItems');
    }
    if (node.contains && site.dialect.draft !== '2020-12' && site.dialect.also !== '2020-12')
      node.legacyContains = true;
    lowerFile(node);

    for (const keyword of ['$ref', '$dynamicRef', '$recursiveRef']) {
      const target =
        keyword in schema ? await this.follow(site, scope, schema[keyword] as string, keyword) : undefined;
      if (target && node.ref)
        node.allOf = [...(node.allOf ?? []), { place: site, keywords: {}, ref: target }];
      else if (target) node.ref = target;
    }
    const inner = schema.nullable ? lowerNullable(node) : node;
    if (isObject(schema.discriminator) && (inner.oneOf ?? inner.anyOf)) {
      this.unions.set(inner, node);
      await this.discriminate(inner, site, scope, schema.discriminator);
    }
    if (schema.$partial) this.lateSteps.push({ node: inner, lower: () => lowerPartial(inner) });
  }

  private async discriminate(node: SchemaNode, site: Site, scope: Scope, written: JsonObject): Promise<void> {
    const mapping = new Map<string, SchemaNode | string>();
    for (const [tag, target] of Object.entries((written.mapping ?? {}) as Record<string, string>)) {
      mapping.set(
        tag,
        /[#/]|\.(jsonc?|ya?ml)$/.test(target)
          ? ((await this.follow(site, scope, target, 'discriminator')) ?? target)
          : target,
      );
    }
    this.lateSteps.push({
      node,
      lower: () => lowerDiscriminator(node, written.propertyName as string, mapping, site.document.tolerant),
    });
  }

  private async follow(
    from: Site,
    scope: Scope,
    reference: string,
    keyword: string,
  ): Promise<SchemaNode | undefined> {
    const place = { source: from.source, pointer: appendPointer(from.pointer, keyword) };
    let target = await this.attempt(this.resolver.resolve(reference, from, place));
    if (!target) return undefined;
    const anchor =
      keyword === '$recursiveRef' ? '' : keyword === '$dynamicRef' ? reference.split('#')[1] : undefined;
    if (anchor !== undefined && target.resource.dynamicAnchors.get(anchor) === target)
      target = scope.get(anchor) ?? target;
    return this.nodeOf(target, scope);
  }

  /** Notes the faults of a reference that leads nowhere. */
  private async attempt<T>(resolving: Promise<T>): Promise<T | undefined> {
    try {
      return await resolving;
    } catch (cause) {
      if (!(cause instanceof SchemaError)) throw cause;
      this.faults.push(...cause.faults);
      return undefined;
    }
  }
}
