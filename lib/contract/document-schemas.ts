import type { Draft } from '../schema/lowering/dialect.js';
import { type SchemaFault } from '../schema/schema-fault.js';
import { SchemaGraph } from '../schema/graph/schema-graph.js';
import { childrenOf, nodesWhere, reaches, type SchemaNode } from '../schema/graph/schema-node.js';
import { forDirection } from '../shaping/directions.js';
import { checkResponse } from '../shaping/one-way-findings.js';
import { OneWayRemover } from '../shaping/one-way-remover.js';
import { exceedsDepth } from '../validation/depth.js';
import { Verdicts } from '../validation/engine/verdicts.js';
import { SchemaCompiler } from '../validation/schema-compiler.js';
import type { FormatDefinition } from '../validation/validation.options.js';
import type { Violation, ViolationReport } from '../validation/violation.js';
import type { DocumentFiles } from './document-files.js';
import type { SchemaUse } from './operation.js';
import { indexComponents, nodesOfAll, placedAtUse, schemaOfAll } from './schema-uses.js';

const hasFilters = reaches(({ keywords }) => keywords.$filters !== undefined, childrenOf);

/** The schemas of one document: linked at once, and each compiled when it is first needed. */
export class DocumentSchemas {
  readonly compiler: SchemaCompiler;
  private readonly nodes = new Map<SchemaUse, SchemaNode>();

  constructor(
    private readonly files: DocumentFiles,
    draft: Draft,
    formats: Record<string, FormatDefinition> | undefined,
  ) {
    const loader = (uri: string): object | boolean | undefined => {
      const source = files.finder.at(uri);
      if (source !== files.root) files.faults.push(...(source?.faults ?? []));
      return source?.value as object | boolean | undefined;
    };
    // No schema folder is given: references may lead anywhere on the disk, and a broken reference must not start a
    // scan.
    const graph = new SchemaGraph({ schemasPath: [], loader }, draft, { tolerant: files.tolerant });
    this.compiler = new SchemaCompiler(
      { formats, validation: { includeValues: true, maxDepth: 256 } },
      { graph },
    );
  }

  /** Links the schemas at these places, and gives the faults that they reach. */
  async link(uses: readonly SchemaUse[]): Promise<SchemaFault[]> {
    await indexComponents(this.files, this.compiler.graph);
    const { node, faults } = await this.compiler.graph.link(schemaOfAll(uses));
    for (const [use, linked] of nodesOfAll(uses, node)) this.nodes.set(use, linked);
    // A document may refer to an app's own schema files, whose filters only that app can run.
    for (const { keywords } of nodesWhere(node, hasFilters)) delete keywords.$filters;
    return faults.map((fault) => this.reworded(placedAtUse(fault, uses)));
  }

  nodeOf(use: SchemaUse): SchemaNode {
    return forDirection(this.nodes.get(use)!, use.direction);
  }

  /** Checks a body as the server does: a request without its `readOnly` values, a response for `writeOnly` ones. */
  bodyViolations(use: SchemaUse, value: unknown): Violation[] {
    const { compiler } = this;
    const node = this.nodeOf(use);
    if (use.direction === 'response')
      return (checkResponse(compiler, node, value) as ViolationReport).violations;
    if (exceedsDepth(value, compiler.settings.maxDepth)) return this.violations(node, value);
    const left = new OneWayRemover('request', compiler.plainEngine, new Verdicts()).rewrite(node, value);
    return this.violations(node, left ?? value);
  }

  violations(node: SchemaNode, value: unknown): Violation[] {
    // With no filters, the check is synchronous.
    return (this.compiler.check(this.compiler.compile(node), value) as ViolationReport).violations;
  }

  /** Gives a fault of the graph the real file, which has line numbers, and a remedy that names no module option. */
  private reworded(fault: SchemaFault): SchemaFault {
    const { place, message } = fault;
    return {
      ...fault,
      place: place && { ...place, source: this.files.finder.at(place.source.uri) ?? place.source },
      message: message.replace(this.files.root.uri, this.files.root.name),
      remedy: message.endsWith('was not found.') ? this.files.finder.remedyFor('', undefined) : fault.remedy,
    };
  }
}
