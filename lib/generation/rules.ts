import {
  certainNodes,
  commonTypes,
  itemSchema,
  namesIn,
  propertySchemas,
  typesOf,
  unionsOf,
} from '../schema/graph/applicators.js';
import type { Keywords, SchemaNode } from '../schema/graph/schema-node.js';
import type { JsonType } from '../schema/json.js';

type Size = 'Length' | 'Items' | 'Properties';

/** The keywords that show which type a schema with no `type` is about. */
const HINTS: readonly (readonly [JsonType, readonly string[]])[] = [
  ['object', ['properties', 'required', 'additionalProperties', 'patternProperties', 'propertyNames']],
  ['object', ['minProperties', 'maxProperties', 'dependentRequired', 'dependentSchemas']],
  ['array', ['items', 'prefixItems', 'contains', 'minItems', 'maxItems', 'uniqueItems']],
  ['number', ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf']],
  ['string', ['minLength', 'maxLength', 'pattern', 'format']],
];

/** One of several ways to meet a schema: a branch of a union, or one side of a condition. */
export interface Alternative {
  /** Identifies the alternative. */
  readonly id: SchemaNode;
  /** What a value must meet if it goes this way. */
  readonly nodes: readonly SchemaNode[];
}

/** For each union and condition of one node, its alternatives. */
export function choicesOf(node: SchemaNode): Alternative[][] {
  const choices = unionsOf(node).map((branches) => branches.map((id): Alternative => ({ id, nodes: [id] })));
  if (node.if && (node.then ?? node.else)) {
    choices.push([
      { id: node.else ?? node, nodes: node.else ? [node.else] : [] },
      { id: node.if, nodes: node.then ? [node.if, node.then] : [node.if] },
    ]);
  }
  return choices;
}

/** All that one value must meet, once an alternative is chosen for each union and condition. */
export class Rules {
  readonly nodes: readonly SchemaNode[];

  constructor(
    roots: readonly SchemaNode[],
    choose: (
      alternatives: readonly Alternative[],
      chosen: ReadonlySet<SchemaNode>,
    ) => Alternative | undefined,
  ) {
    const nodes = new Set(roots.flatMap(certainNodes));
    for (const node of nodes) {
      for (const alternatives of choicesOf(node))
        for (const added of choose(alternatives, nodes)?.nodes.flatMap(certainNodes) ?? []) nodes.add(added);
    }
    this.nodes = [...nodes];
  }

  /** Every value that the nodes give a keyword. */
  all<K extends keyof Keywords>(name: K): Exclude<Keywords[K], undefined>[] {
    return this.nodes
      .map(({ keywords }) => keywords[name])
      .filter((value): value is Exclude<Keywords[K], undefined> => value !== undefined);
  }

  /** The types that are allowed, or `undefined` for any. */
  get types(): readonly JsonType[] | undefined {
    return typesOfAll(this.nodes);
  }

  /** The allowed types, or where any is allowed, those that the keywords are about. */
  get likelyTypes(): readonly JsonType[] {
    const isStated = (word: string): boolean =>
      this.nodes.some((node) => word in node || word in node.keywords);
    return (
      this.types ?? [...new Set(HINTS.filter(([, words]) => words.some(isStated)).map(([type]) => type))]
    );
  }

  /** The shortest list that `const` or `enum` gives. */
  get listed(): readonly unknown[] | undefined {
    const lists = [...this.all('const').map((value) => [value]), ...this.all('enum')];
    return lists.sort((a, b) => a.length - b.length)[0];
  }

  /** The values that the author wrote down: examples and defaults. */
  get examples(): unknown[] {
    return [...this.all('examples').flat(), ...this.all('example'), ...this.all('default')];
  }

  /** The names of the properties that the nodes mention. */
  get names(): string[] {
    return [...new Set(this.nodes.flatMap(namesIn))];
  }

  /** The least and the greatest size of a string, a list or an object. */
  size(of: Size): { min: number; max: number } {
    return { min: Math.max(0, ...this.all(`min${of}`)), max: Math.min(...this.all(`max${of}`)) };
  }

  /** The schemas of one property or item. */
  below(step: string | number): SchemaNode[] {
    const isItem = typeof step === 'number';
    const found = this.nodes.flatMap((node) =>
      isItem ? (itemSchema(node, step) ?? []) : propertySchemas(node, step),
    );
    return found.length > 0
      ? found
      : this.nodes.flatMap((node) => (isItem ? node.unevaluatedItems : node.unevaluatedProperties) ?? []);
  }
}

/** The types that all of the nodes allow, or `undefined` for any. */
export function typesOfAll(nodes: Iterable<SchemaNode>): readonly JsonType[] | undefined {
  return [...nodes].map(typesOf).reduce(commonTypes, undefined);
}
