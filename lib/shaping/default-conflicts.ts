// The server leaves out a default that would make a request invalid. This tells from the schemas alone whether
// that can happen, so that a generated type promises only the defaults that are always there.
import {
  certainNodes,
  namesIn,
  propertySchemas,
  speaksOfExtras,
  unionsOf,
} from '../schema/graph/applicators.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { areDisjoint } from '../schema/graph/unions.js';
import { comparesWhole } from './observers.js';

/** A property that is added to an object. */
export interface Addition {
  readonly name: string;
  readonly value: unknown;
  readonly meets: (node: SchemaNode, value: unknown) => boolean;
}

/** Whether an addition can make an object fail schemas that it met, and meet schemas that it failed. */
interface Effect {
  readonly breaks: boolean;
  readonly mends: boolean;
}

const NONE: Effect = { breaks: false, mends: false };
const BOTH: Effect = { breaks: true, mends: true };
const hasAny = ({ breaks, mends }: Effect): boolean => breaks || mends;

/** The other branches of each `oneOf` among `nodes` whose branch is among them too, unless a tag or a type parts them. */
export function rivalBranches(nodes: readonly SchemaNode[]): SchemaNode[] {
  const isSure = (tag: string): boolean => nodes.some(({ keywords }) => keywords.required?.includes(tag));
  return nodes.flatMap(({ oneOf = [], not }) => {
    const chosen = oneOf.find((branch) => nodes.includes(branch));
    if (chosen) return oneOf.filter((branch) => branch !== chosen && !areDisjoint(chosen, branch, isSure));
    return not?.borrowed ? [not] : [];
  });
}

function effectOnKeywords(
  node: SchemaNode,
  all: readonly SchemaNode[],
  { name, meets }: Addition,
  maxNames: number,
): Effect {
  const { maxProperties = Infinity, minProperties = 0, dependentRequired = {} } = node.keywords;
  const isRequired = (other: string): boolean =>
    all.some(({ keywords }) => keywords.required?.includes(other));
  const needs = Object.hasOwn(dependentRequired, name) ? dependentRequired[name]! : [];
  return {
    breaks:
      comparesWhole(node) ||
      maxProperties < maxNames ||
      !needs.every(isRequired) ||
      node.dependentSchemas?.has(name) === true ||
      (node.propertyNames !== undefined && !meets(node.propertyNames, name)),
    mends: comparesWhole(node) || minProperties > 0 || Object.values(dependentRequired).flat().includes(name),
  };
}

function effectOnBranches(node: SchemaNode, all: readonly SchemaNode[], addition: Addition): Effect[] {
  const on = (branch: SchemaNode | undefined): Effect =>
    branch ? effectOn(certainNodes(branch), addition) : NONE;
  const [negated, condition] = [on(node.not), on(node.if)];
  const undecided = unionsOf(node).filter((branches) => !branches.some((branch) => all.includes(branch)));
  return [
    { breaks: negated.mends, mends: negated.breaks },
    {
      breaks: (condition.mends && node.then !== undefined) || (condition.breaks && node.else !== undefined),
      mends: hasAny(condition),
    },
    ...[node.then, node.else, ...(node.dependentSchemas?.values() ?? [])].map(on),
    ...undecided.flatMap((branches) =>
      branches.map(on).map((effect) => (branches === node.oneOf && hasAny(effect) ? BOTH : effect)),
    ),
  ];
}

function effectOn(nodes: readonly SchemaNode[], addition: Addition, maxNames = Infinity): Effect {
  const { name, value, meets } = addition;
  const isRequired = nodes.some(({ keywords }) => keywords.required?.includes(name));
  const fits = nodes.flatMap((node) => propertySchemas(node, name)).every((schema) => meets(schema, value));
  // Such schemas fail with the property and without it.
  if (isRequired && !fits) return NONE;
  const effects = [
    { breaks: !fits, mends: isRequired },
    ...nodes.map((node) => effectOnKeywords(node, nodes, addition, maxNames)),
    ...nodes.flatMap((node) => effectOnBranches(node, nodes, addition)),
  ];
  // Schemas that require the property cannot have been met before it was added.
  return {
    breaks: !isRequired && effects.some(({ breaks }) => breaks),
    mends: effects.some(({ mends }) => mends),
  };
}

/** Whether adding a property can make a valid object invalid, given the schemas that apply, may apply or observe it. */
export function canConflict(
  addition: Addition,
  schemas: { nodes: readonly SchemaNode[]; maybe: readonly SchemaNode[]; observers: readonly SchemaNode[] },
  dropsUndeclared: boolean,
): boolean {
  const { nodes, maybe, observers } = schemas;
  const on = (node: SchemaNode): Effect => effectOn(certainNodes(node), addition);
  const isClosed =
    nodes.some((node) => node.additionalProperties?.never && !node.patternProperties) ||
    (dropsUndeclared &&
      !nodes.some((node) => speaksOfExtras(node) || node.if || node.not || node.dependentSchemas));
  const maxNames = isClosed && maybe.length === 0 ? new Set(nodes.flatMap(namesIn)).size : Infinity;
  return (
    effectOn(nodes, addition, maxNames).breaks ||
    maybe.some((node) => on(node).breaks) ||
    rivalBranches(nodes).some((node) => on(node).mends) ||
    observers.some((node) => hasAny(on(node)))
  );
}
