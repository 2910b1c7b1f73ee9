import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import initSqlJs from 'sql.js';
import { expect, it, onTestFinished } from 'vitest';
import { clientOf } from '../support/app.js';
import { folderWith, PNG } from '../support/files.js';
import { startSample } from '../support/server-process.js';

async function shopOn(file) {
  const sample = await startSample({ SQLITE_FILE: file });
  onTestFinished(sample.close);
  return { ...sample, ...clientOf(sample.url) };
}

it('prints its addresses, and keeps what was written across a restart', async () => {
  const file = join(folderWith({}), 'shop.sqlite');
  const first = await shopOn(file);
  await expect.poll(first.output).toContain(`${first.url}/docs\nOpenAPI     ${first.url}/docs-json`);
  await first.patch('/books/1', { json: { stock: 77 }, headers: { 'x-api-key': 'demo-key' } });
  await first.close();
  const { data } = (await (await shopOn(file)).get('/books')).body;
  expect([data.length, data[0].stock]).toEqual([4, 77]);
});

it('opens a database that version 1.0 wrote', async () => {
  const file = join(folderWith({}), 'shop.sqlite');
  copyFileSync(join(import.meta.dirname, '../fixtures/bookshop-1.0.db'), file);
  const shop = await shopOn(file);
  expect((await shop.get('/books/5')).body.data).toEqual({
    id: 5,
    title: 'Зима',
    isbn: '9780000000071',
    authorId: 2,
    genre: 'poetry',
    price: 3.25,
    stock: 2,
    summary: 'Kept',
  });
  expect(Buffer.from(await (await fetch(`${shop.url}/books/5/cover`)).arrayBuffer())).toEqual(PNG);
});

it('adds the cost to a database of version 1.0, and lets no client change it', async () => {
  const file = join(folderWith({}), 'shop.sqlite');
  copyFileSync(join(import.meta.dirname, '../fixtures/bookshop-1.0.db'), file);
  const shop = await shopOn(file);
  await shop.patch('/books/1', { json: { stock: 3, cost: 0 }, headers: { 'x-api-key': 'demo-key' } });
  await shop.close();
  const database = new (await initSqlJs()).Database(readFileSync(file));
  expect(database.exec('SELECT stock, cost FROM book WHERE id IN (1, 5) ORDER BY id')[0].values).toEqual([
    [3, 4.25],
    [2, null],
  ]);
});
