import { readFileSync } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import { isFile } from './folders.js';

const BUILD_FOLDERS = new Set(['dist', 'build', 'out']);

/** Where a build may have copied a file from: `dist/a/b.json` from `src/a/b.json`, `a/src/b.json` or `a/b.json`. */
function possibleOriginals(file: string): string[] {
  const names = file.split(sep);
  return names.flatMap((name, at) => {
    if (!BUILD_FOLDERS.has(name)) return [];
    const project = names.slice(0, at);
    const inside = names.slice(at + 1);
    const withSrc = inside.map((_, depth) => inside.toSpliced(depth, 0, 'src'));
    return [...withSrc, inside].map((path) => [...project, ...path].join(sep));
  });
}

/**
 * The file to name in a fault. An edit to a copy in `dist` is lost with the next build, so this is its source, if that
 * is there and has the same bytes. Otherwise the fault's line and column hold only for the copy.
 */
export function originalFile(file: string): string {
  // The path of an embedded schema is relative, and names the source already.
  if (!isAbsolute(file)) return file;
  const isSame = (other: string): boolean => {
    try {
      return isFile(other) && readFileSync(other).equals(readFileSync(file));
    } catch {
      return false;
    }
  };
  return possibleOriginals(file).find(isSame) ?? file;
}
