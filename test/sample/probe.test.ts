import { createRequire } from 'node:module';
import { join } from 'node:path';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { OpenApiContract, probe } from 'nestjs-api-kit/testing';
import { folderWith } from '../support/files.js';
import { createDatabase, hasPostgres } from '../support/postgres.js';
import { root } from '../support/server-process.js';

/** Loads as the built sample does, so that it and this test share one copy of the kit. */
const built = createRequire(join(root, 'sample/dist/main.js'));

async function probeBookshop(Adapter, databaseUrl = '') {
  vi.stubEnv('DATABASE_URL', databaseUrl);
  vi.stubEnv('SQLITE_FILE', join(folderWith({}), 'bookshop.sqlite'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const app = await NestFactory.create(built('./app.module.js').AppModule, new Adapter(), {
    logger: false,
    abortOnError: false,
  });
  try {
    const document = built('nestjs-api-kit').ApiKitSwagger.createDocument(
      app,
      built('./openapi.js').openApiConfig,
    );
    const contract = await OpenApiContract.load(document, { coverageDir: false });
    const report = await probe(contract, { app, headers: { 'X-Api-Key': 'demo-key' }, seed: 1 });
    expect(report, String(report)).toMatchObject({ failures: [], skipped: [] });
    expect(contract.coverage().operations.percent).toBe(100);
    console.log(String(report));
  } finally {
    await app.close();
  }
}

describe.each([
  ['Express', ExpressAdapter],
  ['Fastify', FastifyAdapter],
])('the bookshop on %s', (_, Adapter) => {
  it('passes the probe on SQLite', () => probeBookshop(Adapter));

  it.skipIf(!hasPostgres)('passes the probe on PostgreSQL', async () => {
    const database = await createDatabase();
    await probeBookshop(Adapter, database.url).finally(database.drop);
  });
});
