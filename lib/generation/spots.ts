import { keyOf, type SchemaNode } from '../schema/graph/schema-node.js';
import { type Alternative, Rules } from './rules.js';
import type { ValueBuilder } from './value-builder.js';
import type { ValuePath } from './value-path.js';

/** A place in the values of a schema, as it is when certain alternatives are taken. */
export interface Spot {
  readonly path: ValuePath;
  /** The schemas of the value at the path. */
  readonly nodes: readonly SchemaNode[];
  /** The ids of the alternatives that lead here. */
  readonly via: ReadonlySet<SchemaNode>;
  readonly rules: Rules;
}

interface Visit extends Omit<Spot, 'rules'> {
  /** The keys of the schemas around this one. */
  readonly around: readonly string[];
}

/** Up to this many spots, a schema that is used in several places is visited in each. */
const REPEATED_SPOTS = 300;

/** The places in the values of a schema, the shallow ones first. Recursion is followed for one round. */
export function* spotsOf(root: SchemaNode, builder: ValueBuilder): Generator<Spot> {
  const queue: Visit[] = [{ path: [], nodes: [root], via: new Set(), around: [] }];
  const seenAnywhere = new Set<string>();
  const seen = new Set<string>();
  const taken = new Set<string>();
  for (const visit of queue) {
    const { path, nodes, via, around } = visit;
    const here = JSON.stringify(path);
    const rules = new Rules(nodes, (alternatives: readonly Alternative[]) => {
      const chosen = alternatives.find(({ id }) => via.has(id));
      if (chosen) return chosen;
      for (const { id } of alternatives) {
        const key = (seen.size > REPEATED_SPOTS ? '' : here) + keyOf([id]);
        if (!taken.has(key)) queue.push({ ...visit, via: new Set([...via, id]) });
        taken.add(key);
      }
      return undefined;
    });
    const key = keyOf(rules.nodes);
    if (seen.has(here + key) || (seen.size > REPEATED_SPOTS && seenAnywhere.has(key))) continue;
    seen.add(here + key);
    seenAnywhere.add(key);
    yield { path, nodes, via, rules };

    if (rules.listed || around.filter((other) => other === key).length > 1) continue;
    for (const step of stepsBelow(rules, builder)) {
      const below = rules.below(step);
      if (below.length > 0 && !builder.isOmitted(below))
        queue.push({ path: [...path, step], nodes: below, via, around: [...around, key] });
    }
  }
}

function stepsBelow(rules: Rules, builder: ValueBuilder): (string | number)[] {
  const steps: (string | number)[] = [];
  if (rules.likelyTypes.includes('object')) {
    const patterns = rules.nodes.flatMap((node) => [...(node.patternProperties?.keys() ?? [])]);
    steps.push(...rules.names, ...patterns.map((pattern) => builder.nameMatching(pattern)));
    if (rules.nodes.some((node) => node.additionalProperties ?? node.unevaluatedProperties))
      steps.push(rules.nodes.some((node) => node.propertyNames) ? builder.extraName(rules) : 'extra');
  }
  if (rules.likelyTypes.includes('array')) {
    const prefix = Math.max(0, ...rules.nodes.map((node) => node.prefixItems?.length ?? 0));
    steps.push(...Array.from({ length: Math.min(prefix + 1, rules.size('Items').max) }, (_, i) => i));
  }
  return steps;
}
