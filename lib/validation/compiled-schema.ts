import type { SchemaNode } from '../schema/graph/schema-node.js';
import type { Verdict } from './engine/ajv-setup.js';
import { type Engine, hasFilters, hasRecursion, Verdicts } from './engine/engine.js';
import type { FilterRunner, FilterScope } from './filters/filter-runner.js';
import { Inspection } from './explanation/inspection.js';
import { Location } from './explanation/location.js';
import type { Finding, Outcome } from './explanation/outcome.js';

const VALID: readonly Finding[] = [];

/** A schema that is ready to check data. */
export class CompiledSchema {
  private readonly verdict: Verdict | undefined;
  private readonly recursive: boolean;

  constructor(
    readonly node: SchemaNode,
    readonly engine: Engine,
    private readonly filters: FilterRunner,
    private readonly capacity: number,
  ) {
    this.verdict = hasFilters(node) ? undefined : engine.prepare(node);
    this.recursive = hasRecursion(node);
  }

  /** What is wrong with the data; a promise only when a filter has to run. The data must be of bounded depth. */
  findings(
    data: unknown,
    scope: FilterScope = { root: data },
    verdicts = new Verdicts(),
  ): readonly Finding[] | Promise<readonly Finding[]> {
    const { node, engine, verdict } = this;
    if (verdict && (this.recursive ? engine.holdsStatically(node, data, verdicts) : verdict.holds(data)))
      return VALID;
    const root = new Location(data);
    const outcome = new Inspection(engine, verdicts, this.capacity).run(node, root);
    if (outcome.holds === undefined) return this.settle(outcome, root, scope, verdicts);
    if (verdict && outcome.holds)
      throw new Error(
        'The schema refused a value, but no violation was found. This is a bug in nestjs-api-kit.',
      );
    return outcome.findings;
  }

  /** More than one round is needed only where a filter in an `if` decides which other filters apply. */
  private async settle(
    first: Outcome,
    root: Location,
    scope: FilterScope,
    verdicts: Verdicts,
  ): Promise<readonly Finding[]> {
    let outcome = first;
    while (outcome.holds === undefined) {
      await this.filters.answer(outcome.lookups!, scope);
      outcome = new Inspection(this.engine, verdicts, this.capacity).run(this.node, root);
    }
    return outcome.findings;
  }
}
