import { isList, isObject } from '../../schema/json.js';
import { valueAt } from '../../schema/json-pointer.js';
import type { AppLayout } from './app-layout.js';
import type { Changes } from './changes.js';
import { pathFrom } from './kit-files.js';
import { setInJson } from './text-edits.js';

type Manifest = Record<string, unknown>;

function setValue(file: string, path: string[], value: unknown, changes: Changes): void {
  const text = setInJson(changes.read(file) ?? '{}\n', path, value);
  if (text === undefined) changes.leave(`In ${file}, set "${path.join('.')}" to ${JSON.stringify(value)}.`);
  else changes.set(file, text);
}

/** The major version that `package.json` asks for, where its range names one. */
function majorOf(manifest: Manifest, name: string): number {
  const range = valueAt(manifest, ['dependencies', name]) ?? valueAt(manifest, ['devDependencies', name]);
  return Number(/\d+/.exec(String(range))?.[0]);
}

/** Has the Nest CLI copy the schemas, and check the types where its builder would not. */
export function addBuildSettings(
  { app, folder, usesAssets }: AppLayout,
  { nestConfig, manifest }: { nestConfig: string; manifest: Manifest },
  changes: Changes,
): void {
  const config: unknown = JSON.parse(changes.read(nestConfig)?.replace(/^\uFEFF/, '') ?? '{}');
  // Beside the builder: `nest start` with no app's name reads only the settings at the top.
  const own = ['projects', app.name ?? '', 'compilerOptions'];
  const options = valueAt(config, [...own, 'builder']) ? own : ['compilerOptions'];
  const setting = (key: string): unknown =>
    valueAt(config, [...own, key]) ?? valueAt(config, ['compilerOptions', key]);

  // The folder and not a glob of its files: Nest 11 watches only what the pattern matches at the start.
  const include = pathFrom(app.sourceRoot, folder);
  const assets = setting('assets');
  const copiesSchemas = (asset: unknown): boolean =>
    String(valueAt(asset, ['include']) ?? asset).replace(/^\.\/|\/\*\*(\/\*)?$/g, '') === include;
  if (usesAssets && !(isList(assets) && assets.some(copiesSchemas))) {
    // Nest 12 would restart the app as soon as it has copied a schema, before the compiler has seen the new types.
    const asset = majorOf(manifest, '@nestjs/cli') < 12 ? include : { include, restartOnChange: false };
    setValue(nestConfig, [...options, 'assets'], [asset], changes);
  }

  if (app.builder === 'swc' && setting('typeCheck') === undefined)
    setValue(nestConfig, [...options, 'typeCheck'], true, changes);
  else if (app.builder === 'swc' && setting('typeCheck') === false)
    changes.leave(`SWC checks no types while "typeCheck" is false in ${nestConfig}. Set it to true.`);
}

/** A `nest build` or `nest start` that begins a command of the script, with its arguments. */
const NEST_COMMAND = /(?<=^|&&\s*)nest (?:build|start)\b[^&|;]*/g;

/** Puts `api-kit sync` before the Nest CLI in the scripts. */
export function addScripts(layouts: readonly AppLayout[], manifest: Manifest, changes: Changes): void {
  const scripts = isObject(manifest.scripts) ? manifest.scripts : {};
  const usesAssets = layouts.some((layout) => layout.usesAssets);
  const synced = (command: string): string => {
    const addsFlag = usesAssets && !command.includes('--watchAssets');
    return `api-kit sync ${addsFlag ? command.replace(/ (--watch|-w)(?= |$)/, '$& --watchAssets') : command}`;
  };
  const nestScripts = Object.entries(scripts).filter(
    (entry): entry is [string, string] =>
      typeof entry[1] === 'string' && /\bnest (build|start)\b/.test(entry[1]),
  );
  if (nestScripts.length === 0)
    changes.leave('No script runs the Nest CLI. Run "api-kit sync" before each build, to write the types.');
  for (const [name, script] of nestScripts.filter(([, script]) => !script.includes('api-kit sync'))) {
    const changed = script.replace(NEST_COMMAND, synced);
    if (changed !== script) setValue('package.json', ['scripts', name], changed, changes);
    else {
      const wanted = script.replace(/\bnest (build|start)\b[^&|;"']*/g, synced);
      changes.leave(`In package.json, make the script "${name}":\n    ${wanted}`);
    }
  }
  for (const [name, script] of nestScripts)
    if (/ (-b|--builder)[ =]swc\b/.test(script) && !script.includes('--type-check'))
      changes.leave(
        `SWC checks no types by itself. In package.json, add --type-check to the script "${name}".`,
      );

  // A test would otherwise check requests against the schemas of the last build.
  if (!layouts.some(({ embedFile }) => embedFile)) return;
  for (const name of ['test', 'test:e2e'].filter((name) => name in scripts)) {
    const before = scripts[`pre${name}`];
    if (before === undefined) setValue('package.json', ['scripts', `pre${name}`], 'api-kit sync', changes);
    else if (!JSON.stringify(before).includes('api-kit sync'))
      changes.leave(`In package.json, add "api-kit sync" to the script "pre${name}".`);
  }
}

/** Names the packages that the app needs at run time and does not list. Init installs nothing. */
export function askForPackages(manifest: Manifest, changes: Changes): void {
  const swagger = majorOf(manifest, '@nestjs/core') === 11 ? '@nestjs/swagger@11' : '@nestjs/swagger';
  const missing = ['nestjs-api-kit', swagger, 'class-transformer'].filter(
    (name) => valueAt(manifest, ['dependencies', name.replace(/@11$/, '')]) === undefined,
  );
  if (missing.length > 0) changes.leave(`Add to the dependencies:\n    npm install ${missing.join(' ')}`);
}
