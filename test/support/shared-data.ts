import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** The path of outside test data in ../shared, or `undefined` where it is absent. In CI, absence is an error. */
export function sharedData(name) {
  const path = join(import.meta.dirname, '../../../shared', name);
  if (existsSync(path)) return path;
  if (process.env.CI)
    throw new Error(`../shared/${name} is missing, and CI must run the tests that read it.`);
  console.warn(`Skipped: the tests that read ../shared/${name}, which is absent.`);
  return undefined;
}
