import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { optionsCheck } from '../../module/api-kit.options.js';
import { isFile } from '../../schema/sources/folders.js';
import { isList, isObject } from '../../schema/json.js';
import { readSource } from '../../schema/sources/parse-source.js';
import { describeFault } from '../../schema/schema-fault.js';
import {
  aBoolean,
  aString,
  fields,
  listOf,
  oneOf,
  type OptionCheck,
  recordOf,
} from '../../options/option-checks.js';
import type { SchemaValidatorOptions } from '../../validation/validation.options.js';
import { shownPath } from '../fault-report.js';
import { UsageError } from '../usage-error.js';
import { FILE_KINDS, type FileKind } from './file-kind.js';

/** A change that `api-kit diff` lets pass. It names an operation, a message or both. */
export interface AcceptedBreak {
  /** Such as `POST /books`. */
  operation?: string;
  /** A part of the change's message. */
  message?: string;
  reason: string;
}

/** The module's options, in which `filters` and `formats` may be lists of names, and the command's own. */
export interface Config extends Omit<SchemaValidatorOptions, 'filters' | 'formats'> {
  filters?: SchemaValidatorOptions['filters'] | string[];
  formats?: SchemaValidatorOptions['formats'] | string[];
  kinds?: Record<string, FileKind>;
  types?: { out?: string; groups?: string[][]; responseGroups?: string[]; bind?: boolean };
  embed?: { out?: string };
  diff?: { accept?: AcceptedBreak[] };
}

const DEFAULT_NAMES = ['json', 'js', 'mjs', 'cjs'].map((extension) => `api-kit.config.${extension}`);

const anAcceptedBreak: OptionCheck = (value, path) => [
  ...fields({ operation: aString, message: aString, reason: aString }, ['reason'])(value, path),
  ...(isObject(value) && value.operation === undefined && value.message === undefined
    ? [`"${path}" must have an "operation", a "message" or both.`]
    : []),
];

const ownCheck = fields({
  filters: listOf(aString),
  formats: listOf(aString),
  kinds: recordOf(oneOf(...FILE_KINDS)),
  types: fields({
    out: aString,
    groups: listOf(listOf(aString)),
    responseGroups: listOf(aString),
    bind: aBoolean,
  }),
  embed: fields({ out: aString }),
  diff: fields({ accept: listOf(anAcceptedBreak) }),
});

function problemsOf(config: unknown): string[] {
  if (!isObject(config)) return optionsCheck(config, '');
  const { kinds, types, embed, diff, ...options } = config;
  const own: Record<string, unknown> = { kinds, types, embed, diff };
  for (const key of ['filters', 'formats'])
    if (isList(options[key])) [own[key], options[key]] = [options[key], undefined];
  // `statusMap` is not checked: the module takes any iterable there, and the command has no use for it.
  return [...optionsCheck({ ...options, statusMap: undefined }, ''), ...ownCheck(own, '')];
}

function readData(file: string): unknown {
  const { value, faults } = readSource({ uri: '', name: file, file });
  if (faults.length > 0) throw new UsageError(faults.map(describeFault).join('\n'));
  return value;
}

async function readModule(file: string): Promise<unknown> {
  try {
    let exported: unknown = await import(pathToFileURL(file).href);
    // TypeScript's CommonJS output puts its exports one `default` further down.
    for (let depth = 0; depth < 2 && isObject(exported); depth++)
      exported = exported.apiKitOptions ?? exported.default ?? exported;
    // A JS config without `filters` means that the app has no filters; a JSON config without them leaves that open.
    return isObject(exported) ? { ...exported, filters: exported.filters ?? {} } : exported;
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    const remedy = /\.[cm]?ts$/.test(file) ? '\nName the compiled JavaScript file instead.' : '';
    throw new UsageError(`${shownPath(file)} could not be loaded: ${reason}${remedy}`);
  }
}

/** Reads the named config file, or else the one in the working directory if there is one. */
export async function readConfig(named: string | undefined): Promise<{ config: Config; file?: string }> {
  const [found, second] = named === undefined ? DEFAULT_NAMES.filter(isFile) : [named];
  if (found === undefined) return { config: {} };
  if (second) throw new UsageError(`There are both ${found} and ${second}. Choose one with --config.`);
  if (!isFile(found)) throw new UsageError(`The config file ${found} does not exist.`);
  const file = resolve(found);
  const isModule = /\.[cm]?[jt]s$/.test(file);
  const config = isModule ? await readModule(file) : readData(file);
  const problems = problemsOf(config);
  if (problems.length === 0) return { config: config as Config, file };
  const hint = isModule ? '\nThe options must be its default export, or the export "apiKitOptions".' : '';
  throw new UsageError(`Invalid options in ${found}:\n- ${problems.join('\n- ')}${hint}`);
}
