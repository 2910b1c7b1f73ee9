import { readFileSync } from 'node:fs';
import { isList, isObject, type JsonObject } from '../../schema/json.js';
import { type ContractCoverage, coverageOf, type Tally } from './contract-coverage.js';
import { coverageFilesIn } from './coverage-folder.js';

// A file is JSON Lines: a heading with everything documented, then a line for each status when it is first seen.
// Lines are appended at once, because no hook runs at the end of a worker in every test runner.
const VERSION = 1;

export function headingLine(name: string, tally: Tally): string {
  const operations = Object.fromEntries(
    [...tally].map(([operation, statuses]) => [operation, [...statuses.keys()]]),
  );
  return `${JSON.stringify({ version: VERSION, name, operations })}\n`;
}

export function seenLine(operation: string, status: string): string {
  return `${JSON.stringify({ operation, status })}\n`;
}

function parseLine(line: string): JsonObject {
  try {
    const value: unknown = JSON.parse(line);
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
}

function mergeFile(file: string, tallies: Map<string, Tally>): void {
  const damaged = (line: number): Error =>
    new Error(`${file}:${line} is damaged. Run "api-kit coverage --clear" and the tests again.`);
  // Text after the last line break is an unfinished line from a worker that was killed, and is skipped.
  const [heading, ...seen] = readFileSync(file, 'utf8').split('\n').slice(0, -1).map(parseLine);
  if (!heading) return;
  const { version, name, operations } = heading;
  if (typeof version === 'number' && version > VERSION)
    throw new Error(
      `${file} has format version ${version}, and this release reads up to ${VERSION}. Update nestjs-api-kit.`,
    );
  if (version !== VERSION || typeof name !== 'string' || !isObject(operations)) throw damaged(1);

  const tally = tallies.get(name) ?? (new Map() as Tally);
  tallies.set(name, tally);
  for (const [operation, statuses] of Object.entries(operations)) {
    if (!isList(statuses)) throw damaged(1);
    const unseen = statuses.map((status) => [String(status), false] as const);
    tally.set(operation, new Map([...unseen, ...(tally.get(operation) ?? [])]));
  }
  for (const [i, { operation, status }] of seen.entries()) {
    const statuses = tally.get(operation as string);
    if (!statuses?.has(status as string)) throw damaged(i + 2);
    statuses.set(status as string, true);
  }
}

/** Merges the files in some folders into one coverage per document, sorted by name. */
export function readCoverage(folders: readonly string[]): ContractCoverage[] {
  const tallies = new Map<string, Tally>();
  for (const file of folders.flatMap((folder) => coverageFilesIn(folder))) mergeFile(file, tallies);
  return [...tallies.keys()].sort().map((name) => coverageOf(name, tallies.get(name)!));
}
