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

/** The linked graph of one app. A subschema is one node, however many schemas refer to it. */
export class SchemaGraph {
  readonly sources: SchemaSources;
  private readonly resolver: ReferenceResolver;
  private readonly nodes: LinkedNodes = new WeakMap();
  private queue: Promise<unknown> = Promise.resolve();

  /**
   * With `tolerant`, a slip that has one plain meaning is read as meant and draws a warning, and a link reports only
   * the faults of the subschemas that it reaches.
   */
  constructor(
    options: SchemaOptions,
    defaultDraft: Draft = options.defaultDraft ?? '2020-12',
    { tolerant = false }: { tolerant?: boolean } = {},
  ) {
    this.sources = new SchemaSources(options);
    this.resolver = new ReferenceResolver(this.sources, defaultDraft, tolerant);
  }

  /** Links a reference or a schema value. Throws a `SchemaError` only when the reference itself leads nowhere. */
  link(schema: string | JsonSchemaValue, name?: string): Promise<LinkedSchema> {
    // One at a time: a node is unfinished while its link waits for a loader.
    const result = this.queue.then(async () =>
      new Linker(this.resolver, this.nodes).link(await this.siteOf(schema, name)),
    );
    this.queue = result.catch(() => undefined);
    return result;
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
