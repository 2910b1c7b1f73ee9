// Compiled by document.test.ts, beside the types that openapi-typescript writes from the sample's document.
import createClient from 'openapi-fetch';
import type { paths } from './api.mjs';

const api = createClient<paths>({ baseUrl: process.argv[2], headers: { 'X-Api-Key': 'demo-key' } });
const book = { title: 'Sanditon', isbn: '9780000000064', authorId: 1, price: 4 };

const created = (await api.POST('/books', { body: book })).data!.data;
const params = { path: { id: created.id } };
const asText = { path: { id: String(created.id) } };
const duplicate = (await api.POST('/books', { body: book })).error!.error;
const found = await api.GET('/books', { params: { query: { q: 'sandi', price: { max: 5 } } } });
const replaced = await api.PUT('/books/{id}', { params, body: { ...book, genre: 'poetry' } });
const patched = await api.PATCH('/books/{id}', { params, body: { stock: 3 } });

const form = new FormData();
form.append('cover', new Blob([Buffer.from('89504e470d0a1a0a0000000d', 'hex')]), 'cover.png');
const covered = await api.PUT('/books/{id}/cover', {
  params: asText,
  body: { cover: '' },
  bodySerializer: () => form,
});
const cover = await api.GET('/books/{id}/cover', { params: asText, parseAs: 'blob' });
const quote = await api.POST('/rpc', {
  body: { method: 'books.quote', parameter: { bookId: created.id, copies: 2 } },
});
const removed = await api.DELETE('/books/{id}', { params: asText });
const gone = await api.GET('/books/{id}', { params: asText });

export const mistakes = () => [
  // @ts-expect-error -- a required field is missing
  api.POST('/books', { body: { title: 'a' } }),
  // @ts-expect-error -- not a genre
  api.PATCH('/books/{id}', { params, body: { genre: 'opera' } }),
];

const result = quote.data!.data;
console.log(
  JSON.stringify([
    created.title,
    duplicate.details?.violations?.[0].field,
    found.data!.data.length,
    replaced.data!.data.genre,
    patched.data!.data.stock,
    covered.response.status,
    cover.data!.type,
    'total' in result && result.total,
    removed.response.status,
    gone.error!.error.code,
  ]),
);
