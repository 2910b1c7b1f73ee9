import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OpenApiContract } from 'nestjs-api-kit/testing';
import { onTestFinished } from 'vitest';

export const petsFile = join(import.meta.dirname, 'fixtures/split/api/openapi.yaml');

export const load = (document, options = {}) =>
  OpenApiContract.load(document, { coverageDir: false, ...options });

export const documentOf = (paths, rest = {}) => ({
  openapi: '3.1.0',
  info: { title: 'Test', version: '1' },
  paths,
  ...rest,
});

export const json = (schema, type = 'application/json') => ({ content: { [type]: { schema } } });

/** The violations of a result, one line each. */
export const lines = ({ errors }) => errors.map(({ pointer, message }) => `${pointer} ${message}`.trim());

/** A folder with some files, removed when the test ends. */
export function tempFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'contract-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries<string>(files)) writeFileSync(join(folder, name), text);
  return folder;
}
