import { certainNodes, unionsOf } from '../../schema/graph/applicators.js';
import { keyOf, type SchemaNode } from '../../schema/graph/schema-node.js';
import { candidateBranches } from '../../schema/graph/unions.js';
import type { JsonObject } from '../../schema/json.js';
import { isConditional, takenBranches } from '../../validation/engine/applying.js';
import type { MemberSchemas } from '../object-shape.js';
import { CutPlan } from './cut-plan.js';
import type { CutRun, ValueCutter } from './cut-run.js';

type Branches = readonly SchemaNode[];

/** The most plans cached for the combinations of branches that verdicts pick. */
const MAX_DECIDED_PLANS = 2048;

const flatten = (roots: Branches): SchemaNode[] => [...new Set(roots.flatMap(certainNodes))];

/** A tag as JSON would send it. One that JSON would change reads as an object, which rules out no branch. */
function readTag(object: JsonObject, name: string): unknown {
  const tag = Object.prototype.propertyIsEnumerable.call(object, name) ? object[name] : undefined;
  return typeof tag === 'string' || typeof tag === 'boolean' || tag === undefined || Number.isFinite(tag)
    ? tag
    : object;
}

function conditionalBranches(node: SchemaNode): (SchemaNode | undefined)[] {
  const dependent = [...(node.dependentSchemas?.values() ?? [])];
  return [
    ...(node.if ? [node.then, node.else] : []),
    ...(dependent.length > 0 ? [undefined, ...dependent] : []),
  ];
}

/** `nodes` with each branch in turn, where `undefined` is the way with no branch. */
function withEach(nodes: Branches, branches: readonly (SchemaNode | undefined)[]): Branches[] {
  return [...new Set(branches)].flatMap((branch) => {
    const added = branch ? certainNodes(branch).filter((node) => !nodes.includes(node)) : [];
    const inner = added.flatMap((node) => [...unionsOf(node).flat(), ...conditionalBranches(node)]);
    return inner.length > 0 ? withEach([...nodes, ...added], inner) : [[...nodes, ...added]];
  });
}

/** One step on the way to a plan: the schemas known so far, and the unions that a value's type and tag have yet to settle. */
interface Step {
  readonly nodes: Branches;
  readonly unions: readonly Branches[];
  /** The branches of the unions that type and tag could not settle. */
  readonly open: Branches;
  readonly next: Map<Branches, Step>;
  plan?: CutPlan;
}

/** Finds the plan for a value of some schemas, reading no more of the value than its tags. */
export class BranchChoice {
  private readonly first: Step;
  private readonly isConditional: boolean;
  private readonly decided = new Map<string, CutPlan>();

  constructor(
    private readonly schemas: MemberSchemas,
    private readonly cutterOf: (alternatives: readonly MemberSchemas[]) => ValueCutter,
  ) {
    const nodes = flatten(schemas[0]);
    this.first = { nodes, unions: nodes.flatMap(unionsOf), open: [], next: new Map() };
    this.isConditional = schemas[0].some(isConditional);
  }

  planFor(value: object, run: CutRun): CutPlan {
    if (run.holds && this.isConditional) return this.decide(value, run.holds);
    let step = this.first;
    while (step.unions.length > 0) {
      const candidates = candidateBranches(step.unions[0]!, value, readTag);
      step = step.next.get(candidates) ?? this.stepAfter(step, candidates);
    }
    const plan = (step.plan ??= this.planOf(step));
    if (plan.isUndecided) run.isUndecided = true;
    return plan;
  }

  private stepAfter(step: Step, candidates: Branches): Step {
    const [union, ...later] = step.unions as [Branches, ...Branches[]];
    const added =
      candidates.length === 1 ? flatten(candidates).filter((node) => !step.nodes.includes(node)) : [];
    const unsettled = candidates.length === 1 ? [] : candidates.length > 0 ? candidates : union;
    const next = {
      nodes: [...step.nodes, ...added],
      unions: [...later, ...added.flatMap(unionsOf)],
      open: [...step.open, ...unsettled],
      next: new Map(),
    };
    step.next.set(candidates, next);
    return next;
  }

  private planOf({ nodes, open }: Step): CutPlan {
    const branches = [...open, ...nodes.flatMap(conditionalBranches)];
    const readings = branches.length > 0 ? withEach(nodes, branches) : [nodes];
    const [, observers] = this.schemas;
    return new CutPlan(
      readings.map((reading) => [reading, observers]),
      this.cutterOf,
      branches.length > 0,
    );
  }

  private decide(value: object, verdict: NonNullable<CutRun['holds']>): CutPlan {
    const [roots, observers] = this.schemas;
    const holds = (branch: SchemaNode): boolean | undefined => verdict(branch, value);
    const taken: SchemaNode[] = [];
    for (const root of roots) takenBranches(root, value, holds, false, taken);
    const nodes = flatten([...roots, ...taken]);
    const fitsNoBranch = nodes.flatMap(unionsOf).some((branches) => {
      const candidates = candidateBranches(branches, value);
      return candidates.length !== 1 && candidates.every((branch) => holds(branch) === false);
    });
    const key = `${keyOf(taken)} ${fitsNoBranch}`;
    const plan =
      this.decided.get(key) ?? new CutPlan([[nodes, observers]], this.cutterOf, false, fitsNoBranch);
    if (this.decided.size < MAX_DECIDED_PLANS) this.decided.set(key, plan);
    return plan;
  }
}
