import { perNode, reaches, type SchemaNode } from '../../schema/graph/schema-node.js';
import { type Emitter, toAjvSchema } from './ajv-schema.js';
import { createCompiler, type Verdict } from './ajv-setup.js';
import { assertionsOf, type Test } from './assertions.js';
import type { ContentReader } from './content.js';
import type { FormatTest } from './formats.js';
import type { Rule } from './rule.js';
import { ValueIds } from './value-ids.js';

export const hasFilters = reaches((node) => node.keywords.$filters !== undefined);
export const hasRecursion = reaches((node) => node.recursive === true);

/**
 * The verdicts of one validation, per schema and value. A recursive union asks about the same value once for
 * every branch above it, which without them takes exponential time.
 */
export class Verdicts {
  private known: Map<SchemaNode, Map<unknown, boolean>> | undefined;
  private valueIds: ValueIds | undefined;

  /** Shared by the lists of a validation, so that `uniqueItems` on every level of a tree reads the tree once. */
  get ids(): ValueIds {
    return (this.valueIds ??= new ValueIds());
  }

  get(node: SchemaNode, value: unknown): boolean | undefined {
    return this.known?.get(node)?.get(value);
  }

  set(node: SchemaNode, value: unknown, holds: boolean): boolean {
    this.known ??= new Map();
    if (!this.known.has(node)) this.known.set(node, new Map());
    this.known.get(node)!.set(value, holds);
    return holds;
  }
}

/** Compiles nodes with Ajv into functions that say yes or no. Filters are not its concern. */
export class Engine implements Emitter {
  private readonly compile = createCompiler();
  private readonly uncompiled = new Set<() => void>();
  private readonly singleTests = new Map<string, Test>();
  private current: Verdicts | undefined;

  constructor(
    private readonly formats: ReadonlyMap<string, FormatTest> | undefined,
    readonly content: ContentReader | undefined,
  ) {}

  readonly assertions = perNode((node) =>
    assertionsOf(node.keywords, this.formats, () => this.current?.ids ?? new ValueIds()),
  );

  /** Each assertion of a node as a function of its own, to tell which one a value fails. */
  readonly checks = perNode((node): { rule: Rule; test: Test }[] =>
    this.assertions(node).map((assertion) => {
      if ('test' in assertion) return assertion;
      const { rule, ajv } = assertion;
      if (!this.singleTests.has(rule.id)) this.singleTests.set(rule.id, this.compile(ajv));
      return { rule, test: this.singleTests.get(rule.id)! };
    }),
  );

  /** The function of a node. It is compiled by `prepare`, or else on its first call. */
  readonly verdict = perNode((node): Verdict => {
    const verdict: Verdict = {
      holds: (value) => {
        compile();
        return verdict.holds(value);
      },
    };
    const compile = (): void => {
      this.uncompiled.delete(compile);
      const holds = this.compile(toAjvSchema(node, this));
      verdict.holds = node.recursive ? this.remembering(node, holds) : holds;
    };
    this.uncompiled.add(compile);
    return verdict;
  });

  /** Compiles a node and all that it calls. */
  prepare(node: SchemaNode): Verdict {
    const verdict = this.verdict(node);
    for (const compile of this.uncompiled) compile();
    return verdict;
  }

  /** Whether a value meets a node. For a node with filters, this is the verdict that the inspection recorded. */
  holds(node: SchemaNode, value: unknown, verdicts: Verdicts): boolean {
    if (hasFilters(node)) return verdicts.get(node, value) ?? true;
    return this.holdsStatically(node, value, verdicts);
  }

  /** Whether a value meets a node if all of its filters say yes. */
  holdsStatically(node: SchemaNode, value: unknown, verdicts: Verdicts): boolean {
    return this.passes(this.verdict(node).holds, value, verdicts);
  }

  /** Runs a test as part of one validation. */
  passes(test: Test, value: unknown, verdicts: Verdicts): boolean {
    const outer = this.current;
    this.current = verdicts;
    try {
      return test(value);
    } finally {
      this.current = outer;
    }
  }

  private remembering(node: SchemaNode, holds: Test): Test {
    return (value) => {
      const verdicts = this.current;
      if (!verdicts || typeof value !== 'object') return holds(value);
      return verdicts.get(node, value) ?? verdicts.set(node, value, holds(value));
    };
  }
}
