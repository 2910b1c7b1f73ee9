// One schema may require a property while another makes it `readOnly` or `writeOnly`. This finds where they meet.
import {
  certainNodes,
  namesIn,
  possibleNodes,
  propertySchemas,
  unionsOf,
} from '../schema/graph/applicators.js';
import { allOf, anyOf } from '../schema/graph/described-by.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { nonNullNodes } from '../schema/graph/unions.js';
import type { OneWay } from './one-way.js';

/** The step from a list to each of its items. */
const ITEMS = null;
/** How far down two parent schemas are compared that both describe one member. */
const MAX_DEPTH = 4;

type Step = string | typeof ITEMS;
/** The way from a value to a property inside it. */
export type Path = readonly Step[];

/** The properties below one value that a direction bars. */
export interface BarredPaths {
  /** Barred whatever the value is. */
  readonly always: readonly Path[];
  /** Required whatever the value is, but barred in some of its branches. */
  readonly sometimes: readonly Path[];
}

export const NO_PATHS: BarredPaths = { always: [], sometimes: [] };

function schemasAt(nodes: readonly SchemaNode[], step: Step): SchemaNode[] {
  return nodes.flatMap((node) =>
    step === ITEMS ? (node.prefixItems ? [] : (node.items ?? [])) : propertySchemas(node, step),
  );
}

/** A member that just one schema describes is left out, since that schema knows its own barred paths. */
export function barredPaths(
  way: OneWay,
  certain: readonly SchemaNode[],
  conditional: readonly SchemaNode[] = [],
  depth = 0,
): BarredPaths {
  const sure = [...new Set(certain.flatMap(nonNullNodes))];
  const maybe = [...new Set([...certain, ...conditional].flatMap(possibleNodes))].filter(
    (node) => !sure.includes(node),
  );
  const describesAnyName = sure.some((node) => node.patternProperties ?? node.additionalProperties);
  const names = new Set([...sure, ...(describesAnyName ? maybe : [])].flatMap(namesIn));
  const [always, sometimes]: [Path[], Path[]] = [[], []];
  for (const step of [...names, ITEMS]) {
    const [own, others] = [schemasAt(sure, step), schemasAt(maybe, step)];
    const schemas = [...own, ...others];
    if (!schemas.some(way.reachesFlag)) continue;
    if (step !== ITEMS && own.some(way.isBarred)) always.push([step]);
    else if (step !== ITEMS && others.some(way.isBarred)) {
      if (sure.some(({ keywords }) => keywords.required?.includes(step))) sometimes.push([step]);
    } else if (own.length > 0 && schemas.length > 1 && depth < MAX_DEPTH) {
      const inner = barredPaths(way, own, others, depth + 1);
      always.push(...inner.always.map((path) => [step, ...path]));
      sometimes.push(...inner.sometimes.map((path) => [step, ...path]));
    }
  }
  return { always, sometimes };
}

/** Whether a schema or any of its branches passes a test about the property at the end of a path. */
export function speaksOf(
  node: SchemaNode,
  [step, ...rest]: Path,
  test: (owner: SchemaNode, name: string) => boolean,
): boolean {
  const nodes = possibleNodes(node);
  if (rest.length === 0) return nodes.some((owner) => test(owner, step as string));
  return schemasAt(nodes, step as Step).some((member) => speaksOf(member, rest, test));
}

/** The paths that lead into one member of a value, as seen from that member. */
export function pathsBelow(paths: readonly Path[], member: string | undefined): Path[] {
  return paths
    .filter((path) => path.length > 1 && path[0] === (member ?? ITEMS))
    .map((path) => path.slice(1));
}

function around({ place }: SchemaNode, step: Step, inner: SchemaNode): SchemaNode {
  return {
    place,
    keywords: {},
    ...(step === ITEMS ? { items: inner } : { properties: new Map([[step, inner]]) }),
  };
}

/** A schema that demands the property at the end of a path. */
export function demandFor(owner: SchemaNode, [step, ...rest]: Path): SchemaNode {
  if (rest.length > 0) return around(owner, step as Step, demandFor(owner, rest));
  return { place: owner.place, keywords: { required: [step as string] } };
}

/**
 * A schema for the values in which a path is barred, or `undefined` if it is in none. `relax` gives a branch as
 * this direction must meet it.
 */
export function conditionOfBarring(
  way: OneWay,
  root: SchemaNode,
  path: Path,
  relax: (branch: SchemaNode, path: Path) => SchemaNode,
): SchemaNode | undefined {
  const [step, ...rest] = path as [Step, ...Step[]];
  const { place } = root;
  const nodes = certainNodes(root);
  const members = schemasAt(nodes, step);
  if (rest.length === 0 && members.some(way.isBarred)) return { place, keywords: {} };

  const under = (branch: SchemaNode | undefined, condition: () => SchemaNode): SchemaNode[] => {
    const inner = branch && conditionOfBarring(way, branch, path, relax);
    return inner ? [allOf([condition(), inner])] : [];
  };
  const inMembers = (rest.length > 0 ? members : []).flatMap((member) => {
    const inner = conditionOfBarring(way, member, rest, relax);
    return inner ? around(root, step, inner) : [];
  });
  const inBranches = nodes.flatMap((node) => [
    ...unionsOf(node)
      .flat()
      .flatMap((branch) => under(branch, () => relax(branch, path))),
    ...(node.if ? [node.if, node.then].flatMap((branch) => under(branch, () => node.if!)) : []),
    ...(node.if ? under(node.else, () => ({ place, keywords: {}, not: node.if })) : []),
    ...[...(node.dependentSchemas ?? [])].flatMap(([name, branch]) =>
      under(branch, () => demandFor(root, [name])),
    ),
  ]);
  const conditions = [...inMembers, ...inBranches];
  return conditions.length > 0 ? anyOf(conditions) : undefined;
}
