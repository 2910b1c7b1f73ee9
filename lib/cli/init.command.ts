import { existsSync } from 'node:fs';
import { suggest } from '../options/nearest.js';
import { valueAt } from '../schema/json-pointer.js';
import { isFile } from '../schema/sources/folders.js';
import { describeFlags, parseFlags } from './flags.js';
import { type AppLayout, readLayout } from './init/app-layout.js';
import { addToApp } from './init/app-code.js';
import { addBuildSettings, addScripts, askForPackages } from './init/build-settings.js';
import { Changes } from './init/changes.js';
import { addKitFiles } from './init/kit-files.js';
import { projectOfConfig, writeGeneratedFiles } from './project/generated-files.js';
import { findNestConfig, type NestApp, readJsonObject, readNestApps } from './project/nest-project.js';
import { UsageError } from './usage-error.js';

const FLAGS = { 'dry-run': { help: 'Show what would change, and write nothing' } };

const HELP = `Usage: api-kit init [app...] [options]

Sets up the kit in the Nest project of the working directory: in a monorepo, in the named apps or else in all.
It changes only what it recognises, and prints what is left to do.

Options:
${describeFlags(FLAGS)}`;

function chosenApps(apps: NestApp[], chosen: readonly string[]): NestApp[] {
  const names = apps.flatMap(({ name }) => name ?? []);
  const unknown = chosen.find((name) => !names.includes(name));
  if (unknown === undefined) return apps.filter(({ name }) => chosen.length === 0 || chosen.includes(name!));
  const known = names.length > 0 ? `The apps are ${names.join(', ')}.` : 'Only a monorepo has named apps.';
  throw new UsageError(`There is no app "${unknown}". ${suggest(unknown, names, known)}`);
}

/** `api-kit init`. Gives the exit code. */
export async function initCommand(args: string[]): Promise<number> {
  const { flags, positionals } = parseFlags(args, FLAGS);
  if (flags.has('help')) {
    console.log(HELP);
    return 0;
  }
  const nestConfig = findNestConfig();
  const manifest = isFile('package.json') ? readJsonObject('package.json') : undefined;
  // `nest new --minimal` writes no nest-cli.json.
  if (!manifest || !(nestConfig ?? valueAt(manifest, ['devDependencies', '@nestjs/cli'])))
    throw new UsageError('Run this in a Nest project, in the folder of its package.json and nest-cli.json.');
  const changes = new Changes();
  const layouts: AppLayout[] = [];
  for (const app of chosenApps(readNestApps(nestConfig), positionals)) {
    const layout = await readLayout(app, manifest, changes);
    if (!layout) continue;
    layouts.push(layout);
    addKitFiles(layout, changes);
    addToApp(layout, changes);
    addBuildSettings(layout, { nestConfig: nestConfig ?? 'nest-cli.json', manifest }, changes);
  }
  if (layouts.length > 0) {
    addScripts(layouts, manifest, changes);
    askForPackages(manifest, changes);
  }

  let code = 0;
  const missingOf = ({ generated }: AppLayout): string[] => generated.filter((file) => !existsSync(file));
  const missing = layouts.flatMap(missingOf);
  if (flags.has('dry-run')) {
    changes.preview();
    for (const file of missing) console.log(`Would generate ${file}.`);
  } else {
    changes.write();
    for (const layout of layouts.filter((layout) => missingOf(layout).length > 0))
      code = Math.max(code, await writeGeneratedFiles(await projectOfConfig(layout.configFile)));
  }
  if (changes.isEmpty && missing.length === 0) console.log('Nothing to change.');
  if (changes.leftToDo.length > 0) console.log(`\nLeft for you to do:\n- ${changes.leftToDo.join('\n- ')}`);
  else if (!changes.isEmpty && !flags.has('dry-run') && code === 0)
    console.log('\nRun "npm run start:dev", and open /docs.');
  return code;
}
