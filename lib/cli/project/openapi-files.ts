import { indexComponents, nodesOfAll, schemaOfAll } from '../../contract/schema-uses.js';
import { linkSchemas } from '../../contract/openapi-sources.js';
import type { OperationTarget, SourceDocument } from '../../contract/source-document.js';
import { WrittenParts } from '../../openapi/sources/written-parts.js';
import { operationRequest } from '../../request/operation/operation-request.js';
import type { SchemaGraph } from '../../schema/graph/schema-graph.js';
import { reachableFrom, type SchemaNode } from '../../schema/graph/schema-node.js';
import { splitPointer } from '../../schema/json-pointer.js';
import { KEYWORDS } from '../../schema/lowering/keywords.js';
import {
  addressOf,
  describeFault,
  type Place,
  type SchemaFault,
  type SchemaSource,
  warning,
} from '../../schema/schema-fault.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import { isError } from '../fault-report.js';
import { faultsOf } from './caught-faults.js';

/** A whole OpenAPI file of a project, read and linked. */
export interface OpenApiFile {
  readonly document: SourceDocument;
  readonly operations: readonly OperationTarget[];
  /** The node of every schema that stands in it. Empty where one of them has an error. */
  readonly nodes: ReadonlyMap<Place, SchemaNode>;
  /** The request of each operation that a route could name. `bootFaultsOf` fills it. */
  readonly requests: Map<OperationTarget, SchemaNode>;
  readonly places: readonly Place[];
  /** The other files of a split document that are no schemas themselves, such as a path item or a map of schemas. */
  readonly parts: ReadonlySet<SchemaSource>;
  /** Every node below it, whether sound or not. */
  readonly reached: ReadonlySet<SchemaNode>;
  /** The faults of its structure, and the warnings of its schemas. */
  readonly faults: readonly SchemaFault[];
}

function repeatedIds({ sites }: SourceDocument): SchemaFault[] {
  const seen = new Set<string>();
  return sites.flatMap(({ operationId, place }) => {
    if (operationId === undefined || seen.size < seen.add(operationId).size) return [];
    return warning(
      place,
      `Another operation has the operationId "${operationId}" too.`,
      'Give each its own.',
    );
  });
}

/** Reads all of a document, also the components that no operation uses. */
export async function readOpenApiFile(document: SourceDocument, graph: SchemaGraph): Promise<OpenApiFile> {
  const { files } = document;
  const operations = document.sites.map((site) => document.operationAt(site));
  const own = [
    ...document.versionFaults(),
    ...document.faults,
    ...operations.flatMap(({ faults }) => faults),
  ];
  const byAddress = new Map<string, Place>();
  const walk = new WrittenParts(
    document,
    (place) => byAddress.set(addressOf(place), place),
    () => false,
  );
  const { faults: others } = files.noting(() =>
    files.quietly(() => walk.inline({ source: files.root, pointer: '' }, 'document')),
  );
  const told = new Set(own.map(describeFault));
  const parts = new Set(files.referred);

  const places = [...byAddress.values()];
  await indexComponents(files, graph);
  const { node, faults } = await graph.link(schemaOfAll(places));
  const reached = reachableFrom(node);
  const isAsSchema = ({ pointer }: Place): boolean =>
    pointer === '' || KEYWORDS.has(splitPointer(pointer)[0]!);
  const all = [...reached].map(({ place }) => place);
  const schemaFiles = new Set(all.filter(isAsSchema).map(({ source }) => source));
  for (const { source } of all) if (source !== files.root && !schemaFiles.has(source)) parts.add(source);
  return {
    document,
    operations,
    nodes: faults.some(isError) ? new Map() : nodesOfAll(places, node),
    requests: new Map(),
    places,
    parts,
    reached,
    faults: [
      ...own,
      ...others.filter((fault) => !told.has(describeFault(fault))),
      ...repeatedIds(document),
      ...faults.filter((fault) => !isError(fault)),
    ],
  };
}

/** What a boot would raise if routes named all operations of the file. Warnings go to the compiler's `warn`. */
export async function bootFaultsOf(file: OpenApiFile, compiler: SchemaCompiler): Promise<SchemaFault[]> {
  const faults = [...file.faults, ...(await faultsOf(() => linkSchemas(file.places, compiler)))];
  if (faults.some(isError)) return faults;
  for (const target of file.operations) {
    const plan = async (): Promise<unknown> =>
      file.requests.set(target, (await operationRequest(target, {}, compiler)).node);
    // The rest of the file is of use even so, and an option of the route may avoid the fault.
    for (const fault of await faultsOf(plan)) faults.push({ ...fault, severity: 'warning' });
  }
  return faults;
}
