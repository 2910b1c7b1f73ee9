import {
  allowedValues,
  canHaveTypeOf,
  isRequired,
  possibleNodes,
  tagsOf,
  typesOf,
} from '../../schema/graph/applicators.js';
import { canonicalJson, getOwn, isObject, jsonEqual, type JsonObject } from '../../schema/json.js';
import { declaredNames } from '../../schema/graph/described-by.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import type { Location } from './location.js';
import type { Finding } from './outcome.js';
import { rule } from '../engine/rule.js';

const distinct = (values: unknown[]): unknown[] => [
  ...new Map(values.map((value) => [canonicalJson(value), value])).values(),
];
const depthOf = ({ at }: Finding): number => at.keys().length;

/**
 * The properties whose listed values tell at least two branches apart. The one that does it best comes first,
 * so that `kind` decides, and not a `size` whose values happen to differ.
 */
function tagNames(branches: SchemaNode[]): string[] {
  const names = new Set(branches.flatMap((branch) => [...tagsOf(branch).keys()]));
  return [...names]
    .flatMap((name) => {
      const lists = branches.map((branch) => tagsOf(branch).get(name)).filter((list) => list !== undefined);
      if (lists.every((list) => jsonEqual(list, lists[0]))) return [];
      const values = lists.flat();
      return { name, separated: (lists.length * new Set(values).size) / values.length, size: values.length };
    })
    .sort((a, b) => b.separated - a.separated || a.size - b.size)
    .map(({ name }) => name);
}

/** The branches that an object's tags leave, or the finding that a tag is wrong or missing. */
function narrowByTags(branches: SchemaNode[], at: Location, value: JsonObject): SchemaNode[] | Finding {
  let left = branches;
  for (const name of tagNames(branches)) {
    const sent = getOwn(value, name);
    if (sent === undefined) {
      if (left.length > 1 && left.every((branch) => isRequired(branch, name)))
        return { at: at.child(name), owner: at, rule: rule('required') };
      continue;
    }
    const matching = left.filter((branch) =>
      tagsOf(branch)
        .get(name)
        ?.some((tag) => jsonEqual(tag, sent)),
    );
    const next = matching.length > 0 ? matching : left.filter((branch) => !tagsOf(branch).has(name));
    if (next.length > 0) left = next;
    else if (left.length > 1) {
      return {
        at: at.child(name),
        rule: rule('enum', { allowed: distinct(left.flatMap((branch) => tagsOf(branch).get(name)!)) }),
      };
    }
  }
  return left;
}

function best<T>(candidates: T[], score: (candidate: T) => number): T[] {
  const scores = candidates.map(score);
  const top = Math.max(...scores);
  return candidates.filter((_, i) => scores[i] === top);
}

/**
 * What to tell a client whose value fits no branch of a union: the findings of the branch that it meant.
 * That is told by type, then by tag, then by the properties sent, then by how far validation got.
 */
export function findingsOfIntendedBranch(
  keyword: 'anyOf' | 'oneOf',
  branches: SchemaNode[],
  at: Location,
  explain: (branch: SchemaNode) => Finding[],
): Finding[] {
  const { value } = at;
  const general = [{ at, rule: rule(keyword, {}, ['anyOf']) }];
  const listed = (nodes: SchemaNode[]): Finding[] | undefined => {
    const lists = nodes.map(allowedValues);
    if (!lists.every((list) => list !== undefined) || lists.flat().some((other) => jsonEqual(other, value)))
      return undefined;
    return [{ at, rule: rule('enum', { allowed: distinct(lists.flat()) }) }];
  };

  let candidates = branches.filter((branch) => canHaveTypeOf(branch, value));
  if (candidates.length === 0) {
    const typed = branches.filter((branch) => typesOf(branch)!.join() !== 'null');
    // A schema that is merely nullable keeps its own words.
    if (typed.length === 1 && possibleNodes(typed[0]!).some(({ keywords }) => keywords.$error))
      return explain(typed[0]!);
    const types = [...new Set(branches.flatMap((branch) => typesOf(branch)!))];
    return types.length === 0 ? general : (listed(branches) ?? [{ at, rule: rule('type', { types }) }]);
  }
  const asList = candidates.length > 1 ? listed(candidates) : undefined;
  if (asList) return asList;

  if (isObject(value) && candidates.length > 1) {
    const narrowed = narrowByTags(candidates, at, value);
    if (!Array.isArray(narrowed)) return [narrowed];
    candidates = best(
      narrowed,
      (branch) => [...declaredNames(branch)].filter((name) => Object.hasOwn(value, name)).length,
    );
  }
  const deepest = best(candidates.map(explain), (findings) => Math.min(...findings.map(depthOf)));
  const [first, ...tied] = best(deepest, (findings) => -findings.length) as [Finding[], ...Finding[][]];
  const rivals = tied.filter(
    ([finding]) => finding!.at !== first[0]!.at || finding!.rule.id !== first[0]!.rule.id,
  );
  if (rivals.length === 0) return first;

  const heads = [first, ...rivals].map(([finding]) => finding!);
  if (
    first.length === 1 &&
    heads.every((finding) => finding.rule.keyword === 'required' && finding.owner === at)
  ) {
    return [
      {
        at,
        rule: rule(keyword, { names: distinct(heads.map((finding) => finding.at.key)) }, ['anyOf.required']),
      },
    ];
  }
  return first[0]!.at === at ? general : first;
}
