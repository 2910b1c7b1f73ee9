import type { Draft } from '../lowering/dialect.js';
import { type LinkedNodes, Linker } from '../lowering/linker.js';
import { ReferenceResolver } from '../sources/reference-resolver.js';
import type { Site } from '../sources/schema-document.js';
import type { SchemaFault } from '../schema-fault.js';
import type { SchemaNode } from './schema-node.js';
import { SchemaSources } from '../sources/schema-sources.js';
import { valueSource } from '../sources/schema-value.js';
import type { JsonSchemaValue, SchemaOptions } from '../schema.options.js';

export interface LinkedSchema {
  readonly node: SchemaNode;
  /** With an error among them, the node is good only for finding more faults. */
  readonly faults: readonly SchemaFault[];
}

export interface GraphMode {
  /**
   * A slip that has one plain meaning is read as meant and draws a warning, and a link reports only the faults of
   * the subschemas that it reaches.
   */
  readonly tolerant?: boolean;
  /** Only the first link that reaches a file reports its warnings. For a caller that links every part of each file. */
  readonly warnsOnce?: boolean;
}

/** The linked graph of one app. A subschema is one node, however many schemas refer to it. */
export class SchemaGraph {
  readonly sources: SchemaSources;
  private readonly resolver: ReferenceResolver;
  private readonly nodes: LinkedNodes = new WeakMap();
  private queue: Promise<unknown> = Promise.resolve();

  /** The lists of faults that have been reported, each with its errors. Kept only with `warnsOnce`. */
  private readonly reported: WeakMap<object, readonly SchemaFault[]> | undefined;

  constructor(
    options: SchemaOptions,
    defaultDraft: Draft = options.defaultDraft ?? '2020-12',
    { tolerant = false, warnsOnce = false }: GraphMode = {},
  ) {
    this.reported = warnsOnce ? new WeakMap() : undefined;
    this.sources = new SchemaSources(options);
    this.resolver = new ReferenceResolver(this.sources, defaultDraft, tolerant);
  }

  /** Links a reference or a schema value. Throws a `SchemaError` only when the reference itself leads nowhere. */
  link(schema: string | JsonSchemaValue, name?: string): Promise<LinkedSchema> {
    // One at a time: a node is unfinished while its link waits for a loader.
    const result = this.queue.then(async () =>
      new Linker(this.resolver, this.nodes, (faults) => this.toReport(faults)).link(
        await this.siteOf(schema, name),
      ),
    );
    this.queue = result.catch(() => undefined);
    return result;
  }

  private toReport(faults: readonly SchemaFault[]): readonly SchemaFault[] {
    const errors = this.reported?.get(faults);
    if (!errors)
      this.reported?.set(
        faults,
        faults.filter(({ severity }) => severity === 'error'),
      );
    return errors ?? faults;
  }

  private async siteOf(schema: string | JsonSchemaValue, name: string | undefined): Promise<Site> {
    if (typeof schema === 'string') return this.resolver.resolve(schema);
    const source = {
      ...valueSource(this.sources.base, name ?? 'inline schema', schema),
      anonymous: name === undefined,
    };
    return (await this.resolver.open(source)).root;
  }
}
