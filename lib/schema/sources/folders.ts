import { lstatSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

function stat(path: string, followsLinks = true): Stats | undefined {
  try {
    return followsLinks ? statSync(path) : lstatSync(path);
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return stat(path)?.isFile() ?? false;
}

/** Makes a function that gives the real path of a file, and `undefined` for all else. It resolves each folder once. */
export function realFilePaths(): (path: string) => string | undefined {
  const realFolders = new Map<string, string>();
  return (path) => {
    const found = stat(path, false);
    if (found?.isSymbolicLink()) return isFile(path) ? realpathSync(path) : undefined;
    if (!found?.isFile()) return undefined;
    const folder = dirname(path);
    if (!realFolders.has(folder)) realFolders.set(folder, realpathSync(folder));
    return join(realFolders.get(folder)!, basename(path));
  };
}

function entryFolder(): string | undefined {
  // Under PM2, argv names PM2's own script, and this variable names the app's.
  const entry = process.env.pm_exec_path ?? process.argv[1];
  if (!entry) return undefined;
  const found = stat(entry);
  if (!found) return dirname(entry);
  return found.isDirectory() ? entry : dirname(realpathSync(entry));
}

/** Where a configured folder is sought: the working directory, then beside the entry file. */
export function placesToLook(folder: string): string[] {
  return [...new Set([process.cwd(), entryFolder() ?? process.cwd()].map((base) => resolve(base, folder)))];
}

export function findFolder(folder: string): string | undefined {
  const found = placesToLook(folder).find((path) => stat(path)?.isDirectory());
  return found && realpathSync(found);
}

/** A relative path with no empty segment, and none that starts with a dot. */
const PLAIN_PATH = sep === '/' ? /^[^./][^/]*(?:\/[^./][^/]*)*$/ : /^[^./\\][^/\\]*(?:\\[^./\\][^/\\]*)*$/;

/** The path below a folder with forward slashes, or `undefined` when it lies outside. */
export function pathInside(folder: string, path: string): string | undefined {
  // `relative` resolves both paths anew, which a plain path below the folder does not need.
  const below = folder !== '' && path.startsWith(folder + sep) ? path.slice(folder.length + 1) : '';
  const keys = (PLAIN_PATH.test(below) ? below : relative(folder, path)).split(sep);
  return keys[0] === '..' || isAbsolute(keys.join(sep)) ? undefined : keys.join('/');
}

/** Whether a listing takes an entry of this name. Hidden entries and `node_modules` are passed over. */
export const isVisible = (name: string): boolean => !name.startsWith('.') && name !== 'node_modules';

export const isSchemaFileName = (name: string): boolean => /\.(jsonc?|ya?ml)$/i.test(name);

/** Every visible JSON and YAML file below a folder, sorted. */
export function listSchemaFiles(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => isVisible(name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return listSchemaFiles(path);
      return isSchemaFileName(entry.name) && isFile(path) ? [path] : [];
    })
    .sort();
}
