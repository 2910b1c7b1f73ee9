import { perNode, reaches, type SchemaNode } from '../../schema/graph/schema-node.js';
import { type Emitter, hasFilters, toAjvSchema } from './ajv-schema.js';
import { createCompiler, type Verdict } from './ajv-setup.js';
import { assertionsOf, exactIntegerAssertions, type Test } from './assertions.js';
import type { ContentReader } from './content.js';
import type { FormatTest } from './formats.js';
import { ValueIds } from './value-ids.js';
import type { Verdicts } from './verdicts.js';

export { hasFilters };
export const hasRecursion = reaches((node) => node.recursive === true);

const STATIC_VERDICTS = [false, true].map((holds) =>
  [false, true].map((metFilter) => ({ holds, metFilter })),
);

/** Compiles nodes with Ajv into functions that say yes or no. It runs no filter, but tells when one has a say. */
export class Engine implements Emitter {
  private compiler: ((schema: unknown) => Test) | undefined;
  private current: Verdicts | undefined;
  /** Grows whenever compiled code passes over a filter. */
  private filtersMet = 0;

  constructor(
    private readonly formats: ReadonlyMap<string, FormatTest> | undefined,
    readonly content: ContentReader | undefined,
    /** For data that was parsed from text, in which an integer past 2^53 has been rounded. */
    private readonly demandsExactIntegers: boolean,
  ) {}

  readonly passFilter: Test = () => ++this.filtersMet > 0;

  readonly assertions = perNode(({ keywords }) => [
    ...assertionsOf(keywords, this.formats, () => this.current?.ids ?? new ValueIds()),
    ...(this.demandsExactIntegers ? exactIntegerAssertions(keywords) : []),
  ]);

  /** The function of a node. It is compiled on its first call, so an app's start pays for none of its schemas. */
  readonly verdict = perNode((node): Verdict => {
    const verdict: Verdict = {
      holds: (value) => {
        const holds = this.compile(toAjvSchema(node, this));
        verdict.holds = node.recursive ? this.remembering(node, holds) : holds;
        return verdict.holds(value);
      },
    };
    return verdict;
  });

  /** Compiles one small schema. Ajv's first run is its slowest, and no request should wait for it. */
  warmUp(): void {
    const text = { type: 'string', minLength: 1, maxLength: 2, pattern: 'a', enum: ['a'] };
    const list = { type: 'array', maxItems: 1, items: { type: 'integer', minimum: 0 }, satisfies: [{}] };
    this.compile({ type: 'object', required: ['text'], properties: { text, list } });
  }

  /** Whether a value meets a node; `undefined` where that depends on a filter that has not answered. */
  holds(node: SchemaNode, value: unknown, verdicts: Verdicts): boolean | undefined {
    if (!hasFilters(node)) return this.holdsStatically(node, value, verdicts);
    return verdicts.settled.get(node, value) ?? this.holdsWithoutFilters(node, value, verdicts);
  }

  /** Whether a value meets a node; `undefined` where any filter applies to it. */
  holdsWithoutFilters(node: SchemaNode, value: unknown, verdicts: Verdicts): boolean | undefined {
    const before = this.filtersMet;
    const holds = this.holdsStatically(node, value, verdicts);
    return this.filtersMet === before ? holds : undefined;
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

  private compile(schema: unknown): Test {
    return (this.compiler ??= createCompiler())(schema);
  }

  private remembering(node: SchemaNode, holds: Test): Test {
    return (value) => {
      const verdicts = this.current;
      if (!verdicts || typeof value !== 'object') return holds(value);
      const known = verdicts.recursive.get(node, value);
      if (known?.metFilter) this.filtersMet++;
      if (known) return known.holds;
      const before = this.filtersMet;
      const verdict = STATIC_VERDICTS[Number(holds(value))]![Number(this.filtersMet > before)]!;
      return verdicts.recursive.set(node, value, verdict).holds;
    };
  }
}
