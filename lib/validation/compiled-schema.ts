import type { SchemaNode } from '../schema/graph/schema-node.js';
import { valueAt } from '../schema/json-pointer.js';
import type { Verdict } from './engine/ajv-setup.js';
import { type Engine, hasFilters, hasRecursion } from './engine/engine.js';
import { Verdicts } from './engine/verdicts.js';
import { Inspection } from './explanation/inspection.js';
import { Location } from './explanation/location.js';
import type { Finding, Outcome } from './explanation/outcome.js';
import type { FilterRunner, FilterScope } from './filters/filter-runner.js';

const VALID: readonly Finding[] = [];

/** The state of checking one piece of data, which may be checked again after it was shaped. */
export class Validation extends Verdicts {
  /** The data as it was last inspected, with the filters' answers. No filter is asked about a place twice. */
  inspected: Location | undefined;
}

/** A schema that is ready to check data. */
export class CompiledSchema {
  private readonly verdict: Verdict;
  /** Whether the compiled code needs nothing of a validation's state. */
  private readonly isStateless: boolean;

  constructor(
    readonly node: SchemaNode,
    readonly engine: Engine,
    private readonly filters: FilterRunner,
    private readonly capacity: number,
  ) {
    this.verdict = engine.verdict(node);
    this.isStateless = !hasRecursion(node) && !hasFilters(node);
  }

  /** What is wrong with the data; a promise only when a filter has to run. The data must be of bounded depth. */
  findings(
    data: unknown,
    scope: FilterScope = { root: data },
    validation = new Validation(),
  ): readonly Finding[] | Promise<readonly Finding[]> {
    const holds = this.holdsWithoutFilters(data, validation);
    if (holds) return VALID;
    const root = this.rootOf(data, validation);
    validation.inspected = root;
    const outcome = this.inspect(root, validation, this.capacity);
    if (outcome.holds === undefined) return this.settle(outcome, root, scope, validation);
    if (holds === false && outcome.holds)
      throw new Error(
        'The schema refused a value, but no violation was found. This is a bug in nestjs-api-kit.',
      );
    return outcome.findings;
  }

  /**
   * Whether valid data is still valid after shaping, with no call to a filter. A default counts as passing its
   * filters. Where shaping has put a sent value under a filter that has not seen it, the answer is no.
   */
  holdsAfterShaping(shaped: unknown, sent: unknown, validation: Validation): boolean {
    const holds = this.holdsWithoutFilters(shaped, validation);
    if (holds !== undefined) return holds;
    const root = this.rootOf(shaped, validation);
    let outcome = this.inspect(root, validation, 1);
    while (outcome.holds === undefined) {
      for (const lookup of outcome.lookups!) {
        if (valueAt(sent, lookup.at.keys().map(String)) !== undefined) return false;
        lookup.answer = true;
      }
      outcome = this.inspect(root, validation, 1);
    }
    return outcome.holds;
  }

  /** The compiled code's verdict alone; `undefined` where a filter has a say. */
  holdsWithoutFilters(data: unknown, validation: Validation): boolean | undefined {
    return this.isStateless
      ? this.verdict.holds(data)
      : this.engine.holdsWithoutFilters(this.node, data, validation);
  }

  private rootOf(data: unknown, { inspected }: Validation): Location {
    const root = new Location(data);
    root.earlier = inspected;
    return root;
  }

  private inspect(root: Location, validation: Validation, capacity: number): Outcome {
    return new Inspection(this.engine, validation, capacity).run(this.node, root);
  }

  /** More than one round is needed only where a filter in an `if` decides which other filters apply. */
  private async settle(
    first: Outcome,
    root: Location,
    scope: FilterScope,
    validation: Validation,
  ): Promise<readonly Finding[]> {
    let outcome = first;
    while (outcome.holds === undefined) {
      await this.filters.answer(outcome.lookups!, scope);
      outcome = this.inspect(root, validation, this.capacity);
    }
    return outcome.findings;
  }
}
