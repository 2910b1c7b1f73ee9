import type { Draft } from '../../schema/dialect.js';
import { splitPointer } from '../../schema/json-pointer.js';
import { isObject } from '../../schema/json.js';
import type { Place, SchemaFault } from '../../schema/schema-fault.js';
import { SchemaGraph } from '../../schema/schema-graph.js';
import { reachableFrom, type SchemaNode } from '../../schema/schema-node.js';
import { forDirection } from '../../schema/variants.js';
import { SchemaCompiler } from '../../validation/schema-compiler.js';
import type { FormatDefinition } from '../../validation/validation.options.js';
import type { Violation, ViolationReport } from '../../validation/violation.js';
import { type DocumentFiles, NOT_FOUND_REMEDY, placeBelow, valueOf } from './document-files.js';
import type { SchemaUse } from './operation.js';

const referenceTo = ({ source, pointer }: Place): string => `${source.uri}#${pointer.replaceAll('%', '%25')}`;

/** The schemas of one document: linked at once, and each compiled when it is first needed. */
export class DocumentSchemas {
  private readonly compiler: SchemaCompiler;
  private readonly nodes = new Map<SchemaUse, SchemaNode>();

  constructor(
    private readonly files: DocumentFiles,
    draft: Draft,
    formats: Record<string, FormatDefinition> | undefined,
  ) {
    // A loader and no folder: references may lead anywhere on the disk, and a broken one must not scan it.
    const graph = new SchemaGraph({ schemasPath: [], loader: (uri) => files.schemasAt(uri) }, draft);
    this.compiler = new SchemaCompiler(
      { formats, validation: { includeValues: true, maxDepth: 256 } },
      { graph },
    );
  }

  /** What is wrong with them is added to the faults of the files. */
  async link(uses: readonly SchemaUse[]): Promise<void> {
    await this.indexComponents();
    // As one schema, because each link walks all that it reaches, which in a large document is most of it.
    const properties = Object.fromEntries(uses.map((use, i) => [i, { $ref: referenceTo(use) }]));
    const { node, faults } = await this.compiler.graph.link({ properties });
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

  /** The graph learns of an `$id` or an anchor inside a document only once it has been led there. */
  private async indexComponents(): Promise<void> {
    const components = { source: this.files.root, pointer: '/components/schemas' };
    const schemas = valueOf(components);
    for (const [name, schema] of Object.entries(isObject(schemas) ? schemas : {})) {
      if (isObject(schema) && /"\$(id|anchor|dynamicAnchor)":/.test(JSON.stringify(schema)))
        await this.compiler.graph.link(referenceTo(placeBelow(components, name)));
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
