import { hasType, jsonEqual, jsonTypeOf, type JsonType } from '../json.js';
import { compilePattern } from '../pattern.js';
import {
  childrenOf,
  IN_PLACE_SLOTS,
  type Keywords,
  perNode,
  reachableFrom,
  type SchemaNode,
} from './schema-node.js';

/** The node and the schemas that always apply with it, through `$ref` and `allOf`. */
export const certainNodes = perNode((root): readonly SchemaNode[] => [
  ...reachableFrom(root, (node) => childrenOf(node, (slot) => slot === 'ref' || slot === 'allOf')),
]);

/** The node and every schema that may describe the same value: also branches and conditions, but not `not`. */
export const possibleNodes = perNode((root): readonly SchemaNode[] => [
  ...reachableFrom(root, (node) =>
    childrenOf(node, (slot) => IN_PLACE_SLOTS.has(slot) && slot !== 'not' && slot !== 'groups').filter(
      (child) => !child.borrowed,
    ),
  ),
]);

/** Every schema that may look at the same value as the node, also under `not`. */
export const inPlaceNodes = perNode((root): readonly SchemaNode[] => [
  ...reachableFrom(root, (node) =>
    childrenOf(node, (slot) => IN_PLACE_SLOTS.has(slot) && slot !== 'groups').filter(
      (child) => !child.borrowed,
    ),
  ),
]);

/** A node's `if` and `not`: the schemas that test a value without describing it. */
export function conditionsOf(node: SchemaNode): SchemaNode[] {
  return [node.if, node.not].filter((child): child is SchemaNode => child !== undefined && !child.borrowed);
}

/** The nearest value of a keyword among the schemas that always apply. */
export function certainKeyword<K extends keyof Keywords>(node: SchemaNode, name: K): Keywords[K] {
  return certainNodes(node).find(({ keywords }) => keywords[name] !== undefined)?.keywords[name];
}

/** The branches of a node's `anyOf` and of its `oneOf`. */
export function unionsOf(node: SchemaNode): SchemaNode[][] {
  return [node.anyOf, node.oneOf].filter((branches) => branches !== undefined);
}

export function isRequired(node: SchemaNode, name: string): boolean {
  return certainNodes(node).some(({ keywords }) => keywords.required?.includes(name));
}

/** The only values that a node allows, where `const` or `enum` lists them. */
export const allowedValues = perNode((root): readonly unknown[] | undefined => {
  const lists = certainNodes(root).flatMap((node) => {
    const unions = unionsOf(node).map((branches) => branches.map(allowedValues));
    return [
      ...(node.keywords.const === undefined ? [] : [[node.keywords.const]]),
      ...(node.keywords.enum ? [node.keywords.enum] : []),
      ...unions.filter((union) => union.every(Boolean)).map((union) => union.flat()),
    ];
  });
  return lists[0]?.filter((value) => lists.every((list) => list.some((other) => jsonEqual(value, other))));
});

/** The types in both lists, where `undefined` is any type. An integer is a number too. */
export function commonTypes(
  a: readonly JsonType[] | undefined,
  b: readonly JsonType[] | undefined,
): readonly JsonType[] | undefined {
  if (!a || !b) return a ?? b;
  const covers = (list: readonly JsonType[], type: JsonType): boolean =>
    list.includes(type) || (type === 'integer' && list.includes('number'));
  return [...new Set([...a, ...b])].filter((type) => covers(a, type) && covers(b, type));
}

/** The JSON types that a node can accept, or `undefined` for any. */
export const typesOf = perNode((root): readonly JsonType[] | undefined => {
  let types: readonly JsonType[] | undefined;
  for (const node of certainNodes(root)) {
    if (node.never) return [];
    types = commonTypes(types, node.keywords.type);
    for (const branches of unionsOf(node)) {
      const each = branches.map(typesOf);
      if (each.every((list) => list !== undefined)) types = commonTypes(types, [...new Set(each.flat())]);
    }
  }
  const listed = allowedValues(root)?.map(jsonTypeOf);
  return commonTypes(types, listed && [...new Set(listed)]);
});

export function canHaveTypeOf(node: SchemaNode, value: unknown): boolean {
  return typesOf(node)?.some((type) => hasType(value, type)) ?? true;
}

/** A node's tags: the properties that may hold only listed values, such as the `kind` of a union's branch. */
export const tagsOf = perNode((root): ReadonlyMap<string, readonly unknown[]> => {
  const tags = new Map<string, readonly unknown[]>();
  const keepNarrowest = (name: string, values: readonly unknown[] | undefined): void => {
    if (values && values.length < (tags.get(name)?.length ?? Infinity)) tags.set(name, values);
  };
  for (const node of certainNodes(root)) {
    for (const [name, property] of node.properties ?? []) keepNarrowest(name, allowedValues(property));
    for (const branches of unionsOf(node)) {
      const each = branches.filter((branch) => canHaveTypeOf(branch, {})).map(tagsOf);
      for (const name of each[0]?.keys() ?? []) {
        if (each.every((inner) => inner.has(name)))
          keepNarrowest(name, [...new Set(each.flatMap((inner) => inner.get(name)!))]);
      }
    }
  }
  return tags;
});

/** A node's `patternProperties`, with each pattern compiled. */
export const patternsOf = perNode((node): readonly (readonly [RegExp, SchemaNode])[] =>
  [...(node.patternProperties ?? [])].map(([pattern, child]) => [compilePattern(pattern), child]),
);

/** The schemas that one node gives a property, `unevaluatedProperties` aside. */
export function propertySchemas(node: SchemaNode, name: string): SchemaNode[] {
  const named = node.properties?.get(name);
  const found = named ? [named] : [];
  if (node.patternProperties)
    for (const [pattern, child] of patternsOf(node)) if (pattern.test(name)) found.push(child);
  return found.length === 0 && node.additionalProperties ? [node.additionalProperties] : found;
}

/** The schema that one node gives an item, `unevaluatedItems` and `contains` aside. */
export function itemSchema(node: SchemaNode, index: number): SchemaNode | undefined {
  return node.prefixItems?.[index] ?? node.items;
}

/** The property names that one node mentions. */
export function namesIn({ properties, dependentSchemas, keywords }: SchemaNode): string[] {
  return [
    ...(properties?.keys() ?? []),
    ...(keywords.required ?? []),
    ...(dependentSchemas?.keys() ?? []),
    ...Object.entries(keywords.dependentRequired ?? {}).flat(2),
  ];
}

/** Whether one node says what becomes of the properties that it does not name. */
export function speaksOfExtras(node: SchemaNode): boolean {
  return Boolean(node.additionalProperties ?? node.patternProperties ?? node.unevaluatedProperties);
}
