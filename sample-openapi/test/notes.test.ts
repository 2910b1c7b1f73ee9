import { join } from 'node:path';
import { OpenApiContract, toMatchContract } from 'nestjs-api-kit/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { MAIN, node } from '../../test/cli/workspace.js';
import { expectValid } from '../../test/support/openapi.js';
import { startProcess } from '../../test/support/server-process.js';

expect.extend({ toMatchContract });
const folder = join(import.meta.dirname, '..');

describe.each([
  ['Express', 'dist/main.js'],
  ['Fastify', 'test/on-fastify.cjs'],
])('the notes on %s', (_, main) => {
  let server;
  beforeAll(async () => void (server = await startProcess([main], { cwd: folder })));
  afterAll(() => server?.close());

  it.each([
    ['the written file', async () => join(folder, 'src/schemas/openapi.yaml')],
    ['the served document', async () => expectValid(await (await fetch(`${server.url}/docs-json`)).json())],
  ])('keep to %s in every operation and status', async (_, document) => {
    const contract = await OpenApiContract.load(await document(), { coverageDir: false });
    async function send(method, local, body?) {
      const path = `/api/notes${local}`;
      const isForm = body instanceof URLSearchParams;
      const headers = body
        ? { 'content-type': isForm ? 'application/x-www-form-urlencoded' : 'application/json' }
        : {};
      const response = await fetch(server.url + path, {
        method,
        headers,
        body: isForm ? body : JSON.stringify(body),
      });
      await expect(response).toMatchContract(contract, { method });
      expect(contract.validateRequest({ method, path, headers, body }).valid).toBe(response.status !== 422);
      return response.status === 200 || response.status === 201 ? response.json() : response.status;
    }

    const fern = await send('POST', '', { id: 0, text: 'Water the fern' });
    expect(fern).toEqual({ id: expect.any(Number), text: 'Water the fern', tags: [] });
    const rent = await send('POST', '', new URLSearchParams({ text: 'Pay rent', tags: 'home urgent' }));
    expect(rent.tags).toEqual(['home', 'urgent']);
    expect(await send('POST', '', { text: '' })).toBe(422);
    expect(await send('GET', '?tags=urgent,home')).toEqual([rent]);
    expect(await send('GET', '?limit=1')).toEqual([fern]);
    expect(await send('GET', '?tags=home&tags=urgent')).toBe(422);
    expect(await send('GET', `/${fern.id}`)).toEqual(fern);
    for (const { id } of [fern, rent]) expect(await send('DELETE', `/${id}`)).toBe(204);
    expect(await send('GET', `/${fern.id}`)).toBe(404);
    expect(await send('DELETE', '/x')).toBe(422);
    expect(contract.coverage().statuses).toMatchObject({ covered: 8, total: 8 });
  });
});

it('has a sound file, and types that are up to date', () => {
  expect(node(folder, MAIN, 'check').stdout).toBe('Checked 1 file: 0 errors, 0 warnings.\n');
  expect(node(folder, MAIN, 'types', '--check').status).toBe(0);
});
