import { randomUUID } from 'node:crypto';
import pg from 'pg';

const server = process.env.TEST_DATABASE_URL;
if (!server && process.env.CI)
  throw new Error('TEST_DATABASE_URL is not set, and CI must run the PostgreSQL tests.');
if (!server)
  console.warn('Skipped: the PostgreSQL tests. Set TEST_DATABASE_URL to a scratch server to run them.');

export const hasPostgres = Boolean(server);

async function run(sql) {
  const client = new pg.Client(server);
  await client.connect();
  await client.query(sql).finally(() => client.end());
}

/** Makes an empty database on the scratch server. */
export async function createDatabase() {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await run(`CREATE DATABASE ${name}`);
  return {
    url: Object.assign(new URL(server), { pathname: name }).href,
    drop: () => run(`DROP DATABASE ${name} WITH (FORCE)`),
  };
}
