import { execFile } from 'node:child_process';
import { copyFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { expectValid } from '../support/openapi.js';
import { root, startSample } from '../support/server-process.js';

const env = { ...process.env, REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' };
const run = (cwd, ...args) =>
  promisify(execFile)(process.execPath, args, { cwd, env }).catch((error) => {
    throw new Error(error.stdout + error.stderr);
  });
const bin = (name) => join(root, 'node_modules/.bin', name);

describe.each(['3.1', '3.0'])("the sample's document in OpenAPI %s", (version) => {
  let sample, document, folder;
  beforeAll(async () => {
    sample = await startSample({ OPENAPI_VERSION: version });
    document = await (await fetch(`${sample.url}/docs-json`)).json();
    folder = folderWith({ 'openapi.json': document });
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  });
  afterAll(() => sample?.close());

  it('is valid', async () => {
    expect((await expectValid(document)).openapi).toMatch(version);
  });

  it("draws no error from Redocly's recommended rules", async () => {
    const { totals } = JSON.parse(
      (
        await run(
          folder,
          bin('redocly'),
          'lint',
          'openapi.json',
          '--extends',
          'recommended',
          '--format',
          'json',
        )
      ).stdout,
    );
    expect(totals.errors).toBe(0);
  });

  it("types a client that compiles and performs a book's whole life cycle", async () => {
    copyFileSync(join(import.meta.dirname, 'typed-client.mts'), join(folder, 'client.mts'));
    await run(
      folder,
      bin('openapi-typescript'),
      'openapi.json',
      '--default-non-nullable=false',
      '-o',
      'api.d.mts',
    );
    await run(
      folder,
      bin('tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2023',
      '--types',
      'node',
      '--skipLibCheck',
      'client.mts',
    );
    const { stdout } = await run(folder, 'client.mjs', sample.url);
    expect(JSON.parse(stdout)).toEqual([
      'Sanditon',
      'isbn',
      1,
      'poetry',
      3,
      204,
      'image/png',
      8,
      204,
      'NOT_FOUND',
    ]);
  });
});
