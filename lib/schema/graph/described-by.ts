import { certainNodes, itemSchema, namesIn, possibleNodes, propertySchemas, typesOf } from './applicators.js';
import { perNode, type SchemaNode } from './schema-node.js';

/** A node that demands all of the given ones, or the given node where there is just one. */
export function allOf(nodes: readonly SchemaNode[]): SchemaNode {
  const distinct = [...new Set(nodes)];
  return distinct.length === 1 ? distinct[0]! : { place: distinct[0]!.place, keywords: {}, allOf: distinct };
}

export function anyOf(nodes: readonly SchemaNode[]): SchemaNode {
  const distinct = [...new Set(nodes)];
  return distinct.length === 1 ? distinct[0]! : { place: distinct[0]!.place, keywords: {}, anyOf: distinct };
}

/** The schemas that describe one property or item of a value. */
export interface Description {
  /** The schemas that always apply. Where they name no type, a union of the conditional ones is added. */
  readonly node: SchemaNode;
  /** The same, but with every branch reachable through `possibleNodes`. */
  readonly withBranches: SchemaNode;
  /** Whether any schema applies whatever branch is taken. */
  readonly certain: boolean;
}

/** What a schema says of one property or item, gathered from its `$ref`s, `allOf`s and branches. */
export function describedBy(
  parent: SchemaNode,
  pick: (node: SchemaNode) => (SchemaNode | undefined)[],
): Description | undefined {
  const always = certainNodes(parent);
  const gather = (nodes: readonly SchemaNode[]): SchemaNode[] =>
    nodes.flatMap(pick).filter((node) => node !== undefined);
  const certain = gather(always);
  const branches = possibleNodes(parent).filter((node) => !always.includes(node));
  const maybe = gather(branches).filter((node) => !node.never);
  if (maybe.length === 0)
    return certain.length > 0
      ? { node: allOf(certain), withBranches: allOf(certain), certain: true }
      : undefined;

  // An `if` tests a value and does not describe it, so its types count only where no other schema states any.
  const conditions = new Set(
    gather(
      possibleNodes(parent).flatMap((node) => (node.if && !node.if.borrowed ? possibleNodes(node.if) : [])),
    ),
  );
  const stated = maybe.filter((node) => !conditions.has(node));
  const typed = stated.filter(typesOf);
  const widened = (node: SchemaNode): SchemaNode => ({
    place: node.place,
    keywords: { type: typesOf(node) && [...typesOf(node)!] },
  });
  const choices = typed.length > 0 ? typed : stated.length > 0 ? stated : maybe.map(widened);
  const node = allOf(certain.some(typesOf) ? certain : [...certain, anyOf(choices)]);
  return {
    node,
    withBranches: allOf([node, anyOf([...maybe, { place: parent.place, keywords: {} }])]),
    certain: certain.length > 0,
  };
}

/** Every property name that a schema or any of its branches mentions. */
export const declaredNames = perNode(
  (node): ReadonlySet<string> => new Set(possibleNodes(node).flatMap(namesIn)),
);

export function describeProperty(parent: SchemaNode, name: string): Description | undefined {
  const declared = declaredNames(parent).has(name);
  return describedBy(parent, (node) => {
    const schemas = propertySchemas(node, name);
    return schemas.length > 0 || declared ? schemas : [node.unevaluatedProperties];
  });
}

export function describeItem(parent: SchemaNode, index: number): Description | undefined {
  return (
    describedBy(parent, (node) => [itemSchema(node, index)]) ??
    describedBy(parent, (node) => [node.unevaluatedItems])
  );
}
