import { patternsOf, possibleNodes, tagsOf, typesOf, unionsOf } from '../../schema/graph/applicators.js';
import { allOf, declaredNames, describeItem, describeProperty } from '../../schema/graph/described-by.js';
import type { JsonType } from '../../schema/json.js';
import { type FileRule, type Keywords, perNode, type SchemaNode } from '../../schema/graph/schema-node.js';
import type { SentMap } from './sent-text.js';

/** Where a schema states no type, its keywords tell which one the author had in mind. */
function impliedTypes(nodes: readonly SchemaNode[]): JsonType[] {
  const implies = (test: (node: SchemaNode) => unknown, type: JsonType): JsonType[] =>
    nodes.some((node) => test(node) !== undefined) ? [type] : [];
  const types = [
    ...implies(
      ({ keywords: k }) => k.minimum ?? k.maximum ?? k.exclusiveMinimum ?? k.exclusiveMaximum ?? k.multipleOf,
      'number',
    ),
    ...implies((node) => node.items ?? node.prefixItems, 'array'),
    ...implies((node) => node.properties, 'object'),
    ...implies(({ keywords: k }) => k.minLength ?? k.maxLength ?? k.pattern, 'string'),
    ...nodes.flatMap((node) => node.keywords.type ?? []),
  ];
  return types.some((type) => type !== 'null') ? types : ['string', ...types];
}

export interface Field {
  readonly name: string;
  readonly plan: TextPlan;
}

/** What a schema expects of one value that is sent as text. The decoder and the documentation both read it. */
export class TextPlan {
  readonly types: ReadonlySet<JsonType>;
  /** The type, where there is just one. */
  readonly only: JsonType | undefined;
  readonly style: Keywords['$style'];
  readonly file: FileRule | undefined;
  readonly maxItems: number | undefined;
  readonly names: ReadonlySet<string>;
  private readonly patterns: RegExp[];
  private readonly tupleLength: number;
  private readonly choices: {
    branches: SchemaNode[];
    pick: (matches: boolean[]) => SchemaNode | undefined;
  }[];
  private readonly properties = new Map<string, TextPlan>();
  private readonly extras = new Map<string, TextPlan>();
  private readonly items: TextPlan[] = [];
  private readonly narrowings = new Map<string, TextPlan>();

  /** Without a node, the value is undeclared and stays text. */
  constructor(readonly node?: SchemaNode) {
    const nodes = node ? possibleNodes(node) : [];
    const first = <K extends keyof Keywords>(name: K): Keywords[K] =>
      nodes.find(({ keywords }) => keywords[name] !== undefined)?.keywords[name];
    this.types = new Set((node && typesOf(node)) ?? impliedTypes(nodes));
    this.only = this.types.size === 1 ? [...this.types][0] : undefined;
    this.style = first('$style');
    this.file = first('$file');
    const counts = nodes.flatMap(({ keywords }) => keywords.maxItems ?? []);
    this.maxItems = counts.length > 0 ? Math.max(...counts) : undefined;
    this.names = node ? declaredNames(node) : new Set();
    this.patterns = nodes.flatMap((other) => patternsOf(other).map(([pattern]) => pattern));
    this.tupleLength = Math.max(0, ...nodes.map(({ prefixItems }) => prefixItems?.length ?? 0));
    const choices: typeof this.choices = nodes.flatMap((other) => [
      ...unionsOf(other).map((branches) => ({
        branches,
        pick: (matches: boolean[]) =>
          matches.filter(Boolean).length === 1 ? branches[matches.indexOf(true)] : undefined,
      })),
      ...(other.if
        ? [{ branches: [other.if], pick: ([matches]: boolean[]) => (matches ? other.then : other.else) }]
        : []),
    ]);
    this.choices = choices.filter(({ branches }) => branches.some((branch) => tagsOf(branch).size > 0));
  }

  /** The declared properties, where each can be decoded without a look at the others. */
  flatFields(): Field[] | undefined {
    if (this.choices.length > 0 || this.patterns.length > 0 || this.names.has('__proto__')) return undefined;
    return [...this.names].map((name) => ({ name, plan: this.property(name) }));
  }

  property(name: string): TextPlan {
    const known = this.properties.get(name);
    if (known) return known;
    // A client can send any number of undeclared names, so those are cached by the patterns that they match.
    const [plans, key] = this.names.has(name)
      ? [this.properties, name]
      : [this.extras, this.patterns.map((pattern) => +pattern.test(name)).join('')];
    if (!plans.has(key))
      plans.set(key, textPlan(this.node && describeProperty(this.node, name)?.withBranches));
    return plans.get(key)!;
  }

  item(index: number): TextPlan {
    const slot = Math.min(index, this.tupleLength);
    return (this.items[slot] ??= textPlan(this.node && describeItem(this.node, slot)?.withBranches));
  }

  /** The plan once the tags that were sent have picked their branches, which may type one property differently. */
  narrowedBy(sent: SentMap, unescape: (text: string) => string | undefined): TextPlan {
    if (this.choices.length === 0) return this;
    const fits = ([name, values]: [string, readonly unknown[]]): boolean => {
      const text = sent.get(name);
      return typeof text === 'string' && values.some((value) => String(value) === unescape(text));
    };
    const matches = this.choices.map(({ branches }) =>
      branches.map((branch) => {
        const tags = [...tagsOf(branch)].filter(([name]) => sent.has(name));
        return tags.length > 0 && tags.every(fits);
      }),
    );
    const key = matches.join(';');
    if (!this.narrowings.has(key)) {
      const picked = this.choices
        .map(({ pick }, i) => pick(matches[i]!))
        .filter((branch) => branch !== undefined);
      this.narrowings.set(key, picked.length > 0 ? new TextPlan(allOf([this.node!, ...picked])) : this);
    }
    return this.narrowings.get(key)!;
  }
}

const UNDECLARED = new TextPlan();
const planOf = perNode((node) => new TextPlan(node));

export function textPlan(node: SchemaNode | undefined): TextPlan {
  return node ? planOf(node) : UNDECLARED;
}
