import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { describeFlags, parseFlags } from './flags.js';
import { projectOfConfig, writeGeneratedFiles } from './project/generated-files.js';
import { findInProject, type NestApp, readNestApps } from './project/nest-project.js';
import type { Project } from './project/project.js';
import { restartStamp } from './project/restart-stamp.js';
import { schemaCopies } from './project/schema-copies.js';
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
  readonly app: NestApp;
}

/** What the Nest CLI's own arguments say of the apps to build. */
async function readNestArguments(args: string[]): Promise<{ apps: SyncedApp[]; watches: boolean }> {
  const { values, positionals } = parseArgs({
    // What follows `--` is for the app.
    args: args.includes('--') ? args.slice(0, args.indexOf('--')) : args,
    options: {
      config: { type: 'string', short: 'c' },
      watch: { type: 'boolean', short: 'w' },
    },
    strict: false,
  });
  const all = readNestApps(typeof values.config === 'string' ? values.config : undefined);
  if (!all.some(({ kitConfig }) => kitConfig))
    throw new UsageError('No app here has an api-kit.config file. Run "api-kit init" to write one.');
  const named = all.filter(({ name }) => name !== undefined && positionals.slice(1).includes(name));
  const apps: SyncedApp[] = [];
  for (const app of named.length > 0 ? named : all)
    if (app.kitConfig) apps.push({ project: await projectOfConfig(app.kitConfig), app });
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

/** Writes the apps' files, calls `start`, and then writes them and restarts the apps after each change to a schema. */
function watchApps(apps: readonly SyncedApp[], start: () => Promise<void>): Promise<never> {
  const foldersOf = ({ project }: SyncedApp): string[] => [
    ...project.folders,
    ...Object.values(project.options.schemaRoots ?? {}),
  ];
  // Embedded schemas are a source file, so any change to them restarts the app by itself.
  const steps = apps.map((synced) =>
    synced.project.embed.out
      ? undefined
      : { copy: schemaCopies(synced.app, foldersOf(synced)), restart: restartStamp(synced.app.sourceRoot) },
  );
  let hasStarted = false;
  return watchSchemas(apps.flatMap(foldersOf), async () => {
    for (const [index, { project }] of apps.entries()) {
      if ((await writeGeneratedFiles(project)) !== 0 || !hasStarted) continue;
      try {
        steps[index]?.copy();
      } finally {
        steps[index]?.restart();
      }
    }
    if (hasStarted) return;
    // Nest starts even on broken schemas, so that the next save can mend them.
    hasStarted = true;
    await start();
  });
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

  if (nest && watches && apps.length > 0) return watchApps(apps, () => startNest(nest, nestArgs));
  let code = 0;
  for (const { project } of apps) code = Math.max(code, await writeGeneratedFiles(project));
  if (code !== 0 || !nest) return code;
  await startNest(nest, nestArgs);
  return Number(process.exitCode ?? 0);
}
