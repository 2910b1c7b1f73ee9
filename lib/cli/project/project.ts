import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isList } from '../../schema/json.js';
import { withoutEmbedded } from '../../schema/sources/embedded-format.js';
import { isClass } from '../../validation/filters/injector.js';
import { oneOf, type OptionCheck } from '../../options/option-checks.js';
import type { FormatDefinition, SchemaValidatorOptions } from '../../validation/validation.options.js';
import { validatorOptionChecks } from '../../validation/validator-option-checks.js';
import { shownPath } from '../fault-report.js';
import { type CommandLine, type Flag, splitNames } from '../flags.js';
import { UsageError } from '../usage-error.js';
import { type Config, readConfig } from './config-file.js';
import { FILE_KINDS, type FileKind } from './file-kind.js';

/** The flags of every command that reads schema files. */
export const PROJECT_FLAGS = {
  config: { value: '<file>', help: 'A JSON file or a JS module (default: api-kit.config.*)' },
  domain: { value: '<url>', help: 'The base URL that stands for the folder in $id and $ref' },
  root: { value: '<url>=<folder>', repeats: true, help: 'A further URL prefix and its folder' },
  draft: { value: '<draft>', help: 'For files with no $schema: 2020-12 (default), 2019-09, 07 or 04' },
  filters: { value: '<a,b>', repeats: true, help: "The names of the app's filters" },
  formats: { value: '<a,b>', repeats: true, help: "The names of the app's own formats" },
  kind: { value: '<file>=<kind>', repeats: true, help: `What a file is: ${FILE_KINDS.join(', ')}` },
} satisfies Record<string, Flag>;

/** What the flags and the config file say together. All paths are absolute. */
export interface Project {
  readonly folders: readonly string[];
  readonly options: Omit<SchemaValidatorOptions, 'filters'>;
  /** `undefined` where nothing says which filters the app has. */
  readonly filters: readonly string[] | undefined;
  /** The kinds that the user gave, by a file's path inside its schema folder. */
  readonly kinds: ReadonlyMap<string, FileKind>;
  readonly types: NonNullable<Config['types']>;
  readonly embed: NonNullable<Config['embed']>;
  readonly configFile: string | undefined;
}

function checked<T>(flag: string, value: string | undefined, check: OptionCheck): T | undefined {
  const [problem] = value === undefined ? [] : check(value, `--${flag}`);
  if (problem) throw new UsageError(problem);
  return value as T | undefined;
}

function existingFolder(path: string): string {
  const found = existsSync(path) ? statSync(path) : undefined;
  if (found?.isDirectory()) return realpathSync(path);
  throw new UsageError(
    found
      ? `${shownPath(path)} is a file. Name the folder that references count from.`
      : `The folder ${shownPath(path)} does not exist. Name the folder of the schema files.`,
  );
}

/** The formats for the command. A class may need the app's injector, so it passes every value, as a bare name does. */
function usableFormats(given: Config['formats'] = {}, named: string[]): Record<string, FormatDefinition> {
  const defined = isList(given) ? [] : Object.entries(given);
  const names = [...named, ...(isList(given) ? given : Object.keys(given))];
  return Object.fromEntries<FormatDefinition>([
    ...names.map((name) => [name, () => true] as const),
    ...defined.filter(([, format]) => !isClass(format)),
  ]);
}

/** Folders and single flags replace what the config says; repeatable flags add to it. */
export async function readProject(line: CommandLine<string>): Promise<Project> {
  const values = (flag: keyof typeof PROJECT_FLAGS): readonly string[] => line.flags.get(flag) ?? [];
  const pairs = (flag: 'root' | 'kind'): [string, string][] =>
    values(flag).map((pair) => {
      const [, key, value] = /^([^=]+)=(.+)$/.exec(pair) ?? [];
      if (key && value) return [key, value];
      throw new UsageError(`--${flag} must be ${PROJECT_FLAGS[flag].value}, but is "${pair}".`);
    });
  const { config, file } = await readConfig(values('config')[0]);
  const { filters, formats, kinds, types, embed, diff: _diff, ...options } = config;
  const base = file ? dirname(file) : '.';
  // A folder is relative to the config file; failing that, to the working directory, as in an app's own options.
  const configured = (folder: string): string =>
    !existsSync(resolve(base, folder)) && existsSync(folder) ? resolve(folder) : resolve(base, folder);

  const { schemaDomain: aUrl, defaultDraft: aDraft } = validatorOptionChecks;
  const folders = (
    line.positionals.length > 0
      ? line.positionals.map((folder) => resolve(folder))
      : [options.schemasPath ?? 'schemas'].flat().map(configured)
  ).map(existingFolder);
  const roots = [
    ...Object.entries(options.schemaRoots ?? {}).map(([url, folder]) => [url, configured(folder)] as const),
    ...pairs('root').map(([url, folder]) => [checked<string>('root', url, aUrl!)!, resolve(folder)] as const),
  ];
  const namedKinds = pairs('kind').map(
    ([name, kind]) => [name, checked<FileKind>('kind', kind, oneOf(...FILE_KINDS))!] as const,
  );
  const filterNames = isList(filters) ? filters : Object.keys(filters ?? {});
  return {
    folders,
    options: {
      ...options,
      // The app's own options may hold an earlier run of `api-kit embed`, which must not hide the files.
      schemas: withoutEmbedded(options.schemas),
      schemasPath: folders,
      schemaDomain: checked<string>('domain', values('domain')[0], aUrl!) ?? options.schemaDomain,
      schemaRoots: Object.fromEntries(roots.map(([url, folder]) => [url, existingFolder(folder)])),
      defaultDraft:
        checked<Config['defaultDraft']>('draft', values('draft')[0], aDraft!) ?? options.defaultDraft,
      formats: usableFormats(formats, values('formats').flatMap(splitNames)),
    },
    filters:
      filters || line.flags.has('filters')
        ? [...filterNames, ...values('filters').flatMap(splitNames)]
        : undefined,
    kinds: new Map([...Object.entries(kinds ?? {}), ...namedKinds]),
    types: { ...types, out: types?.out && resolve(base, types.out) },
    embed: { out: embed?.out && resolve(base, embed.out) },
    configFile: file && realpathSync(file),
  };
}
