import { isOpenApi, OpenApiSources } from '../../contract/openapi-sources.js';
import type { ApiKitOptions } from '../../module/api-kit.options.js';
import type { Finding } from '../../schema/findings.js';
import { pathInside } from '../../schema/sources/folders.js';
import { toRequestSchema } from '../../request/request-schema.js';
import { certainNodes } from '../../schema/graph/applicators.js';
import {
  addressOf,
  type Place,
  type SchemaFault,
  type SchemaSource,
  warning,
} from '../../schema/schema-fault.js';
import { SchemaGraph } from '../../schema/graph/schema-graph.js';
import { childrenOf, IN_PLACE_SLOTS, type SchemaNode } from '../../schema/graph/schema-node.js';
import { groupNames, withGroups } from '../../schema/graph/variants.js';
import type { SchemaSources } from '../../schema/sources/schema-sources.js';
import { SchemaCompiler } from '../../validation/schema-compiler.js';
import { isError, shownPath } from '../fault-report.js';
import { faultsOf } from './caught-faults.js';
import { bootFaultsOf, type OpenApiFile, readOpenApiFile } from './openapi-files.js';
import { type FileKind, guessKind, isRequest } from './file-kind.js';
import { toMethodSchema } from '../../request/method-schema.js';
import type { Project } from './project.js';
import { definitionsIn, ownSources } from './schema-sites.js';

/** A whole file, one entry of its `$defs`, or a part of an OpenAPI file. */
export interface SchemaEntry {
  readonly node: SchemaNode;
  readonly kind: FileKind;
  /** Set on the request and on the response of an operation. */
  readonly operation?: {
    /** The root of its document, and the fragments that name it there, the usual one first. */
    readonly file: SchemaSource;
    readonly fragments: readonly string[];
    /** Set on the response: the successes that have a body, and whether there is one that has none. */
    readonly sends?: { readonly statuses: readonly string[]; readonly mayBeEmpty: boolean };
  };
}

/** All schemas of a project, linked as the app links them. */
export interface SchemaSet {
  readonly fileCount: number;
  /** The files and definitions that linked without an error. */
  readonly entries: readonly SchemaEntry[];
  /** The OpenAPI files that the project takes as its source. */
  readonly documents: readonly OpenApiFile[];
  /** Every node in and below the entries. */
  readonly nodes: ReadonlySet<SchemaNode>;
  /** What a boot would raise or warn of. */
  readonly faults: readonly SchemaFault[];
  readonly usedFilters: readonly string[];
  readonly compiler: SchemaCompiler;
  readonly sources: SchemaSources;
}

const asAdvice = (fault: SchemaFault): Finding => ({ ...fault, severity: 'warning', advice: true });

function nodesBelow(roots: readonly SchemaNode[]): Set<SchemaNode> {
  const nodes = new Set(roots);
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child);
  return nodes;
}

/** Reads a schema as the app would for its kind, which throws a `SchemaError` if the schema does not fit that kind. */
function assertFitsKind({ node, kind }: SchemaEntry): void {
  if (kind === 'method') toMethodSchema(node);
  else if (kind === 'headers') toRequestSchema(node, 'headers');
  else if (isRequest(kind)) {
    toRequestSchema(node);
    for (const group of groupNames(node)) toRequestSchema(withGroups(node, [group]));
  }
}

/** How a command treats OpenAPI files. */
export interface OpenApiUse {
  /** Whether every OpenAPI file is a source, as if `openapi.implements` named it. */
  readonly takesAll?: boolean;
  /** Whether a file that is no source is passed over. Otherwise its faults are advice. */
  readonly onlySources?: boolean;
}

/**
 * Reads a project's OpenAPI files. One is a source where `openapi.implements` names it, or where the folders hold
 * nothing else. Any other may be just the app's own output, or be used for a few components.
 */
async function readOpenApiFiles(
  project: Project,
  graph: SchemaGraph,
  hasOtherFiles: boolean,
  { takesAll = false, onlySources = false }: OpenApiUse,
): Promise<{ files: { file: OpenApiFile; isSource: boolean }[]; faults: SchemaFault[] }> {
  const openApi = new OpenApiSources(graph);
  const faults: SchemaFault[] = [];
  const named = new Set<SchemaSource>();
  // The config holds all options of the module.
  for (const name of [(project.options as ApiKitOptions).openapi?.implements ?? []].flat()) {
    const document = await openApi.documentAt(name);
    if (document) named.add(document.files.root);
    else faults.push(openApi.noDocument(name));
  }
  const isOwn = ({ file }: SchemaSource): boolean =>
    !file || project.folders.some((folder) => pathInside(folder, file));
  const roots = new Set([...graph.sources.all().filter(isOpenApi).filter(isOwn), ...named]);
  const files = [];
  for (const root of [...roots].sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const isChosen = takesAll || !hasOtherFiles || named.has(root);
    if (onlySources && !isChosen) continue;
    const file = await readOpenApiFile(openApi.documentOf(root), graph);
    // The files of a split document are not "something else".
    files.push({ file, isSource: isChosen || file.document.files.referred.size > 0 });
  }
  return { files, faults };
}

/** Links and compiles every schema of a project, and collects the faults instead of throwing them. */
export async function loadSchemas(project: Project, openApiUse: OpenApiUse = {}): Promise<SchemaSet> {
  const graph = new SchemaGraph(project.options, undefined, { warnsOnce: true });
  const others = ownSources(graph, project, true);
  const { files, faults } = await readOpenApiFiles(project, graph, others.length > 0, openApiUse);
  const documents = files.filter(({ isSource }) => isSource).map(({ file }) => file);
  const sources = others.filter((source) => !documents.some(({ parts }) => parts.has(source)));
  const linked: { place: Place; node: SchemaNode; sound: boolean }[] = [];
  const link = async (place: Place): Promise<void> => {
    const { node, faults: own } = await graph.link(addressOf(place));
    for (const fault of own) if (!isError(fault)) faults.push(fault);
    linked.push({ place, node, sound: !own.some(isError) });
    if (place.pointer === '') for (const definition of definitionsIn(node)) await link(definition);
  };
  for (const source of sources) {
    const place = { source, pointer: '' };
    const winner = graph.sources.at(source.uri) ?? source;
    if (winner === source) faults.push(...(await faultsOf(() => link(place))));
    else {
      const rival = winner.file ? shownPath(winner.file) : 'a schema in the "schemas" option';
      faults.push(warning(place, `This file is hidden by ${rival}, which has the same name.`, 'Rename one.'));
    }
  }

  const uses = [
    ...nodesBelow([...linked.map(({ node }) => node), ...documents.flatMap(({ reached }) => [...reached])]),
  ].flatMap(({ keywords }) => keywords.$filters ?? []);
  const usedFilters = [...new Set(uses.map(({ name }) => name))].sort();
  // Filters need the running app, so only their names count here and every value passes them.
  const filters = Object.fromEntries((project.filters ?? usedFilters).map((name) => [name, () => true]));
  const compiler = new SchemaCompiler(
    { ...project.options, filters, strict: false },
    { graph, unfolded: true, warn: (_, fault) => faults.push(fault) },
  );
  for (const { place } of linked) faults.push(...(await faultsOf(() => compiler.load(addressOf(place)))));
  for (const { file, isSource } of files.toSorted((a, b) => Number(b.isSource) - Number(a.isSource))) {
    const start = faults.length;
    for (const fault of await bootFaultsOf(file, compiler)) faults.push(fault);
    // A warning about a schema file is reported once, and may have been met here first.
    const isOfSchemaFile = (fault: SchemaFault): boolean =>
      !isError(fault) && sources.some((source) => source === fault.place?.source);
    for (const fault of isSource ? [] : faults.splice(start))
      faults.push(isOfSchemaFile(fault) ? fault : asAdvice(fault));
  }

  const roots = linked.filter(({ sound }) => sound).map(({ node }) => node);
  const written = documents.flatMap((file) => [...file.nodes.values()]);
  const nodes = nodesBelow([...roots, ...written]);
  const members = [...nodes].flatMap((node) => childrenOf(node, (slot) => !IN_PLACE_SLOTS.has(slot)));
  const values = new Set([...members, ...written].flatMap(certainNodes));
  const entries = roots.map((node): SchemaEntry => {
    const { source, pointer } = node.place;
    return {
      node,
      kind: pointer ? 'schema' : (project.kinds.get(source.name) ?? guessKind(node, values.has(node))),
    };
  });
  for (const entry of entries) {
    const { name } = entry.node.place.source;
    const kindHint = project.kinds.has(name) ? '' : ` If the file is plain data, pass --kind ${name}=schema.`;
    for (const fault of await faultsOf(() => assertFitsKind(entry)))
      faults.push({ ...fault, remedy: fault.remedy + kindHint });
  }
  return {
    fileCount: others.length + documents.length,
    entries,
    documents,
    nodes,
    faults,
    usedFilters,
    compiler,
    sources: graph.sources,
  };
}
