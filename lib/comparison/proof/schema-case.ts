import { Rules } from '../../generation/rules.js';
import {
  certainNodes,
  commonTypes,
  itemSchema,
  namesIn,
  possibleNodes,
  propertySchemas,
  tagsOf,
  unionsOf,
} from '../../schema/graph/applicators.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { jsonEqual, type JsonType } from '../../schema/json.js';
import { madeNode } from './made-nodes.js';
import { allowsNothing, coreOf } from './same-schema.js';

/** Several unions on one value multiply. Beyond this many cases, a schema is not taken apart. */
const MAX_CASES = 2000;

const EVERY_TYPE: readonly JsonType[] = ['string', 'number', 'boolean', 'object', 'array', 'null'];

/** One way to meet a schema: all that applies to a value once a branch of each union is chosen. */
export class SchemaCase extends Rules {
  /** The types of its values. `integer` is listed only where `number` is not. */
  readonly valueTypes: readonly JsonType[];
  /** The properties that may hold only listed values. */
  readonly tags = new Map<string, readonly unknown[]>();
  private declaredNames: ReadonlySet<string> | undefined;

  constructor(
    nodes: readonly SchemaNode[],
    /** The chosen branches. */
    readonly branches: readonly SchemaNode[],
  ) {
    super(nodes, () => undefined);
    const types = this.nodes.some(allowsNothing) ? [] : (this.types ?? EVERY_TYPE);
    this.valueTypes = types.filter((type) => type !== 'integer' || !types.includes('number'));
    for (const [name, values] of this.nodes.flatMap((node) => [...tagsOf(node)]))
      if (values.length < (this.tags.get(name)?.length ?? Infinity)) this.tags.set(name, values);
  }

  /** Whether some values of a type may meet it. */
  admits(type: JsonType): boolean {
    return commonTypes(this.valueTypes, [type])!.length > 0;
  }

  /** The branches of each `oneOf` that were not chosen, which a value must not meet. */
  get rivals(): SchemaNode[] {
    return this.nodes.flatMap(({ oneOf }) =>
      oneOf?.some((branch) => this.branches.includes(branch))
        ? oneOf.filter((branch) => !this.branches.includes(branch))
        : [],
    );
  }

  /** Every schema that a value must not meet. */
  get excluded(): SchemaNode[] {
    return [...this.rivals, ...this.nodes.flatMap(({ not }) => not ?? [])];
  }

  /** Its own nodes, and those that apply under a condition. */
  get describingNodes(): SchemaNode[] {
    const conditional = this.nodes.flatMap((node) => [
      ...[node.if ?? [], node.then ?? [], node.else ?? []].flat(),
      ...(node.dependentSchemas?.values() ?? []),
    ]);
    return [...this.nodes, ...conditional.flatMap(possibleNodes)];
  }

  /** The names of the properties that it mentions, also under a condition. */
  get declared(): ReadonlySet<string> {
    return (this.declaredNames ??= new Set(this.describingNodes.flatMap(namesIn)));
  }

  get required(): string[] {
    return [...new Set(this.all('required').flat())];
  }

  /** The schemas of one property or item. An `unevaluated…` keyword sees only the schemas inside its own. */
  override below(step: string | number): SchemaNode[] {
    const isItem = typeof step === 'number';
    const own = (node: SchemaNode): SchemaNode[] =>
      isItem ? [itemSchema(node, step) ?? []].flat() : propertySchemas(node, step);
    const rest = (node: SchemaNode): SchemaNode | undefined =>
      isItem ? node.unevaluatedItems : node.unevaluatedProperties;
    const isEvaluatedIn = (outer: SchemaNode): boolean =>
      possibleNodes(outer).some(
        (node) =>
          (own(node).length > 0 || (node !== outer && rest(node))) && this.describingNodes.includes(node),
      );
    return this.nodes.flatMap((node) => (rest(node) && !isEvaluatedIn(node) ? rest(node)! : own(node)));
  }
}

/**
 * The cases of the values that meet all of the nodes, or `undefined` where there are too many. The unions for which
 * `isKeptWhole` holds are not taken apart.
 */
export function casesOf(
  roots: readonly SchemaNode[],
  isKeptWhole: (union: readonly SchemaNode[]) => boolean = () => false,
): SchemaCase[] | undefined {
  const cases: SchemaCase[] = [];
  const open = [{ nodes: new Set(roots.flatMap(certainNodes)), branches: [] as SchemaNode[] }];
  for (const { nodes, branches } of open) {
    if (open.length > MAX_CASES) return undefined;
    const union = [...nodes]
      .flatMap(unionsOf)
      .find((members) => !members.some((member) => branches.includes(member)) && !isKeptWhole(members));
    if (!union) cases.push(new SchemaCase([...nodes], branches));
    else {
      const met = union.find((member) => nodes.has(coreOf(member)));
      for (const branch of met ? [met] : union)
        open.push({ nodes: new Set([...nodes, ...certainNodes(branch)]), branches: [...branches, branch] });
    }
  }
  return cases.filter(({ valueTypes }) => valueTypes.length > 0);
}

/** A case as one case for each value of a tag, where the other side has a branch for each. */
export function splitByTag(whole: SchemaCase, others: readonly SchemaCase[]): SchemaCase[] {
  for (const [name, values] of others.length > 1 ? whole.tags : []) {
    const shares = others.map(
      ({ tags }) => values.filter((value) => tags.get(name)?.some((other) => jsonEqual(value, other))).length,
    );
    if (!whole.required.includes(name) || shares.includes(values.length) || shares.filter(Boolean).length < 2)
      continue;
    return values.map((value) => {
      const tag = madeNode({}, { properties: new Map([[name, madeNode({ const: value })]]) });
      return new SchemaCase([...whole.nodes, tag], whole.branches);
    });
  }
  return [whole];
}
