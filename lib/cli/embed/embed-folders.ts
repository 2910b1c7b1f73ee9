import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { isList, isObject } from '../../schema/json.js';
import type { SchemaSource } from '../../schema/schema-fault.js';
import { EMBEDDED_VERSION, type EmbeddedFolder } from '../../schema/sources/embedded-format.js';
import { isSchemaFileName, isVisible, pathInside } from '../../schema/sources/folders.js';
import { sourceText } from '../../schema/sources/parse-source.js';
import { resolveUri, type SchemaSources } from '../../schema/sources/schema-sources.js';
import { EncodingError } from '../../http/text-encoding.js';
import type { Project } from '../project/project.js';

function packageAround(path: string): string | undefined {
  const parent = dirname(path);
  if (parent === path) return undefined;
  return existsSync(join(parent, 'package.json')) ? realpathSync(parent) : packageAround(parent);
}

/** The folder that paths count from. The package comes first, since it is the same wherever the command is run. */
function projectFolder(out: string, firstFolder: string): string {
  const holdsSchemas = (folder: string | undefined): boolean =>
    folder !== undefined && folder !== dirname(folder) && pathInside(folder, firstFolder) !== undefined;
  return [packageAround(out), process.cwd()].find(holdsSchemas) ?? dirname(firstFolder);
}

/** `undefined` where the way leads over the top of the file system, and so would spell out a path of this machine. */
function relativePath(from: string, folder: string): string | undefined {
  const path = relative(from, folder);
  const steps = path.split(sep);
  const turn = resolve(from, ...steps.filter((step) => step === '..'));
  return isAbsolute(path) || turn === parse(turn).root ? undefined : steps.join('/') || '.';
}

/** The JSON and YAML files below a folder, also through the links that stay inside `roots`. */
function filesThroughLinks(folder: string, roots: readonly string[], above: string[] = []): string[] {
  const real = realpathSync(folder);
  if (above.includes(real) || roots.every((root) => pathInside(root, real) === undefined)) return [];
  return readdirSync(folder)
    .filter(isVisible)
    .map((name) => join(folder, name))
    .filter((path) => existsSync(path))
    .flatMap((path) => {
      if (statSync(path).isDirectory()) return filesThroughLinks(path, roots, [...above, real]);
      return isSchemaFileName(path) ? [path] : [];
    });
}

function referencesIn(value: unknown): string[] {
  if (!isList(value) && !isObject(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    key === '$ref' && typeof inner === 'string' ? [inner.split('#')[0]!] : referencesIn(inner),
  );
}

/**
 * Every file that a route could reach. Linking the project's schemas has not read them all: a route may also name
 * a file behind a link, an OpenAPI file or one in `schemaRoots`, and those have references of their own.
 */
function reachableFiles(sources: SchemaSources, roots: readonly string[]): SchemaSource[] {
  for (const path of roots.flatMap((root) => filesThroughLinks(root, roots))) sources.beside(undefined, path);
  const found = new Set(sources.readSoFar());
  for (const from of found) {
    for (const reference of referencesIn(from.value)) {
      const target =
        sources.at(resolveUri(reference, from.uri) ?? reference) ??
        sources.beside(from, reference) ??
        sources.at(sources.uriOfName(reference));
      if (target?.file) found.add(target);
    }
  }
  return [...found];
}

/** `undefined` for a file that is not text. No schema of the project refers to it, or that would be an error. */
function linesOf(file: string): string[] | undefined {
  try {
    return sourceText(readFileSync(file)).split('\n');
  } catch (cause) {
    if (cause instanceof EncodingError) return undefined;
    throw cause;
  }
}

/** The project's folders as the module `out` stores them, in the order in which an app looks into them. */
export function embedFolders(project: Project, sources: SchemaSources, out: string): EmbeddedFolder[] {
  const { schemaDomain: domain, schemaRoots = {} } = project.options;
  const folders = [
    ...[...new Set(project.folders)].map((folder) => ({ folder, address: { domain } })),
    ...Object.entries(schemaRoots).map(([root, folder]) => ({ folder, address: { root } })),
  ];
  const roots = folders.map(({ folder }) => folder);
  const listed = new Set(sources.all());
  const files = reachableFiles(sources, roots)
    .filter(({ file }) => file !== project.configFile)
    // By name and not by path, whose separator would sort differently on Windows.
    .sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
  const top = projectFolder(out, roots[0]!);
  return folders.map(({ folder, address }, index) => ({
    version: EMBEDDED_VERSION,
    path: relativePath(top, folder) ?? `outside-${roots.indexOf(folder)}/${basename(folder)}`,
    ...address,
    files: files
      .filter(({ file }) => roots.findIndex((root) => pathInside(root, file!)) === index)
      .flatMap((source) => {
        const lines = linesOf(source.file!);
        return lines ? [{ name: source.name, ...(!listed.has(source) && { unlisted: true }), lines }] : [];
      }),
  }));
}
