import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type LoadedDocument, loadDocument } from '../../contract/loaded-document.js';
import { isFile } from '../../schema/sources/folders.js';
import { UsageError } from '../usage-error.js';
import { copyFromRevision } from './revision.js';

async function load(file: string, reworded = (text: string): string => text): Promise<LoadedDocument> {
  try {
    const document = await loadDocument(resolve(file), { tolerant: true });
    return { ...document, warnings: document.warnings.map(reworded) };
  } catch (cause) {
    // The reader refuses a document with a plain `Error`. Any other class is a bug, and keeps its stack.
    if (!(cause instanceof Error) || cause.name !== 'Error') throw cause;
    throw new UsageError(reworded(cause.message), { cause });
  }
}

/** Loads the document that an argument names: a file, or `<git revision>:<file>`. */
export async function loadNamedDocument(name: string): Promise<LoadedDocument> {
  if (isFile(name)) return load(name);
  if (existsSync(name)) throw new UsageError(`${name} is not a file. Name the OpenAPI document.`);
  if (/^https?:\/\//i.test(name))
    throw new UsageError(`Nothing is fetched from the network. Save ${name} as a file.`);
  // A colon in braces belongs to the revision, as in `main@{2026-01-01 12:00}`.
  const [, revision, path] = /^((?:\{[^{}]*\}|[^:{])+):(.+)$/s.exec(name) ?? [];
  if (!revision || !path || /^[a-z]:\\/i.test(name)) throw new UsageError(`The file ${name} does not exist.`);
  const folder = mkdtempSync(join(tmpdir(), 'api-kit-diff-'));
  try {
    const { file, top } = copyFromRevision(revision, path, folder);
    const named = (): string => `${revision}:`;
    return await load(file, (text) =>
      text.replaceAll(`${pathToFileURL(top).href}/`, named).replaceAll(top + sep, named),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
