import { certainNodes } from '../schema/graph/applicators.js';
import { anyOf } from '../schema/graph/described-by.js';
import {
  childrenOf,
  IN_PLACE_SLOTS,
  type Keywords,
  perNode,
  reaches,
  replaceChildren,
  type SchemaNode,
  type Slot,
} from '../schema/graph/schema-node.js';
import { areDisjoint, nonNullNodes } from '../schema/graph/unions.js';
import { variantOf } from '../schema/graph/variants.js';
import {
  barredPaths,
  type BarredPaths,
  conditionOfBarring,
  demandFor,
  NO_PATHS,
  type Path,
  pathsBelow,
  speaksOf,
} from './barred-paths.js';
import { type Direction, ONE_WAY, type OneWay } from './one-way.js';

// A condition keeps its meaning: taking a name out of `not: { required }` would make it fail every value.
const isVaried = (slot: Slot): boolean => slot !== 'not' && slot !== 'if' && slot !== 'groups';

const includes = (paths: readonly Path[], path: Path): boolean =>
  paths.some((other) => other.length === path.length && other.every((step, i) => step === path[i]));

const demands = ({ keywords }: SchemaNode, name: string): boolean =>
  [keywords.required ?? [], ...Object.values(keywords.dependentRequired ?? {})].some((names) =>
    names.includes(name),
  );

const requiredNames = (node: SchemaNode): string[] =>
  nonNullNodes(node).flatMap(({ keywords }) => keywords.required ?? []);

function withoutDemands({ required, ...keywords }: Keywords, isWaived: (name: string) => boolean): Keywords {
  const demanded = (names: string[]): string[] => names.filter((name) => !isWaived(name));
  const result: Keywords = keywords;
  if (required && demanded(required).length > 0) result.required = demanded(required);
  if (keywords.dependentRequired) {
    result.dependentRequired = Object.fromEntries(
      Object.entries(keywords.dependentRequired).map(([name, names]) => [name, demanded(names)]),
    );
  }
  return result;
}

/** Makes the copies of nodes for one direction. */
class Director {
  private readonly ownPaths = perNode((node) => barredPaths(this.way, [node]));

  private readonly isAffected = reaches(
    (node) =>
      this.way.reachesFlag(node) &&
      this.ownPaths(node).always.length + this.ownPaths(node).sometimes.length > 0,
    (node) => childrenOf(node, isVaried),
  );

  constructor(private readonly way: OneWay) {}

  /** `inherited` are the paths that the schemas around this one bar. */
  vary(node: SchemaNode, inherited: BarredPaths = NO_PATHS): SchemaNode {
    const borrowed = this.newTo(node, inherited);
    const contextual = borrowed.always.length + borrowed.sometimes.length > 0;
    if (!contextual && !this.isAffected(node)) return node;
    const { direction } = this.way;
    return variantOf(node, direction + JSON.stringify(borrowed), { direction, contextual }, (copy) =>
      this.fill(copy, node, borrowed),
    );
  }

  /** Those of the paths that concern a node, and that it cannot find by itself. */
  private newTo(node: SchemaNode, { always, sometimes }: BarredPaths): BarredPaths {
    if (always.length + sometimes.length === 0) return NO_PATHS;
    const own = this.ownPaths(node);
    const pick = (paths: readonly Path[], known: readonly Path[], test: typeof demands): Path[] =>
      [...new Map(paths.map((path) => [JSON.stringify(path), path]))]
        .filter(([, path]) => !includes(known, path) && speaksOf(node, path, test))
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, path]) => path);
    return {
      always: pick(
        always,
        own.always,
        (owner, name) => demands(owner, name) || owner.properties?.has(name) === true,
      ),
      sometimes: pick(sometimes, [...own.always, ...own.sometimes], demands),
    };
  }

  private fill(copy: SchemaNode, node: SchemaNode, borrowed: BarredPaths): void {
    const own = this.ownPaths(node);
    const always = [...own.always, ...borrowed.always];
    const sometimes = [...own.sometimes, ...borrowed.sometimes];
    const isWaived = (name: string): boolean => includes(always, [name]) || includes(sometimes, [name]);
    copy.keywords = withoutDemands(node.keywords, isWaived);

    /** The paths whose demand this node has lifted, in itself or in a child. */
    const lifted: Path[] = (node.keywords.required ?? []).map((name) => [name]);
    replaceChildren(copy, (child, slot, key) => {
      if (slot === 'properties' && includes(always, [key!])) return this.barredProperty(child);
      if (!isVaried(slot)) return child;
      const isInPlace = IN_PLACE_SLOTS.has(slot);
      if (!isInPlace && slot !== 'properties' && (slot !== 'items' || node.prefixItems))
        return this.vary(child);
      const seenFromChild = (paths: readonly Path[]): readonly Path[] =>
        isInPlace ? paths : pathsBelow(paths, key);
      const inherited = { always: seenFromChild(always), sometimes: seenFromChild(sometimes) };
      const taken = this.newTo(child, inherited).sometimes;
      lifted.push(
        ...sometimes.filter((path) => seenFromChild([path]).some((inner) => includes(taken, inner))),
      );
      return this.vary(child, inherited);
    });

    for (const path of own.sometimes)
      if (includes(lifted, path) && !includes(always, path))
        this.demandUnlessBarred(copy, node, path, always);
    if (node.oneOf) this.settleTies(copy, node, isWaived);
  }

  private barredProperty({ place }: SchemaNode): SchemaNode {
    return { place, keywords: { [this.way.flag]: true }, never: this.way.direction === 'response' };
  }

  private demandUnlessBarred(copy: SchemaNode, node: SchemaNode, path: Path, always: readonly Path[]): void {
    const relax = (branch: SchemaNode, rest: Path): SchemaNode =>
      this.vary(branch, { always: rest.length === path.length ? always : [], sometimes: [rest] });
    const condition = conditionOfBarring(this.way, node, path, relax)!;
    const { place } = node;
    const test: SchemaNode = { place, keywords: {}, allOf: [condition], borrowed: true };
    copy.allOf = [...(copy.allOf ?? []), { place, keywords: {}, if: test, else: demandFor(node, path) }];
  }

  /**
   * A branch of a `oneOf` that no longer requires `id` fits values that were meant for another branch. So a value
   * passes if the barred properties could be added in a way that makes it fit exactly one.
   */
  private settleTies(copy: SchemaNode, node: SchemaNode, isWaived: (name: string) => boolean): void {
    const written = node.oneOf!;
    const isBarredIn = (branch: SchemaNode, name: string): boolean =>
      isWaived(name) || includes(this.ownPaths(branch).always, [name]);
    const waived = written.map((branch) => requiredNames(branch).filter((name) => isBarredIn(branch, name)));
    const needsNoMore = (a: number, b: number): boolean =>
      waived[a]!.every((name) => waived[b]!.includes(name));
    if (waived.every((_, i) => needsNoMore(i, 0) && needsNoMore(0, i))) return;

    const shared = certainNodes(node).flatMap(({ keywords }) => keywords.required ?? []);
    const overlaps = written.map((a, i) =>
      [...written.keys()].filter((j) => {
        const b = written[j]!;
        const isSure = (tag: string): boolean =>
          !isBarredIn(a, tag) &&
          !isBarredIn(b, tag) &&
          [shared, requiredNames(a), requiredNames(b)].flat().includes(tag);
        return i !== j && !areDisjoint(a, b, isSure);
      }),
    );
    if (overlaps.every((others, i) => others.every((j) => needsNoMore(j, i)))) return;

    const { place } = node;
    const varied = copy.oneOf!;
    const branches = varied.map((branch, i): SchemaNode => {
      const rivals = overlaps[i]!.filter((j) => needsNoMore(j, i)).map((j) => varied[j]!);
      if (rivals.length === 0) return branch;
      const not: SchemaNode = { place, keywords: {}, allOf: [anyOf(rivals)], borrowed: true };
      return { place, keywords: {}, allOf: [branch], not };
    });
    delete copy.oneOf;
    if (copy.anyOf) copy.allOf = [...(copy.allOf ?? []), { place, keywords: {}, anyOf: branches }];
    else copy.anyOf = branches;
  }
}

const DIRECTORS = { request: new Director(ONE_WAY.request), response: new Director(ONE_WAY.response) };

/**
 * The schema as one side of the wire must meet it. In a request, a `readOnly` property is not required and
 * may be anything, since it is dropped. In a response, a `writeOnly` property is not required and is refused.
 */
export function forDirection(node: SchemaNode, direction: Direction): SchemaNode {
  return DIRECTORS[direction].vary(node);
}
