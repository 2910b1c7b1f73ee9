import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runId } from './test-run.js';

/** The folder may hold the user's own files, so only files with such a name are ever read or removed. */
const FILE_NAME = /^contract-([\da-f]{12})-[\da-f-]{36}\.jsonl$/;

export function defaultCoverageDir(): string {
  return process.env.API_KIT_COVERAGE_DIR || '.api-kit-coverage';
}

/** The coverage files in a folder, except those of the run `exceptRun`. */
export function coverageFilesIn(folder: string, exceptRun?: string): string[] {
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => FILE_NAME.test(name) && FILE_NAME.exec(name)![1] !== exceptRun)
    .sort()
    .map((name) => join(folder, name));
}

export function clearCoverage(folder: string, exceptRun?: string): void {
  // `force`, as other workers are removing the same files.
  for (const file of coverageFilesIn(folder, exceptRun)) rmSync(file, { force: true });
}

/** Creates the folder, removes the files of earlier runs, and names a file that no other worker writes to. */
export function newCoverageFile(folder: string): string {
  if (mkdirSync(folder, { recursive: true }) !== undefined) writeFileSync(join(folder, '.gitignore'), '*\n');
  const run = runId();
  clearCoverage(folder, run);
  return resolve(folder, `contract-${run}-${randomUUID()}.jsonl`);
}
