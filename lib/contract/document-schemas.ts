import type { Draft } from '../schema/lowering/dialect.js';
import { isObject } from '../schema/json.js';
import { addressOf, type SchemaFault } from '../schema/schema-fault.js';
import { type LinkedSchema, SchemaGraph } from '../schema/graph/schema-graph.js';
import { reachableFrom, type SchemaNode } from '../schema/graph/schema-node.js';
import { forDirection } from '../shaping/directions.js';
import { checkResponse } from '../shaping/one-way-findings.js';
import { OneWayRemover } from '../shaping/one-way-remover.js';
import { exceedsDepth } from '../validation/depth.js';
import { Verdicts } from '../validation/engine/verdicts.js';
import { SchemaCompiler } from '../validation/schema-compiler.js';
import type { FormatDefinition } from '../validation/validation.options.js';
import type { Violation, ViolationReport } from '../validation/violation.js';
import { type DocumentFiles, placeBelow, valueOf } from './document-files.js';
import type { SchemaUse } from './operation.js';
import { nodesOfAll, placedAtUse, schemaOfAll } from './schema-uses.js';

/**
 * `SchemaGraph` reads the top of every file as a schema, even in a file that holds a parameter or a map such as `{
 * Pet, title }`. Such files are recognised by having an error while no reference points at their top.
 */
function mistakenForSchemas({ node, faults }: LinkedSchema): string[] {
  const faulty = new Set(
    faults.flatMap(({ severity, place }) => (severity === 'error' && place ? place.source : [])),
  );
  for (const { place } of reachableFrom(node)) if (place.pointer === '') faulty.delete(place.source);
  return [...faulty].map(({ uri }) => uri);
}

/** The schemas of one document: linked at once, and each compiled when it is first needed. */
export class DocumentSchemas {
  private compiler!: SchemaCompiler;
  private readonly nodes = new Map<SchemaUse, SchemaNode>();

  constructor(
    private readonly files: DocumentFiles,
    private readonly draft: Draft,
    private readonly formats: Record<string, FormatDefinition> | undefined,
  ) {}

  /** Links the schemas at these places in a new graph, and gives their faults. */
  async link(uses: readonly SchemaUse[]): Promise<SchemaFault[]> {
    const first = await this.linkAfresh(uses, []);
    const containers = mistakenForSchemas(first).filter((uri) => uri !== this.files.root.uri);
    return this.adopt(uses, containers.length > 0 ? await this.linkAfresh(uses, containers) : first);
  }

  /** Links schemas in the graph that `link` made, and gives the faults that they reach. */
  async linkMore(uses: readonly SchemaUse[]): Promise<SchemaFault[]> {
    return this.adopt(uses, await this.compiler.graph.link(schemaOfAll(uses)));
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

  private adopt(uses: readonly SchemaUse[], { node, faults }: LinkedSchema): SchemaFault[] {
    for (const [use, linked] of nodesOfAll(uses, node)) this.nodes.set(use, linked);
    // A document may refer to an app's own schema files, whose filters only that app can run.
    for (const { keywords } of reachableFrom(node)) delete keywords.$filters;
    return faults.map((fault) => this.reworded(placedAtUse(fault, uses)));
  }

  private async linkAfresh(uses: readonly SchemaUse[], containers: readonly string[]): Promise<LinkedSchema> {
    const loader = (uri: string): object | boolean | undefined => {
      const value = this.files.schemasAt(uri);
      // An `openapi` key tells the graph that a file contains schemas and is not itself a schema.
      return containers.includes(uri) ? { ...(value as object), openapi: true } : value;
    };
    // No schema folder is given: references may lead anywhere on the disk, and a broken reference must not start a
    // scan.
    const graph = new SchemaGraph({ schemasPath: [], loader }, this.draft);
    this.compiler = new SchemaCompiler(
      { formats: this.formats, validation: { includeValues: true, maxDepth: 256 } },
      { graph },
    );
    await this.indexComponents();
    return graph.link(schemaOfAll(uses));
  }

  /**
   * Links the components with an `$id` or an anchor first, since the graph knows those only in schemas it has
   * visited.
   */
  private async indexComponents(): Promise<void> {
    const components = { source: this.files.root, pointer: '/components/schemas' };
    const schemas = valueOf(components);
    for (const [name, schema] of Object.entries(isObject(schemas) ? schemas : {})) {
      if (isObject(schema) && /"\$(id|anchor|dynamicAnchor)":/.test(JSON.stringify(schema)))
        await this.compiler.graph.link(addressOf(placeBelow(components, name)));
    }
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
