import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { hasPostgres } from '../../test/support/postgres.js';
import { openBookshop } from './bookshop.js';

const png = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);
const persuasion = { title: 'Persuasion', isbn: '9780000000057', authorId: 1, price: 12.99 };
const isbnOfEmma = '9780000000026';

function coverForm(bytes) {
  const form = new FormData();
  form.set('cover', new Blob([bytes], { type: 'image/png' }), 'cover.png');
  return form;
}

const faults = ({ error }) =>
  error.details.violations.map(({ pointer, keyword }) => `${pointer} ${keyword}`).sort();

function bookshopTests(onPostgres) {
  let shop;
  beforeAll(async () => void (shop = await openBookshop(onPostgres)));
  afterAll(() => shop?.close());
  const send = (...args) => shop.send(...args);

  /** Runs a test with a book of its own, so that the others always see the same four. */
  const withBook = (test) => async () => {
    const { data } = await send('POST', '/books', persuasion);
    try {
      await test(`/books/${data.id}`, data);
    } finally {
      await send('DELETE', `/books/${data.id}`);
    }
  };

  describe('reading', () => {
    it('lists the authors', async () => {
      const { data } = await send('GET', '/authors');
      expect(data.map(({ name }) => name)).toEqual(['Jane Austen', 'Mary Shelley', 'Charles Darwin']);
    });

    it('shows a book, with no key', async () => {
      const { data } = await send('GET', '/books/2', undefined, { 'x-api-key': '' });
      expect(data).toMatchObject({ id: 2, title: 'Emma', price: 7.5, summary: null });
    });

    it('adds the author in the detail view', async () => {
      const [plain, detail] = [await send('GET', '/books/2'), await send('GET', '/books/2/details')];
      expect(plain.data).not.toHaveProperty('author');
      expect(detail.data).toEqual({ ...plain.data, author: { id: 1, name: 'Jane Austen' } });
    });

    it('never shows what the shop paid', async () => {
      for (const path of ['/books', '/books/2', '/books/2/details'])
        expect(String((await send('GET', path)).bytes)).toMatch(/^(?!.*cost).*Emma/);
      expect((await send('PATCH', '/books/2', { cost: 1 })).data).not.toHaveProperty('cost');
    });

    it(
      'trims a title, and refuses a blank one',
      withBook(async (path) => {
        expect((await send('PATCH', path, { title: ' Sanditon ' })).data.title).toBe('Sanditon');
        expect(faults(await send('PATCH', path, { title: '  ' }))).toEqual(['/body/title minLength']);
      }),
    );

    it.each([
      ['', [1, 2, 3, 4]],
      ['q=FRANK', [3]],
      ['q=%25', []],
      ['authorId=1', [1, 2]],
      ['genres=science,poetry', [4]],
      ['price[min]=8&price[max]=10', [1, 3]],
      ['inStock=false', [2]],
      ['inStock=true&authorId=1', [1]],
      ['sort=price', [2, 1, 3, 4]],
      ['sort=title', [2, 3, 4, 1]],
    ])('searches by "%s"', async (query, ids) => {
      expect((await send('GET', `/books?${query}`)).data.map(({ id }) => id)).toEqual(ids);
    });

    it('pages, and gives the request id back', async () => {
      expect(await send('GET', '/books?page=2&limit=3', undefined, { 'x-request-id': 'r-1' })).toMatchObject({
        data: [{ id: 4 }],
        meta: { page: 2, limit: 3, total: 4, requestId: 'r-1' },
      });
      expect((await send('GET', '/books')).meta).toMatchObject({ page: 1, limit: 20 });
    });

    it('tells all that is wrong with a search at once, as its document does', async () => {
      const [path, headers] = [
        '/books?limit=101&genres=fiction,cooking&price[min]=x',
        { 'x-request-id': 'a b' },
      ];
      const response = await send('GET', path, undefined, headers);
      const expected = [
        '/headers/x-request-id pattern',
        '/query/genres/1 enum',
        '/query/limit maximum',
        '/query/price/min type',
      ];
      expect([response.status, faults(response)]).toEqual([422, expected]);
      const { errors } = shop.contract.validateRequest({ method: 'GET', path, headers });
      expect(errors.map(({ pointer, keyword }) => `${pointer} ${keyword}`).sort()).toEqual(expected);
    });
  });

  describe('writing', () => {
    it('adds a book with its defaults, ignores a sent id, and removes it', async () => {
      const { status, data } = await send('POST', '/books', { ...persuasion, id: 1, isAdmin: true });
      expect([status, data]).toEqual([
        201,
        { ...persuasion, id: data.id, genre: 'fiction', stock: 0, summary: null },
      ]);
      expect(data.id).toBeGreaterThan(4);
      expect((await send('GET', `/books/${data.id}`)).data).toEqual(data);
      expect((await send('DELETE', `/books/${data.id}`)).status).toBe(204);
      expect((await send('GET', `/books/${data.id}`)).status).toBe(404);
    });

    it(
      'changes only what a PATCH sends, and all on a PUT',
      withBook(async (path, book) => {
        await send('PATCH', path, { stock: 5, summary: 'Anne waits.' });
        await send('PATCH', path, { summary: null });
        expect((await send('GET', path)).data).toEqual({ ...book, stock: 5 });
        await send('PUT', path, { ...persuasion, price: 1 });
        expect((await send('GET', path)).data).toEqual({ ...book, price: 1 });
      }),
    );

    it('refuses a book that breaks its schema, in the language of the client', async () => {
      const book = { title: '', isbn: '1', price: 0.001 };
      const response = await send('POST', '/books', book);
      expect([response.status, faults(response)]).toEqual([
        422,
        ['/body/authorId required', '/body/isbn pattern', '/body/price multipleOf', '/body/title minLength'],
      ]);
      expect((await send('POST', '/books', book, { 'accept-language': 'de' })).error).not.toEqual(
        response.error,
      );
    });

    it.each([
      ['POST', '/books'],
      ['PUT', '/books/1'],
      ['PATCH', '/books/1'],
    ])('asks the database about author and ISBN on %s', async (method, path) => {
      const response = await send(method, path, { ...persuasion, authorId: 99, isbn: isbnOfEmma });
      expect([response.status, faults(response)]).toEqual([
        422,
        ['/body/authorId exists', '/body/isbn unique'],
      ]);
    });

    it('lets one of several requests for the same ISBN win', async () => {
      const responses = await Promise.all([1, 2, 3, 4].map(() => send('POST', '/books', persuasion)));
      const created = responses.filter(({ status }) => status === 201);
      for (const { data } of created) await send('DELETE', `/books/${data.id}`);
      expect(created).toHaveLength(1);
      for (const { status } of responses) expect([201, 409, 422]).toContain(status);
    });

    it.each([
      ['POST', '/books'],
      ['PUT', '/books/1'],
      ['PATCH', '/books/1'],
      ['DELETE', '/books/1'],
      ['PUT', '/books/1/cover'],
    ])('answers %s %s with 401 when the key is wrong', async (method, path) => {
      expect(await send(method, path, undefined, { 'x-api-key': 'wrong' })).toMatchObject({
        status: 401,
        error: { code: 'UNAUTHORIZED' },
      });
    });
  });

  it.each([
    ['GET', '/books/99', undefined],
    ['GET', '/books/emma', undefined],
    ['GET', '/books/99/details'],
    ['GET', '/books/99999999999', undefined],
    ['PUT', '/books/99', persuasion],
    ['PATCH', '/books/99', {}],
    ['DELETE', '/books/99', undefined],
    ['PUT', '/books/99/cover', coverForm(png)],
    ['GET', '/books/1/cover', undefined],
  ])('answers %s %s with 404', async (method, path, body) => {
    expect(await send(method, path, body)).toMatchObject({ status: 404, error: { code: 'NOT_FOUND' } });
  });

  describe('a cover', () => {
    it(
      'comes back as it was uploaded',
      withBook(async (path) => {
        expect((await send('PUT', `${path}/cover`, coverForm(png))).status).toBe(204);
        expect(await send('GET', `${path}/cover`)).toEqual({ status: 200, type: 'image/png', bytes: png });
      }),
    );

    it('is judged by its content, not by its name', async () => {
      const response = await send('PUT', '/books/1/cover', coverForm('<html></html>'));
      expect([response.status, faults(response)]).toEqual([422, ['/body/cover $file']]);
    });
  });

  describe('the methods', () => {
    const quote = (parameter) => send('POST', '/rpc', { method: 'books.quote', parameter });

    it('quote a price, for one copy by default', async () => {
      expect((await quote({ bookId: 1, copies: 3 })).data).toEqual({ total: 26.97 });
      expect((await quote({ bookId: 1 })).data).toEqual({ total: 8.99 });
    });

    it('count the stock', async () => {
      expect((await send('POST', '/rpc', { method: 'books.stock' })).data).toEqual({ titles: 4, copies: 23 });
    });

    it('answer with the status of their errors', async () => {
      expect(await quote({ bookId: 2 })).toMatchObject({
        status: 409,
        error: { message: '"Emma" has 0 in stock.' },
      });
      expect((await quote({ bookId: 99 })).status).toBe(404);
      expect((await quote({ copies: 0 })).status).toBe(422);
      expect((await send('POST', '/rpc', Buffer.from('{'))).status).toBe(400);
    });
  });

  it('has had every documented operation and status checked by the tests above', () => {
    const { uncovered, details } = shop.contract.coverage();
    expect(uncovered).toEqual([]);
    expect(details.filter(({ missing }) => missing.length > 0)).toEqual([]);
  });
}

describe('the bookshop on SQLite', () => bookshopTests(false));
describe.skipIf(!hasPostgres)('the bookshop on PostgreSQL', () => bookshopTests(true));
