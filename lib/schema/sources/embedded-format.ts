// What `api-kit embed` puts into the `schemas` option. Apps commit the generated file, so this is a stored format:
// a change needs a new version, and every earlier version must stay readable.
import { aBoolean, aString, fields, is, listOf } from '../../options/option-checks.js';
import { isObject } from '../json.js';

export const EMBEDDED_VERSION = 1;

/** A key of `schemas` that starts like this holds an `EmbeddedFolder` instead of a schema. */
const KEY_PREFIX = 'api-kit-embed:';

export interface EmbeddedFile {
  /** The path inside its folder, with forward slashes. */
  readonly name: string;
  /** Set where a listing of the folder passes the file over, so that it is found by its path and not by an `$id`. */
  readonly unlisted?: boolean;
  /** The source text, kept so that a fault can name its line and column. */
  readonly lines: readonly string[];
}

export interface EmbeddedFolder {
  readonly version: number;
  /** Relative to the project, with forward slashes. */
  readonly path: string;
  /** For a folder of `schemasPath`: the `schemaDomain` that the command was given. */
  readonly domain?: string;
  /** For a folder of `schemaRoots`: its URL prefix. */
  readonly root?: string;
  /** A file that lies in several folders is stored with the first of them. */
  readonly files: readonly EmbeddedFile[];
}

const aUrl = is('an absolute URL', (value) => typeof value === 'string' && URL.canParse(value));
const aLine = is('a string', (value) => typeof value === 'string');
const aFile = fields({ name: aString, unlisted: aBoolean, lines: listOf(aLine) }, ['name', 'lines']);
const aFolder = fields({ version: () => [], path: aString, domain: aUrl, root: aUrl, files: listOf(aFile) }, [
  'path',
  'files',
]);

export function embeddedKey({ path, root }: EmbeddedFolder): string {
  return `${KEY_PREFIX}${root === undefined ? '' : `${root}=`}${path}`;
}

/** The entries of the `schemas` option that are schemas themselves. */
export function withoutEmbedded<T>(schemas: Record<string, T> = {}): Record<string, T> {
  return Object.fromEntries(Object.entries(schemas).filter(([key]) => !key.startsWith(KEY_PREFIX)));
}

/** The folders in the `schemas` option. Throws for one that this release cannot read. */
export function embeddedFolders(schemas: Record<string, unknown> = {}): EmbeddedFolder[] {
  return Object.entries(schemas)
    .filter(([key]) => key.startsWith(KEY_PREFIX))
    .map(([key, folder]) => {
      const version = isObject(folder) ? folder.version : undefined;
      const [problem] =
        version === EMBEDDED_VERSION
          ? aFolder(folder, '')
          : [`Their format has version ${String(version)}, and this release reads ${EMBEDDED_VERSION}.`];
      if (!problem) return folder as EmbeddedFolder;
      throw new TypeError(
        `The embedded schemas of "${key.slice(KEY_PREFIX.length)}" cannot be read. ${problem} ` +
          'Run "api-kit embed" again, with the release of nestjs-api-kit that the app uses.',
      );
    });
}
