import { randomUUID } from 'node:crypto';
import { createConnection } from 'mysql2/promise';

const server = process.env.TEST_MYSQL_URL;
if (!server && process.env.CI) throw new Error('TEST_MYSQL_URL is not set, and CI must run the MySQL tests.');
if (!server)
  console.warn('Skipped: the MySQL and MariaDB tests. Set TEST_MYSQL_URL to a scratch MariaDB to run them.');

export const hasMysql = Boolean(server);

async function run(sql) {
  const connection = await createConnection(server);
  await connection.query(sql).finally(() => connection.end());
}

/** Makes an empty database on the scratch server. */
export async function createDatabase() {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await run(`CREATE DATABASE ${name} CHARACTER SET utf8mb4`);
  return {
    url: Object.assign(new URL(server), { pathname: name }).href,
    drop: () => run(`DROP DATABASE ${name}`),
  };
}
