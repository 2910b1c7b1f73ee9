import { toRequestSchema } from '../../request/request-schema.js';
import { certainNodes } from '../../schema/graph/applicators.js';
import { addressOf, type Place, SchemaError, type SchemaFault, warning } from '../../schema/schema-fault.js';
import { SchemaGraph } from '../../schema/graph/schema-graph.js';
import { childrenOf, IN_PLACE_SLOTS, type SchemaNode } from '../../schema/graph/schema-node.js';
import { groupNames, withGroups } from '../../schema/graph/variants.js';
import type { SchemaSources } from '../../schema/sources/schema-sources.js';
import { SchemaCompiler } from '../../validation/schema-compiler.js';
import { isError, shownPath } from '../fault-report.js';
import { type FileKind, guessKind, isRequest } from './file-kind.js';
import { toMethodSchema } from '../../request/method-schema.js';
import type { Project } from './project.js';
import { definitionsIn, ownSources } from './schema-sites.js';

/** A whole file, or one entry of its `$defs`. */
export interface SchemaEntry {
  readonly node: SchemaNode;
  readonly kind: FileKind;
}

/** All schemas of a project, linked as the app links them. */
export interface SchemaSet {
  readonly fileCount: number;
  /** The files and definitions that linked without an error. */
  readonly entries: readonly SchemaEntry[];
  /** Every node in and below the entries. */
  readonly nodes: ReadonlySet<SchemaNode>;
  /** What a boot would raise or warn of. */
  readonly faults: readonly SchemaFault[];
  readonly usedFilters: readonly string[];
  readonly compiler: SchemaCompiler;
  readonly sources: SchemaSources;
}

async function faultsOf(attempt: () => unknown): Promise<readonly SchemaFault[]> {
  try {
    await attempt();
    return [];
  } catch (cause) {
    if (cause instanceof SchemaError) return cause.faults;
    throw cause;
  }
}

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

/** Links and compiles every schema of a project, and collects the faults instead of throwing them. */
export async function loadSchemas(project: Project, { allowOnlyOpenApi = false } = {}): Promise<SchemaSet> {
  const graph = new SchemaGraph(project.options, undefined, { warnsOnce: true });
  const sources = ownSources(graph, project, allowOnlyOpenApi);
  const faults: SchemaFault[] = [];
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

  const uses = [...nodesBelow(linked.map(({ node }) => node))].flatMap(
    ({ keywords }) => keywords.$filters ?? [],
  );
  const usedFilters = [...new Set(uses.map(({ name }) => name))].sort();
  // Filters need the running app, so only their names count here and every value passes them.
  const filters = Object.fromEntries((project.filters ?? usedFilters).map((name) => [name, () => true]));
  const compiler = new SchemaCompiler(
    { ...project.options, filters, strict: false },
    { graph, unfolded: true, warn: (_, fault) => faults.push(fault) },
  );
  for (const { place } of linked) faults.push(...(await faultsOf(() => compiler.load(addressOf(place)))));

  const roots = linked.filter(({ sound }) => sound).map(({ node }) => node);
  const nodes = nodesBelow(roots);
  const members = [...nodes].flatMap((node) => childrenOf(node, (slot) => !IN_PLACE_SLOTS.has(slot)));
  const values = new Set(members.flatMap(certainNodes));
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
  return { fileCount: sources.length, entries, nodes, faults, usedFilters, compiler, sources: graph.sources };
}
