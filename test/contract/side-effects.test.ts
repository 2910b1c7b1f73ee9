import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, it, onTestFinished, vi } from 'vitest';
import { refusalOf } from '../support/validator.js';
import { documentOf, json, load, petsFile, tempFolder } from '../testing/documents.js';

it('fetches no schema and no document, though a server has it', async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end('{}')).listen(0, '127.0.0.1');
  server.on('connection', () => connections++);
  onTestFinished(() => void (server.close(), server.closeAllConnections()));
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}/a.json`;
  const answering = (response) => documentOf({ '/a': { get: { responses: { 200: response } } } });

  for (const schema of [{ $ref: url }, { $id: url, $ref: 'b.json' }])
    expect(await refusalOf(schema)).toContain('was not found');
  for (const document of [url, answering({ $ref: url }), answering(json({ $ref: url }))])
    await expect(load(document)).rejects.toThrow(url);
  expect(connections).toBe(0);
  await (await fetch(url)).text();
  expect(connections).toBe(1);
});

it('writes no coverage file with coverageDir: false, though the environment names a folder', async () => {
  const folder = tempFolder();
  vi.stubEnv('API_KIT_COVERAGE_DIR', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const exchange = { method: 'DELETE', path: '/pets/1', status: 204 };
  (await load(petsFile, { coverageDir: false })).validateResponse(exchange);
  expect(readdirSync(folder)).toEqual([]);
  (await load(petsFile, { coverageDir: undefined })).validateResponse(exchange);
  expect(readdirSync(folder)).toContainEqual(expect.stringMatching(/\.jsonl$/));
});
