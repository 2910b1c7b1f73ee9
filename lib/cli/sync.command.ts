import { readFileSync, utimesSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { isFile } from '../schema/sources/folders.js';
import { describeFlags, parseFlags } from './flags.js';
import { generatedFiles, projectOfConfig, writeGeneratedFiles } from './project/generated-files.js';
import { findInProject, readNestApps } from './project/nest-project.js';
import type { Project } from './project/project.js';
import { watchSchemas } from './types/watch.js';
import { UsageError } from './usage-error.js';

const HELP = `Usage: api-kit sync [nest <arguments>]

Writes the types and the embedded schemas that each app's api-kit.config asks for, and then runs the Nest CLI.
With "nest start --watch" it writes them again, and restarts the app, whenever a schema file changes.

Options:
${describeFlags({})}`;

/** An app that has a config of the kit. */
interface SyncedApp {
  readonly project: Project;
  readonly tsconfig: string;
}

/** What the Nest CLI's own arguments say of the apps to build. */
async function readNestArguments(args: string[]): Promise<{ apps: SyncedApp[]; watches: boolean }> {
  const { values, positionals } = parseArgs({
    // What follows `--` is for the app.
    args: args.includes('--') ? args.slice(0, args.indexOf('--')) : args,
    options: {
      config: { type: 'string', short: 'c' },
      path: { type: 'string', short: 'p' },
      watch: { type: 'boolean', short: 'w' },
    },
    strict: false,
  });
  const [config, path] = [values.config, values.path].map((value) =>
    typeof value === 'string' ? value : undefined,
  );
  const all = readNestApps(config);
  if (!all.some(({ kitConfig }) => kitConfig))
    throw new UsageError('No app here has an api-kit.config file. Run "api-kit init" to write one.');
  const named = all.filter(({ name }) => name !== undefined && positionals.slice(1).includes(name));
  const apps: SyncedApp[] = [];
  for (const { kitConfig, tsconfig } of named.length > 0 ? named : all)
    if (kitConfig) apps.push({ project: await projectOfConfig(kitConfig), tsconfig: path ?? tsconfig });
  return { apps, watches: values.watch === true };
}

/**
 * Starts the Nest CLI in this process. As a child it would need signals passed on to it, which Windows cannot do;
 * here Ctrl+C and the exit code are the CLI's own.
 */
async function startNest(script: string, args: string[]): Promise<void> {
  process.argv = [process.execPath, script, ...args];
  await import(pathToFileURL(script).href);
}

/**
 * Writes an app's files after a change to its schemas, so that the compiler runs and the Nest CLI restarts the app.
 * A new `maxLength` changes no type, so the compiler is then woken by a file's date: SWC by that of a source file,
 * and tsc, which compares the text of sources, by that of its settings.
 */
async function rebuild({ project, tsconfig }: SyncedApp): Promise<void> {
  const files = generatedFiles(project);
  const texts = (): string => files.map((file) => (isFile(file) ? readFileSync(file, 'utf8') : '')).join();
  const before = texts();
  if ((await writeGeneratedFiles(project)) !== 0 || texts() !== before) return;
  const now = new Date();
  for (const file of [...files, tsconfig].filter(isFile)) utimesSync(file, now, now);
}

/** `api-kit sync`. Gives the exit code, unless the Nest CLI ends the process with its own. */
export async function syncCommand(args: string[]): Promise<number> {
  const [first, ...nestArgs] = args;
  if (first !== 'nest') {
    if (first !== undefined && !first.startsWith('-'))
      throw new UsageError(`Only the Nest CLI can follow, as in "api-kit sync nest build", not "${first}".`);
    if (parseFlags(args, {}).flags.has('help')) {
      console.log(HELP);
      return 0;
    }
  }
  const nest = first === 'nest' ? findInProject('@nestjs/cli/bin/nest.js') : undefined;
  if (first === 'nest' && !nest)
    throw new UsageError('The project has no Nest CLI. Run "npm install --save-dev @nestjs/cli".');
  const { apps, watches } = await readNestArguments(nestArgs);

  if (nest && watches && apps.length > 0) {
    const folders = apps.flatMap(({ project }) => [
      ...project.folders,
      ...Object.values(project.options.schemaRoots ?? {}),
    ]);
    let hasStarted = false;
    return watchSchemas(folders, async () => {
      for (const app of apps) await (hasStarted ? rebuild(app) : writeGeneratedFiles(app.project));
      if (hasStarted) return;
      // Nest starts even on broken schemas, so that the next save can mend them.
      hasStarted = true;
      await startNest(nest, nestArgs);
    });
  }
  let code = 0;
  for (const { project } of apps) code = Math.max(code, await writeGeneratedFiles(project));
  if (code !== 0 || !nest) return code;
  await startNest(nest, nestArgs);
  return Number(process.exitCode ?? 0);
}
