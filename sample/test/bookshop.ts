import { OpenApiContract, toMatchContract } from 'nestjs-api-kit/testing';

import { expect } from 'vitest';
import { createDatabase } from '../../test/support/postgres.js';
import { startSample } from '../../test/support/server-process.js';

expect.extend({ toMatchContract });

/** Starts the sample on a new database, with a client that holds it to its own document. */
export async function openBookshop(onPostgres: boolean) {
  const database = onPostgres ? await createDatabase() : undefined;
  const sample = await startSample({ DATABASE_URL: database?.url ?? '' }).catch(async (error) => {
    await database?.drop();
    throw error;
  });
  const close = () => sample.close().finally(() => database?.drop());
  const contract = await fetch(`${sample.url}/docs-json`)
    .then(async (response) => OpenApiContract.load(await response.json()))
    .catch(async (error) => {
      await close();
      throw error;
    });

  async function send(method, path, body?, extraHeaders = {}) {
    const isJson = body !== undefined && !(body instanceof FormData);
    const headers = {
      'x-api-key': 'demo-key',
      ...(isJson && { 'content-type': 'application/json' }),
      ...extraHeaders,
    };
    const raw = !isJson || Buffer.isBuffer(body);
    const request = new Request(sample.url + path, {
      method,
      headers,
      body: raw ? body : JSON.stringify(body),
    });
    const response = await fetch(request);
    await expect(response).toMatchContract(contract, { method });
    // What the server accepts, its document must allow.
    if (response.ok)
      expect(contract.validateRequest({ method, path, headers: request.headers, body }).errors).toEqual([]);

    const type = response.headers.get('content-type');
    const bytes = Buffer.from(await response.arrayBuffer());
    return {
      status: response.status,
      type,
      bytes,
      ...(type?.includes('json') && JSON.parse(bytes.toString())),
    };
  }

  return { send, contract, close };
}
