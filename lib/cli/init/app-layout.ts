import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type TS from 'typescript';
import { valueAt } from '../../schema/json-pointer.js';
import { isFile, isVisible, listSchemaFiles, pathInside } from '../../schema/sources/folders.js';
import { EMBED_HEADER } from '../embed/embed-module.js';
import { shownPath } from '../fault-report.js';
import { generatedFiles, projectOfConfig } from '../project/generated-files.js';
import type { NestApp } from '../project/nest-project.js';
import { readTsconfig } from '../project/typescript.js';
import { GENERATED_HEADER } from '../types/output-file.js';
import { UsageError } from '../usage-error.js';
import type { Changes } from './changes.js';
import { callsOf, parse } from './syntax.js';

/** Where the kit's files of one app are or will be, and what the app has already. */
export interface AppLayout {
  readonly app: NestApp;
  readonly isEsm: boolean;
  readonly configFile: string;
  /** The absolute path of the schema folder. */
  readonly folder: string;
  readonly typesFile: string | undefined;
  /** Set where the schemas reach the built app as a module. */
  readonly embedFile: string | undefined;
  /** Whether they reach it as `assets` of the Nest CLI. With neither, the app finds them in a way of its own. */
  readonly usesAssets: boolean;
  readonly generated: readonly string[];
  /** The app's own calls of `ApiKitModule.forRoot`, and of a Swagger set-up. */
  readonly kitModuleCall: TS.CallExpression | undefined;
  readonly swaggerCall: TS.CallExpression | undefined;
}

function sourceFilesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return isVisible(entry.name) ? sourceFilesIn(path) : [];
    return /(?<![.-](spec|test))\.[cm]?ts$/.test(entry.name) && isFile(path) ? [path] : [];
  });
}

/** The first call of one of these methods in the files. One in a comment does not count. */
function findCall(files: readonly string[], ...callees: string[]): TS.CallExpression | undefined {
  const classes = callees.map((callee) => callee.split('.')[0]!);
  return files.flatMap((file) => {
    const text = readFileSync(file, 'utf8');
    return classes.some((name) => text.includes(name)) ? callsOf(parse(file, text), ...callees) : [];
  })[0];
}

/** Whether the app is built into one file, by its settings or by a flag in a script. */
function isBundled({ name, builder }: NestApp, manifest: object): boolean {
  const build = String(valueAt(manifest, ['scripts', 'build']));
  return name !== undefined || /webpack|rspack/.test(`${builder} ${build}`);
}

/** Whether the source folder becomes the top of `dist`. Only then do assets land beside the compiled modules. */
function compilesSourceRootAlone({ tsconfig, sourceRoot }: NestApp): boolean {
  const parsed = readTsconfig(tsconfig);
  if (!parsed) return false;
  if (parsed.options.rootDir) return resolve(parsed.options.rootDir) === resolve(sourceRoot);
  return parsed.fileNames.every((file) => file.endsWith('.d.ts') || pathInside(sourceRoot, file));
}

export const hasSchemas = (folder: string): boolean =>
  existsSync(folder) && statSync(folder).isDirectory() && listSchemaFiles(folder).length > 0;

/** A name for a generated file that takes none of the user's own. */
function freeFile(sourceRoot: string, subject: string, header: string): string {
  const names = ['api', 'api-kit'].map((start) => resolve(sourceRoot, `${start}.${subject}.ts`));
  const isFree = (file: string): boolean =>
    !existsSync(file) || (isFile(file) && readFileSync(file, 'utf8').includes(header));
  const free = names.find(isFree);
  if (free) return free;
  throw new UsageError(`${names.map(shownPath).join(' and ')} are taken. Name another file in a config.`);
}

/** Decides how an app is set up. Gives `undefined`, and says why, for an app that init must leave alone. */
export async function readLayout(
  app: NestApp,
  manifest: Record<string, unknown>,
  changes: Changes,
): Promise<AppLayout | undefined> {
  const { root, sourceRoot, entryFile, kitConfig } = app;
  const entry = join(sourceRoot, `${entryFile}.ts`);
  if (!isFile(entry)) throw new UsageError(`There is no ${entry}. Init sets up apps in TypeScript.`);
  const withoutHttp = findCall(
    [entry],
    'NestFactory.createMicroservice',
    'NestFactory.createApplicationContext',
  );
  if (withoutHttp && !findCall([entry], 'NestFactory.create')) {
    console.log(`Skipped ${entry}, which serves no HTTP.`);
    return undefined;
  }
  // A library of the project may hold the set-up of all its apps.
  const files = [sourceRoot, ...(existsSync('libs') ? ['libs'] : [])].flatMap(sourceFilesIn);
  const kitModuleCall = findCall(files, 'ApiKitModule.forRoot', 'ApiKitModule.forRootAsync');
  const swaggerCall = findCall(files, 'ApiKitSwagger.setup', 'SwaggerModule.setup');
  const found = { app, isEsm: manifest.type === 'module', kitModuleCall, swaggerCall };
  const fitsAssets = (folder: string): boolean =>
    !isBundled(app, manifest) && Boolean(pathInside(sourceRoot, folder)) && compilesSourceRootAlone(app);

  if (kitConfig) {
    const project = await projectOfConfig(kitConfig);
    const [folder, ...others] = project.folders as [string, ...string[]];
    if (!project.types.out || !valueAt(project.types, ['bind']))
      changes.leave(`In ${kitConfig}, give "types" an "out" file and "bind": true.`);
    return {
      ...found,
      configFile: kitConfig,
      folder,
      typesFile: project.types.out,
      embedFile: project.embed.out,
      usesAssets: !project.embed.out && others.length === 0 && fitsAssets(folder),
      generated: generatedFiles(project).map(shownPath),
    };
  }

  const configFile = join(root, 'api-kit.config.json');
  const usual = [resolve(sourceRoot, 'schemas'), resolve(root, 'schemas')];
  if (kitModuleCall && !usual.some(hasSchemas)) {
    changes.leave(`Write ${configFile} with the "schemasPath" that the app uses, and run init again.`);
    return undefined;
  }
  const folder = usual.find(hasSchemas) ?? usual[0]!;
  const usesAssets = fitsAssets(folder);
  // An app that reads its schemas today goes on doing so, unless a bundle has left them behind.
  const embeds = !usesAssets && (!kitModuleCall || isBundled(app, manifest));
  const typesFile = freeFile(sourceRoot, 'types', GENERATED_HEADER);
  const embedFile = embeds ? freeFile(sourceRoot, 'schemas', EMBED_HEADER) : undefined;
  const generated = [typesFile, embedFile ?? []].flat().map(shownPath);
  return { ...found, configFile, folder, typesFile, embedFile, usesAssets, generated };
}
