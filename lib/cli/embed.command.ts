import { OpenApiSources } from '../contract/openapi-sources.js';
import { schemaOfAll } from '../contract/schema-uses.js';
import { embeddedKey } from '../schema/sources/embedded-format.js';
import { SchemaGraph } from '../schema/graph/schema-graph.js';
import { addressOf, type SchemaFault } from '../schema/schema-fault.js';
import { defaultFaults } from './check/stated-values.js';
import { embedFolders } from './embed/embed-folders.js';
import { EMBED_HEADER, embedModule } from './embed/embed-module.js';
import { counted, faultLines, isError } from './fault-report.js';
import { describeFlags, parseFlags } from './flags.js';
import { readOpenApiFile } from './project/openapi-files.js';
import { type Project, PROJECT_FLAGS, readProject } from './project/project.js';
import { loadSchemas, type SchemaSet } from './project/schema-set.js';
import { outputPath, readGenerated, updateGenerated } from './types/output-file.js';
import { watchSchemas } from './types/watch.js';
import { UsageError } from './usage-error.js';

const FLAGS = {
  out: { value: '<file>', help: 'The TypeScript file to write' },
  check: { help: 'Write nothing, and exit with 1 if the file is stale' },
  watch: { help: 'Write again whenever a schema file changes' },
  ...PROJECT_FLAGS,
};

const HELP = `Usage: api-kit embed [folder...] --out <file> [options]

Writes the schema files as a module whose export "schemas" goes to ApiKitModule.forRoot, so that the app
needs no files at run time.

Options:
${describeFlags(FLAGS)}`;

/** Links the schemas again with no folder on disk, which shows a reference that holds only on this machine. */
async function errorsOnceEmbedded(
  { options }: Project,
  embedded: Record<string, object>,
  { entries, documents }: SchemaSet,
): Promise<SchemaFault[]> {
  const schemas = { ...embedded, ...options.schemas };
  const graph = new SchemaGraph({ ...options, schemas, schemasPath: [], schemaRoots: {} });
  const faults: SchemaFault[] = [];
  for (const { node } of entries) faults.push(...(await graph.link(addressOf(node.place))).faults);
  for (const { document } of documents) {
    const root = graph.sources.at(document.files.root.uri);
    if (!root) continue;
    const file = await readOpenApiFile(new OpenApiSources(graph).documentOf(root), graph);
    faults.push(...file.faults, ...(await graph.link(schemaOfAll(file.places))).faults);
  }
  const remedy = 'It is found on this machine only: refer to it by its path from the top of its folder.';
  return faults.filter(isError).map((fault) => ({ ...fault, remedy }));
}

function refuse(errors: readonly SchemaFault[]): number {
  const lines = faultLines(errors);
  for (const { text } of lines) console.log(text);
  console.log(`Nothing was written: the schemas have ${counted(lines.length, 'error')}.`);
  return 1;
}

async function generate(project: Project, out: string, onlyCheck: boolean): Promise<number> {
  const current = readGenerated(out, EMBED_HEADER);
  const set = await loadSchemas(project);
  const errors = [...set.faults.filter(isError), ...(await defaultFaults(set))];
  if (errors.length > 0) return refuse(errors);
  const embedded = Object.fromEntries(
    embedFolders(project, set.sources, out).map((folder) => [embeddedKey(folder), folder]),
  );
  const lost = await errorsOnceEmbedded(project, embedded, set);
  if (lost.length > 0) return refuse(lost);
  return updateGenerated(out, { current, text: embedModule(embedded), onlyCheck });
}

/** `api-kit embed`. Gives the exit code; with `--watch` it runs until it is interrupted. */
export async function embedCommand(args: string[]): Promise<number> {
  const line = parseFlags(args, FLAGS);
  const { flags } = line;
  if (flags.has('help')) {
    console.log(HELP);
    return 0;
  }
  if (flags.has('check') && flags.has('watch')) throw new UsageError('Give --check or --watch, not both.');
  const project = await readProject(line);
  const out = outputPath(flags.get('out')?.[0] ?? project.embed.out, 'embed.out');
  const once = (): Promise<number> => generate(project, out, flags.has('check'));
  if (!flags.has('watch')) return once();
  return watchSchemas([...project.folders, ...Object.values(project.options.schemaRoots ?? {})], once);
}
