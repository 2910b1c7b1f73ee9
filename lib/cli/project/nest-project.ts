import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { isObject } from '../../schema/json.js';
import { valueAt } from '../../schema/json-pointer.js';
import { isFile } from '../../schema/sources/folders.js';
import { UsageError } from '../usage-error.js';

/** One application of a Nest project. Its paths count from the working directory. */
export interface NestApp {
  /** Its key in a monorepo's `projects`. A project of one app has none. */
  readonly name: string | undefined;
  readonly root: string;
  readonly sourceRoot: string;
  readonly entryFile: string;
  readonly tsconfig: string;
  readonly builder: string;
  /** The app's `api-kit.config.*`, if it has one. */
  readonly kitConfig: string | undefined;
}

/** The settings of the Nest CLI in the working directory. */
export function findNestConfig(): string | undefined {
  return ['nest-cli.json', '.nest-cli.json'].find(isFile);
}

/** Reads a JSON file that holds an object, as `package.json` and `nest-cli.json` do. */
export function readJsonObject(file: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new UsageError(`${file} is not valid JSON: ${cause.message}`);
  }
  if (isObject(value)) return value;
  throw new UsageError(`${file} must hold an object.`);
}

/** The path of a module as the project in the working directory finds it; `undefined` if it is not installed. */
export function findInProject(name: string): string | undefined {
  try {
    return createRequire(resolve('package.json')).resolve(name);
  } catch {
    return undefined;
  }
}

/** The applications that the Nest CLI's settings describe, with its defaults. Libraries are left out. */
export function readNestApps(file = findNestConfig()): NestApp[] {
  const config = file ? readJsonObject(file) : {};
  const appOf = (name: string | undefined, own: unknown): NestApp => {
    const setting = (...path: string[]): unknown => valueAt(own, path) ?? valueAt(config, path);
    const text = (...path: string[]): string | undefined => {
      const value = setting(...path);
      return typeof value === 'string' ? value : undefined;
    };
    const root = name === undefined ? '.' : (text('root') ?? '.');
    const builder = text('compilerOptions', 'builder') ?? text('compilerOptions', 'builder', 'type') ?? 'tsc';
    return {
      name,
      root,
      sourceRoot: text('sourceRoot') ?? 'src',
      entryFile: text('entryFile') ?? 'main',
      tsconfig:
        text('compilerOptions', 'tsConfigPath') ??
        text('compilerOptions', 'builder', 'options', 'configPath') ??
        (isFile('tsconfig.build.json') ? 'tsconfig.build.json' : 'tsconfig.json'),
      builder: setting('compilerOptions', 'webpack') === true ? 'webpack' : builder,
      kitConfig: ['json', 'js', 'mjs', 'cjs'].map((end) => join(root, `api-kit.config.${end}`)).find(isFile),
    };
  };
  const apps = Object.entries(isObject(config.projects) ? config.projects : {})
    .filter(([, project]) => valueAt(project, ['type']) !== 'library')
    .map(([name, project]) => appOf(name, project));
  // `nest generate library` adds `projects` and leaves the app at the top.
  return apps.length > 0 ? apps : [appOf(undefined, config)];
}
