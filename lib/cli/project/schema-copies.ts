// Nest's watcher copies an asset at the first sign of a change and ignores the next 50 ms. An editor that empties a file
// and then writes it can so leave an empty copy, on which the app does not start.
import { copyFileSync, existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isFile, listSchemaFiles, pathInside } from '../../schema/sources/folders.js';
import { UsageError } from '../usage-error.js';
import type { NestApp } from './nest-project.js';
import { readTsconfig } from './typescript.js';

/** Where the Nest CLI builds to. That is `dist` unless the tsconfig can be read and names another folder. */
function outDirOf(tsconfig: string): string {
  try {
    return readTsconfig(tsconfig)?.options.outDir ?? 'dist';
  } catch (cause) {
    if (cause instanceof UsageError) return 'dist';
    throw cause;
  }
}

/** Gives a function that makes the build's copies of these schema folders equal to their sources. */
export function schemaCopies({ tsconfig, sourceRoot }: NestApp, folders: readonly string[]): () => void {
  const inside = folders.flatMap((folder) => pathInside(resolve(sourceRoot), resolve(folder)) ?? []);
  let outDir: string | undefined;
  const holds = (outer: string, path: string): boolean =>
    existsSync(outer) && pathInside(realpathSync(outer), realpathSync(path)) !== undefined;
  // With no such folder, the build has not run yet or does not copy these schemas. One among the sources is the user's.
  const isBuildCopy = (copy: string, built: string): boolean =>
    existsSync(copy) &&
    holds(built, copy) &&
    !holds(built, sourceRoot) &&
    ![sourceRoot, ...folders].some((source) => holds(source, copy));
  return () => {
    for (const folder of inside) {
      outDir ??= outDirOf(tsconfig);
      if (!isBuildCopy(join(outDir, folder), outDir)) continue;
      for (const file of listSchemaFiles(join(sourceRoot, folder))) {
        const copy = join(outDir, pathInside(sourceRoot, file)!);
        if (isFile(copy) && readFileSync(copy).equals(readFileSync(file))) continue;
        mkdirSync(dirname(copy), { recursive: true });
        copyFileSync(file, copy);
      }
    }
  };
}
