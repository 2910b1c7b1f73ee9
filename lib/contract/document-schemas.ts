import type { Draft } from '../schema/lowering/dialect.js';
import { splitPointer } from '../schema/json-pointer.js';
import { isObject } from '../schema/json.js';
import { addressOf, type SchemaFault } from '../schema/schema-fault.js';
import { type LinkedSchema, SchemaGraph } from '../schema/graph/schema-graph.js';
import { reachableFrom, type SchemaNode } from '../schema/graph/schema-node.js';
import { forDirection } from '../schema/graph/variants.js';
import { SchemaCompiler } from '../validation/schema-compiler.js';
import type { FormatDefinition } from '../validation/validation.options.js';
import type { Violation, ViolationReport } from '../validation/violation.js';
import { type DocumentFiles, NOT_FOUND_REMEDY, placeBelow, valueOf } from './document-files.js';
import type { SchemaUse } from './operation.js';

/**
 * The graph reads the top of every file as a schema, which a parameter or a map such as `{ Pet, title }`
 * is not. Only the references tell them apart: these are the files with an error whose top nothing refers to.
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

  /** What is wrong with them is added to the faults of the files. */
  async link(uses: readonly SchemaUse[]): Promise<void> {
    const first = await this.linkAfresh(uses, []);
    const containers = mistakenForSchemas(first).filter((uri) => uri !== this.files.root.uri);
    const { node, faults } = containers.length > 0 ? await this.linkAfresh(uses, containers) : first;
    for (const fault of faults) {
      const { place } = fault;
      const use =
        place?.source === node.place.source ? uses[Number(splitPointer(place.pointer)[1])] : undefined;
      this.files.faults.push(this.reworded({ ...fault, place: use ?? place }));
    }
    for (const [i, use] of uses.entries()) this.nodes.set(use, node.properties!.get(String(i))!.ref!);
    // A document may refer to an app's own schema files, whose filters only that app can run.
    for (const { keywords } of reachableFrom(node)) delete keywords.$filters;
  }

  nodeOf(use: SchemaUse): SchemaNode {
    return forDirection(this.nodes.get(use)!, use.direction);
  }

  violations(node: SchemaNode, value: unknown): Violation[] {
    // With no filters, the check is synchronous.
    return (this.compiler.check(this.compiler.compile(node), value) as ViolationReport).violations;
  }

  private async linkAfresh(uses: readonly SchemaUse[], containers: readonly string[]): Promise<LinkedSchema> {
    const loader = (uri: string): object | boolean | undefined => {
      const value = this.files.schemasAt(uri);
      // By the `openapi` key, the graph knows a file that holds schemas without being one.
      return containers.includes(uri) ? { ...(value as object), openapi: true } : value;
    };
    // A loader and no folder: references may lead anywhere on the disk, and a broken one must not scan it.
    const graph = new SchemaGraph({ schemasPath: [], loader }, this.draft);
    this.compiler = new SchemaCompiler(
      { formats: this.formats, validation: { includeValues: true, maxDepth: 256 } },
      { graph },
    );
    await this.indexComponents();
    // As one schema, because each link walks all that it reaches, which in a large document is most of it.
    const properties = Object.fromEntries(uses.map((use, i) => [i, { $ref: addressOf(use) }]));
    return graph.link({ properties });
  }

  /** The graph learns of an `$id` or an anchor inside a document only once it has been led there. */
  private async indexComponents(): Promise<void> {
    const components = { source: this.files.root, pointer: '/components/schemas' };
    const schemas = valueOf(components);
    for (const [name, schema] of Object.entries(isObject(schemas) ? schemas : {})) {
      if (isObject(schema) && /"\$(id|anchor|dynamicAnchor)":/.test(JSON.stringify(schema)))
        await this.compiler.graph.link(addressOf(placeBelow(components, name)));
    }
  }

  /** The graph knows the files only as a loader's values, with no lines, and its remedies name the module's options. */
  private reworded(fault: SchemaFault): SchemaFault {
    const { place, message } = fault;
    return {
      ...fault,
      place: place && { ...place, source: this.files.at(place.source.uri) ?? place.source },
      message: message.replace(this.files.root.uri, this.files.root.name),
      remedy: message.endsWith('was not found.') ? NOT_FOUND_REMEDY : fault.remedy,
    };
  }
}
