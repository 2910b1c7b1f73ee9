// Which branches of a union a value can fit, judged by its type and its tag alone.
import { getProperty, isObject, jsonEqual, type JsonObject, jsonTypeOf, type JsonType } from '../json.js';
import {
  allowedValues,
  canHaveTypeOf,
  certainNodes,
  commonTypes,
  isRequired,
  tagsOf,
  typesOf,
  unionsOf,
} from './applicators.js';
import { perNode, reachableFrom, type SchemaNode } from './schema-node.js';

type Branches = readonly SchemaNode[];
type ReadTag = (object: JsonObject, name: string) => unknown;
type Select = (value: unknown, readTag: ReadTag) => Branches;

const isScalar = (value: unknown): boolean => typeof value !== 'object' || value === null;

/** Finds the branches whose list has a value. A branch with no list takes every value. */
function byListedValue(
  branches: Branches,
  listOf: (branch: SchemaNode) => readonly unknown[] | undefined,
): Select {
  const unlisted: SchemaNode[] = [];
  const byValue = new Map<unknown, SchemaNode[]>();
  for (const branch of branches) {
    const list = listOf(branch);
    if (!list) for (const found of [unlisted, ...byValue.values()]) found.push(branch);
    for (const value of new Set(list)) {
      if (!byValue.has(value)) byValue.set(value, [...unlisted]);
      byValue.get(value)!.push(branch);
    }
  }
  return (value) => (isScalar(value) ? (byValue.get(value) ?? unlisted) : branches);
}

/** Finds an object's branches by the tag that has the most values. */
function byTag(branches: Branches): Select {
  const values = new Map<string, Set<unknown>>();
  for (const [name, list] of branches.flatMap((branch) => [...tagsOf(branch)])) {
    if (!values.has(name)) values.set(name, new Set());
    for (const value of list) values.get(name)!.add(value);
  }
  const [name] = [...values.keys()].sort((a, b) => values.get(b)!.size - values.get(a)!.size);
  if (name === undefined) return () => branches;
  const select = byListedValue(branches, (branch) => tagsOf(branch).get(name));
  const withoutTag = branches.filter((branch) => !isRequired(branch, name));
  return (value, readTag) => {
    const tag = readTag(value as JsonObject, name);
    return tag === undefined ? withoutTag : select(tag, readTag);
  };
}

const selectors = new WeakMap<Branches, Map<JsonType, Select>>();

/** The branches that a value's type and tag leave, in their order. The cost does not grow with the union. */
export function candidateBranches(
  branches: Branches,
  value: unknown,
  readTag: ReadTag = getProperty,
): Branches {
  let byType = selectors.get(branches);
  if (!byType) selectors.set(branches, (byType = new Map<JsonType, Select>()));
  const type = jsonTypeOf(value);
  let select = byType.get(type);
  if (!select) {
    const typed = branches.filter((branch) => canHaveTypeOf(branch, value));
    byType.set(type, (select = type === 'object' ? byTag(typed) : byListedValue(typed, allowedValues)));
  }
  return select(value, readTag);
}

/** Whether every tag that a value has is one that the branch allows. */
export function fitsTags(branch: SchemaNode, value: unknown): boolean {
  if (!isObject(value)) return true;
  return [...tagsOf(branch)].every(([name, allowed]) => {
    const tag = getProperty(value, name);
    return tag === undefined || allowed.some((other) => jsonEqual(other, tag));
  });
}

/** Whether types or tags show that no value fits both branches. `isSure` says which tags every value has. */
export function areDisjoint(a: SchemaNode, b: SchemaNode, isSure: (tag: string) => boolean): boolean {
  if (commonTypes(typesOf(a), typesOf(b))?.length === 0) return true;
  return [...tagsOf(a)].some(([name, values]) => {
    const others = tagsOf(b).get(name);
    return others && isSure(name) && !values.some((value) => others.some((other) => jsonEqual(value, other)));
  });
}

/** The branches of a union other than the one that only makes it nullable. */
export const nonNullBranches = (branches: Branches): Branches =>
  branches.filter((branch) => typesOf(branch)?.join() !== 'null');

/** The schemas that apply to every value but `null`: the certain ones, also those behind a `nullable`. */
export const nonNullNodes = perNode((root): readonly SchemaNode[] => [
  ...reachableFrom(root, (node) => [
    ...certainNodes(node),
    ...unionsOf(node)
      .map(nonNullBranches)
      .flatMap((branches) => (branches.length === 1 ? branches : [])),
  ]),
]);
