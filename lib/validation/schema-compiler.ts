import { suggest } from '../options/nearest.js';
import { foldedNote, foldWarnings, isAdvice } from '../schema/findings.js';
import { describeFault, error, SchemaError, type SchemaFault, type Subject } from '../schema/schema-fault.js';
import { SchemaGraph } from '../schema/graph/schema-graph.js';
import { perNode, type SchemaNode } from '../schema/graph/schema-node.js';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import { groupNames, withGroups } from '../schema/graph/variants.js';
import { CompiledSchema, type Validation } from './compiled-schema.js';
import { ContentReader } from './engine/content.js';
import { exceedsDepth } from './depth.js';
import { Engine } from './engine/engine.js';
import { extensionFaults } from './extension-faults.js';
import { FilterRunner } from './filters/filter-runner.js';
import { formatTests, type FormatTest } from './engine/formats.js';
import { type Injector, plainInjector } from './filters/injector.js';
import { Location } from './explanation/location.js';
import { Reporter } from './messages/reporter.js';
import { rule } from './engine/rule.js';
import {
  type SchemaValidatorOptions,
  validationSettings,
  type ValidationSettings,
} from './validation.options.js';
import type { ViolationReport } from './violation.js';

export interface CompilerSetup {
  readonly injector?: Injector;
  /** Told of each warning once. Warnings of one kind that are found together come as one message. */
  readonly warn?: (message: string, fault: SchemaFault) => void;
  /** Set where `warn` is to be told of every warning by itself. */
  readonly unfolded?: boolean;
  readonly graph?: SchemaGraph;
}

interface Warning {
  readonly fault: SchemaFault;
  readonly message: string;
}

const NO_VIOLATIONS = (): ViolationReport => ({ violations: [], truncated: false, headers: {} });

/** Loads, compiles and runs the schemas of one app. It needs no Nest. */
export class SchemaCompiler {
  readonly graph: SchemaGraph;
  readonly settings: ValidationSettings;
  readonly reporter: Reporter;
  readonly injector: Injector;
  /** The engine for requests, which refuses an integer that parsing may have rounded. */
  readonly engine: Engine;
  /** The engine for all other data. */
  readonly plainEngine: Engine;
  private readonly formats: Map<string, FormatTest>;
  private readonly content: ContentReader | undefined;
  private readonly filters: FilterRunner;
  private readonly extensionFaults: (node: SchemaNode) => SchemaFault[];
  private readonly warned = new Set<string>();
  /** The warnings of files, which come again with every schema that uses the file. */
  private readonly met = new WeakSet<SchemaFault>();
  /** The warnings that wait for the end of `foldingWarnings`. */
  private held: Warning[] | undefined;

  constructor(
    private readonly options: SchemaValidatorOptions,
    private readonly setup: CompilerSetup = {},
  ) {
    this.graph = setup.graph ?? new SchemaGraph(options);
    this.injector = setup.injector ?? plainInjector();
    this.settings = validationSettings(options.validation);
    this.reporter = new Reporter(this.settings);
    const { decodeContent, maxDepth } = this.settings;
    this.content = decodeContent
      ? new ContentReader(decodeContent === true ? {} : decodeContent, maxDepth)
      : undefined;
    this.formats = formatTests(options.formats ?? {}, this.injector);
    this.filters = new FilterRunner(options.filters ?? {}, this.injector);
    this.engine = this.createEngine(true);
    this.plainEngine = this.createEngine(false);
    this.extensionFaults = extensionFaults({
      filters: Object.keys(options.filters ?? {}),
      formats: [...this.formats.keys()],
      encodings: this.content && [...this.content.encodings.keys()],
    });
  }

  /** Links a schema and applies groups. Throws a `SchemaError` with every error, and under `strict` every warning. */
  async load(
    schema: string | JsonSchemaValue,
    { groups = [], name }: { groups?: readonly string[]; name?: string } = {},
  ): Promise<SchemaNode> {
    const { node, faults: linkFaults } = await this.graph.link(schema, name);
    const faults = [...linkFaults, ...this.extensionFaults(node)];
    for (const group of groups.filter((asked) => !groupNames(node).has(asked))) {
      faults.push(
        error(
          node.place,
          `No "$groups" has the group "${group}".`,
          suggest(group, groupNames(node), 'Add it, or take it out of validationGroups.'),
        ),
      );
    }
    this.raise(faults);
    return withGroups(node, groups);
  }

  /** Throws the errors among the faults, and logs the warnings with `subject`, such as a route, in front. */
  raise(faults: readonly SchemaFault[], subject?: Subject): void {
    if (faults.length === 0) return;
    const isFatal = (fault: SchemaFault): boolean =>
      fault.severity === 'error' || (this.options.strict === true && !isAdvice(fault));
    const fatal = faults.filter(isFatal);
    this.warn(
      faults.filter((fault) => !isFatal(fault)),
      subject,
    );
    if (fatal.length > 0) throw new SchemaError(fatal);
  }

  /** Logs faults that must not stop the boot, not under `strict` either. Each is logged once. */
  warn(faults: readonly SchemaFault[], subject?: Subject): void {
    const fresh = this.held ?? [];
    for (const fault of faults) {
      if (!subject && this.met.has(fault)) continue;
      if (!subject) this.met.add(fault);
      const message = (subject ? `${subject.toString()}: ` : '') + describeFault(fault);
      if (!this.warned.has(message)) fresh.push({ fault, message });
      this.warned.add(message);
    }
    if (!this.held) this.log(fresh);
  }

  /** Runs work that loads many schemas, such as a boot, and logs its warnings at the end, one line for each kind. */
  async foldingWarnings<T>(work: () => Promise<T>): Promise<T> {
    const held = (this.held = []);
    try {
      return await work();
    } finally {
      this.held = undefined;
      this.log(held);
    }
  }

  readonly compile = perNode((node) => this.compileWith(this.plainEngine, node));

  readonly compileForRequests = perNode((node) => this.compileWith(this.engine, node));

  /** Ajv never frees what it compiled, so a schema that may be thrown away gets an engine of its own. */
  compileDisposable(node: SchemaNode): CompiledSchema {
    return this.compileWith(this.createEngine(false), node);
  }

  /** Checks data as plain JSON Schema does; a promise only when a filter has to run. */
  check(
    schema: CompiledSchema,
    data: unknown,
    request?: unknown,
    validation?: Validation,
  ): ViolationReport | Promise<ViolationReport> {
    const limit = this.settings.maxDepth;
    const found = exceedsDepth(data, limit)
      ? [{ at: new Location(data), rule: rule('maxDepth', { limit }) }]
      : schema.findings(data, request ? { root: data, request } : { root: data }, validation);
    const report = (findings: Awaited<typeof found>): ViolationReport =>
      findings.length === 0
        ? NO_VIOLATIONS()
        : this.reporter.report(findings, { root: schema.node, request });
    return found instanceof Promise ? found.then(report) : report(found);
  }

  private log(warnings: readonly Warning[]): void {
    const groups = this.setup.unfolded ? warnings.map((each) => [each] as const) : foldWarnings(warnings);
    for (const group of groups) this.setup.warn?.(group[0].message + foldedNote(group), group[0].fault);
  }

  private compileWith(engine: Engine, node: SchemaNode): CompiledSchema {
    return new CompiledSchema(node, engine, this.filters, this.reporter.capacity);
  }

  private createEngine(forRequests: boolean): Engine {
    return new Engine(this.settings.assertFormats ? this.formats : undefined, this.content, forRequests);
  }
}
