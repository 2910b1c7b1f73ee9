import { Controller, Get, HttpException, Res } from '@nestjs/common';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, serve } from '../../support/app.js';

const FUTURE = 'Fri, 01 Jan 2100 00:00:00 GMT';
const PAST = 'Thu, 01 Jan 1970 00:00:00 GMT';

const OF_THE_ROUTE = {
  'cache-control': 'public, max-age=600',
  'cdn-cache-control': 'max-age=600',
  expires: FUTURE,
  etag: '"v1"',
  'last-modified': PAST,
  location: '/elsewhere',
  'content-location': '/here.csv',
  'content-range': 'bytes */100',
  'content-disposition': 'attachment',
  'content-digest': 'sha-256=:AA==:',
};
const OF_A_STATUS = {
  'www-authenticate': 'Bearer',
  'proxy-authenticate': 'Basic',
  allow: 'GET',
  accept: 'text/csv',
  'accept-encoding': 'gzip',
  'retry-after': '5',
  upgrade: 'HTTP/2',
  vary: 'Cookie',
};
const validators = ['etag', 'last-modified'];
const NEEDED = {
  201: [...validators, 'location'],
  202: ['location'],
  204: validators,
  ...Object.fromEntries([300, 301, 302, 303, 307, 308].map((status) => [status, ['location']])),
  304: ['cache-control', 'cdn-cache-control', 'expires', ...validators, 'content-location'],
  412: validators,
  416: ['content-range'],
};

describe.each(ADAPTERS)("an error's headers on %s", (adapter) => {
  let next;
  @Controller()
  class Routes {
    @Get() fail(@Res({ passthrough: true }) response) {
      for (const [name, value] of Object.entries(next.headers)) {
        if (next.onNodeResponse) (response.raw ?? response).setHeader(name, value);
        else response.header(name, value);
      }
      throw new HttpException('Said', next.status);
    }
  }
  const api = serve(adapter, { controllers: [Routes] });
  const answer = (status, headers, onNodeResponse = false) => (
    (next = { status, headers, onNodeResponse }),
    api.get('/')
  );
  const pick = (headers, names) =>
    Object.fromEntries(names.filter((name) => name in headers).map((name) => [name, headers[name]]));

  it.each([false, true])(
    "keeps what each status needs (set on Node's response: %s)",
    async (onNodeResponse) => {
      const all = { ...OF_THE_ROUTE, ...OF_A_STATUS };
      const errors = [400, 401, 403, 404, 405, 406, 407, 409, 410, 413, 415, 422, 426, 429, 500, 503];
      for (const status of [...Object.keys(NEEDED).map(Number), ...errors]) {
        const response = await answer(status, all, onNodeResponse);
        expect([response.status, pick(response.headers, Object.keys(all))]).toEqual([
          status,
          { ...pick(all, NEEDED[status] ?? []), ...OF_A_STATUS },
        ]);
      }
    },
  );

  it.each([
    ['cache-control', 'private', 'private'],
    ['cache-control', 'Private, max-age=600, immutable', 'Private'],
    ['cache-control', 'no-cache, no-store, must-revalidate', 'no-cache, no-store, must-revalidate'],
    ['cache-control', 'public, max-age=0, stale-if-error=60', 'max-age=0'],
    ['cache-control', 'private="a, b", s-maxage=60', 'private="a, b"'],
    ['cache-control', 'max-age=600, must-revalidate', undefined],
    ['cache-control', ['max-age=5', 'no-cache'], 'no-cache'],
    ['cdn-cache-control', 'no-store', 'no-store'],
    ['surrogate-control', 'no-store', 'no-store'],
    ['expires', '0', '0'],
    ['expires', PAST, PAST],
  ])('keeps of %s: %s on a 404 only what restricts a cache', async (name, value, kept) => {
    expect((await answer(404, { [name]: value })).headers[name]).toBe(kept);
  });

  it.each([
    ['bytes 0-9/100', 'bytes */100'],
    ['bytes 0-9/*', undefined],
  ])('gives a 416 the length of %s, and no range', async (value, kept) => {
    expect((await answer(416, { 'content-range': value })).headers['content-range']).toBe(kept);
  });

  it.each([204, 205, 304])('sends no content with a %i', async (status) => {
    const { text, headers } = await answer(status, { 'content-type': 'text/csv' });
    expect([text, headers['content-type'], headers['content-length'] ?? '0']).toEqual(['', undefined, '0']);
  });
});
