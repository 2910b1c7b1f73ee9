import {
  certainKeyword,
  certainNodes,
  inPlaceNodes,
  isRequired,
  namesIn,
  possibleNodes,
  propertySchemas,
  speaksOfExtras,
  typesOf,
} from '../../schema/graph/applicators.js';
import { allOf } from '../../schema/graph/described-by.js';
import { isList } from '../../schema/json.js';
import { childrenOf, reachableFrom, type SchemaNode } from '../../schema/graph/schema-node.js';
import { usableDefault } from '../../shaping/default-advice.js';
import { canConflict, rivalBranches } from '../../shaping/default-conflicts.js';
import { defaultSite } from '../../shaping/defaults.js';
import { Observers, WHOLE_VALUE } from '../../shaping/observers.js';
import { Verdicts } from '../../validation/engine/verdicts.js';
import type { ObjectShape, Property, Type, TypeMaker, Value } from './type.js';

/** A value with the schemas that may apply to it, and the conditions that decide on them. */
interface Context extends Value {
  readonly branches: readonly SchemaNode[];
  readonly conditions: readonly SchemaNode[];
  readonly observing: Observers;
}

const schemasOfProperty = (nodes: readonly SchemaNode[], name: string): SchemaNode[] =>
  nodes.flatMap(({ properties }) => properties?.get(name) ?? []);

const isReadOnly = (node: SchemaNode): boolean => certainKeyword(node, 'readOnly') === true;
const mayBeReadOnly = (node: SchemaNode): boolean =>
  certainKeyword(node, 'readOnly') ?? possibleNodes(node).some(isReadOnly);

function contextOf(value: Value): Context {
  const own = value.nodes.flatMap((node) =>
    childrenOf(node, (slot) => slot === 'then' || slot === 'else' || slot === 'dependentSchemas'),
  );
  const possible = [...new Set([...own, ...value.maybe].flatMap(possibleNodes))];
  const conditions = [...value.nodes, ...possible].flatMap((node) =>
    node.if && !node.if.borrowed ? possibleNodes(node.if) : [],
  );
  const observing = new Observers(
    [...value.nodes, ...possible],
    [...value.observers, ...rivalBranches(value.nodes)],
  );
  return { ...value, conditions, observing, branches: possible.filter((node) => !conditions.includes(node)) };
}

/** Whether the server fills in a default for the property, so that a handler always finds a value. */
function getsDefault(context: Context, name: string, { engine, dropsUndeclared }: TypeMaker): boolean {
  const { nodes, view } = context;
  const schemas = view === 'input' ? schemasOfProperty(nodes, name) : [];
  const site = schemas.map(defaultSite).find(Boolean);
  const value = site && usableDefault(site, schemas, engine);
  const meets = (node: SchemaNode, data: unknown): boolean =>
    engine.holdsStatically(node, data, new Verdicts());
  if (value === undefined || canConflict({ name, value, meets }, context, dropsUndeclared)) return false;
  const fallback = site!.keywords.default;
  if (typeof fallback !== 'object' || fallback === null) return true;
  if (isList(fallback) && fallback.length === 0) return true;
  // The server does not fill a default inside itself, so in a recursive schema the innermost one lacks it.
  return !schemas.some((schema) => schemasOfProperty([...reachableFrom(schema)], name).includes(schema));
}

/** Whether a property can be present only after a conditional branch that describes it has validated it. */
function isCheckedByBranch(
  { nodes, branches, conditions }: Context,
  name: string,
  dropsUndeclared: boolean,
): boolean {
  const describes = (node?: SchemaNode): boolean =>
    node !== undefined && schemasOfProperty(certainNodes(node), name).length > 0;
  if (nodes.some((node) => node.if && describes(node.then) && describes(node.else))) return true;
  const negated = [...nodes, ...branches].flatMap((node) =>
    node.not && !node.not.borrowed ? inPlaceNodes(node.not) : [],
  );
  const always = [...nodes, ...conditions, ...negated].flatMap(namesIn);
  if (always.includes(name) || branches.some((node) => isRequired(node, name) && !describes(node)))
    return false;
  if (nodes.some((node) => node.unevaluatedProperties?.never)) return true;
  return dropsUndeclared && always.length > 0 && ![...nodes, ...branches].some(speaksOfExtras);
}

function propertyOf(context: Context, name: string, maker: TypeMaker): Property | undefined {
  const { nodes, branches, view } = context;
  if (view !== 'output' && schemasOfProperty(nodes, name).some(isReadOnly)) return undefined;
  const certain = nodes.flatMap((node) => propertySchemas(node, name));
  const stated = certain.length > 0 ? typesOf(allOf(certain)) : undefined;
  // A demand that holds unless a branch bars the property is the "else" of a borrowed condition.
  const demanding = [...nodes, ...nodes.flatMap((node) => (node.if?.borrowed ? node.else! : []))];
  const required = demanding.some(({ keywords }) => keywords.required?.includes(name));
  if (stated?.length === 0 && !required) return undefined;

  const offered = schemasOfProperty(branches, name);
  const mayBeDropped = view !== 'output' && [...certain, ...offered].some(mayBeReadOnly);
  const mayBeWithheld = offered.some(({ never, keywords }) => never && keywords.writeOnly);
  const usable = offered.filter((node) => !node.never && !(mayBeDropped && isReadOnly(node)));
  const observers = context.observing.ofProperty(name);
  const guarded = !stated && offered.length > 0 && isCheckedByBranch(context, name, maker.dropsUndeclared);
  if (guarded && usable.length === 0) return undefined;
  return {
    name,
    optional: mayBeDropped || mayBeWithheld || !(required || getsDefault(context, name, maker)),
    type: guarded
      ? maker.union(usable.map((node) => maker.member([...certain, node], view, [], observers)))
      : maker.member(certain, view, usable, observers),
    notes: schemasOfProperty(nodes, name).length > 0 ? schemasOfProperty(nodes, name) : usable.slice(0, 1),
  };
}

/** The type of an object's index signature, if it needs one. */
function extrasOf(
  { nodes, view, observing }: Context,
  hasNames: boolean,
  maker: TypeMaker,
): Type | undefined {
  if (hasNames && !nodes.some(speaksOfExtras)) return undefined;
  const observers = observing.seeWhole
    ? [WHOLE_VALUE]
    : observing.nodes.flatMap((node) => childrenOf(node, (slot) => slot.endsWith('roperties')));
  const sole = nodes.flatMap((node) => (node.patternProperties ? [] : (node.additionalProperties ?? [])));
  if (sole.length > 0)
    return sole.some(({ never }) => never) ? undefined : maker.member(sole, view, [], observers);
  const rest =
    nodes.find((node) => node.additionalProperties)?.additionalProperties ??
    nodes.find((node) => node.unevaluatedProperties)?.unevaluatedProperties;
  if (!rest) return maker.member([], view);
  const patterns = nodes.flatMap(({ patternProperties }) => [...(patternProperties?.values() ?? [])]);
  const choices = [...patterns, rest].filter(({ never }) => !never);
  return choices.length > 0
    ? maker.union(choices.map((node) => maker.member([node], view, [], observers)))
    : undefined;
}

/**
 * An object after the server has dropped and filled properties. What only a condition requires or fills stays
 * optional.
 */
export function objectShape(value: Value, maker: TypeMaker): ObjectShape {
  const context = contextOf(value);
  const applicable = [...context.nodes, ...context.branches, ...context.conditions];
  const declared = applicable.flatMap(({ properties }) => [...(properties?.keys() ?? [])]);
  const names = [...new Set([...declared, ...applicable.flatMap(namesIn)])];
  return {
    kind: 'object',
    properties: names.flatMap((name) => propertyOf(context, name, maker) ?? []),
    extras: extrasOf(context, names.length > 0, maker),
  };
}
