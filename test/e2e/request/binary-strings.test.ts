import { gzipSync } from 'node:zlib';
import { Controller, Post, UseInterceptors } from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { ApiKitSwagger, FromBody, MapRequest } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, serve, start } from '../../support/app.js';
import { PNG } from '../../support/files.js';
import { bodyOf, expectValid } from '../../support/openapi.js';
import { digest, multipart, summarising } from './raw-uploads.js';

const BYTES = 'application/octet-stream';
const MULTIPART = 'multipart/form-data';
const binary = { type: 'string', format: 'binary' };
const as = (type, body, headers = {}) => ({ body, headers: { 'content-type': type, ...headers } });
const png = { name: 'a.png', type: 'image/png', file: digest(PNG) };

const definition = () => ({
  files: {
    'blob.json': binary,
    'sized.json': { $ref: 'blob.json', type: 'string', minLength: 2, maxLength: 4 },
    'form.json': {
      type: 'object',
      properties: {
        stars: { type: 'integer' },
        one: binary,
        many: { type: 'array', items: { $ref: 'blob.json' } },
        sized: { $ref: 'sized.json' },
        maybe: { type: ['string', 'null'], format: 'binary' },
        either: { anyOf: [{ $ref: 'blob.json' }, { type: 'null' }] },
        text: { ...binary, contentEncoding: 'base64' },
        meta: { type: 'object', properties: { scan: binary } },
        child: { $ref: '#' },
      },
      allOf: [{ properties: { one: { type: 'string', maxLength: 1000 } } }],
    },
  },
  controllers: [
    summarising('blob', 'blob.json'),
    summarising('any', 'blob.json', { consumes: '*/*' }),
    summarising('sized', 'sized.json'),
    summarising('large', { ...binary, maxLength: 2 ** 21 }),
    summarising('pdf', { ...binary, pattern: '^%PDF', contentMediaType: 'application/pdf' }),
    summarising('union', { oneOf: [{ type: 'object' }, binary, { type: 'null' }] }),
    summarising('form', 'form.json'),
    summarising('json', 'form.json', { consumes: 'application/json' }),
  ],
});

describe.each(ADAPTERS)('a binary string on %s', (adapter) => {
  const api = serve(adapter, definition);
  const got = async (path, request) => {
    const { status, body, faults } = await api.post(path, request);
    return status === 201 ? body.got : status === 422 ? faults : status;
  };

  it('is the bytes of a whole body, whatever parser has read them', async () => {
    expect(await got('/blob', as(BYTES, PNG))).toEqual({ bytes: digest(PNG) });
    for (const type of ['image/png', 'text/plain', 'text/csv', 'application/x-www-form-urlencoded'])
      expect(await got('/any', as(type, PNG)), type).toEqual({ bytes: digest(PNG) });
    const compressed = as(BYTES, gzipSync(PNG), { 'content-encoding': 'gzip' });
    expect(await got('/blob', compressed)).toEqual({ bytes: digest(PNG) });
    expect(await got('/blob', as('image/png', PNG))).toBe(415);
    expect(await got('/blob', as(BYTES, ''))).toEqual(['/body required']);
  });

  it('counts bytes for its length, and takes as many as maxLength says', async () => {
    expect(await got('/sized', as(BYTES, 'ë'))).toEqual({ bytes: digest('ë') });
    expect(await got('/sized', as(BYTES, 'a'))).toEqual(['/body minLength']);
    expect((await api.post('/sized', as(BYTES, 'ëëa'))).violations).toMatchObject([
      { keyword: 'maxLength', message: 'must be at most 4 B in size' },
    ]);
    const large = Buffer.alloc(2 ** 21);
    expect(await got('/large', as(BYTES, large))).toEqual({ bytes: digest(large) });
    expect(await got('/large', as(BYTES, Buffer.alloc(2 ** 21 + 1)))).toBe(413);
    expect(await got('/blob', as(BYTES, large))).toBe(413);
  });

  it('meets a pattern, and is one branch of a union', async () => {
    expect(await got('/pdf', as('application/pdf', '%PDF-1'))).toEqual({ bytes: digest('%PDF-1') });
    expect(await got('/pdf', as('application/pdf', PNG))).toEqual(['/body pattern']);
    expect(await got('/union', as(BYTES, PNG))).toEqual({ bytes: digest(PNG) });
    expect(await got('/union', { json: {} })).toEqual({});
    expect(await got('/union')).toBeUndefined();
  });

  it('is a file in a multipart form', async () => {
    const names = ['one', 'many', 'many', 'maybe', 'either', 'meta[scan]', 'child[one]'];
    const form = multipart(['stars', '5'], ['text', 'YQ=='], ...names.map((name) => [name, PNG, 'a.png']));
    expect(await got('/form', form)).toEqual({
      ...{ stars: 5, text: 'YQ==', one: png, many: [png, png], maybe: png, either: png },
      ...{ meta: { scan: png }, child: { one: png } },
    });
    expect(await got('/form', multipart(['maybe', PNG]))).toEqual({ maybe: { ...png, name: '' } });
    expect(await got('/form', multipart(['maybe', 'null', undefined]))).toEqual({ maybe: null });
    expect(await got('/form', multipart(['one', 'text']))).toEqual(['/body/one $file']);
    expect(await got('/json', form)).toBe(415);
  });

  it('holds a file to its length and to the default limits', async () => {
    expect(await got('/form', multipart(['sized', 'ëëa', 'a']))).toEqual(['/body/sized maxLength']);
    expect(await got('/form', multipart(['one', Buffer.alloc(1001), 'a']))).toEqual(['/body/one maxLength']);
    expect(await got('/form', multipart(['maybe', Buffer.alloc(10 * 2 ** 20), 'a']))).toHaveProperty('maybe');
    expect(await got('/form', multipart(['maybe', Buffer.alloc(10 * 2 ** 20 + 1), 'a']))).toBe(413);
    expect(await got('/form', multipart(...Array(11).fill(['many', PNG, 'a.png'])))).toBe(413);
  });

  it('stays a string in JSON, also in a part of a form', async () => {
    expect(await got('/sized', { json: 'ëëëë' })).toBe('ëëëë');
    const json = { one: 'a', many: ['b'], maybe: null };
    for (const path of ['/form', '/json']) expect(await got(path, { json })).toEqual(json);
    expect(await got('/form', { json: { one: {} } })).toEqual(['/body/one type']);
    const form = multipart(['meta', '{"scan":"a"}', undefined, 'application/json']);
    expect(await got('/form', form)).toEqual({ meta: { scan: 'a' } });
  });

  it('is judged by its contentMediaType where content is decoded', async () => {
    const image = { ...binary, contentMediaType: 'image/png' };
    const { post } = await start(adapter, {
      kit: { validation: { decodeContent: true } },
      controllers: [summarising('b', image), summarising('f', { properties: { image } })],
    });
    expect((await post('/b', as('image/png', PNG))).status).toBe(201);
    expect((await post('/b', as('image/png', 'text'))).faults).toEqual(['/body contentMediaType']);
    expect((await post('/f', multipart(['image', 'text', 'a.png']))).faults).toEqual([
      '/body/image contentMediaType',
    ]);
  });
});

it("leaves the size of a binary string to FileInterceptor's limits", async () => {
  @Controller()
  class Uploads {
    @Post('u')
    @UseInterceptors(FileInterceptor('one'))
    add(@MapRequest({ type: 'object', properties: { one: binary } }, { part: 'body' }) body: any) {
      return { size: body.one.size };
    }
  }
  const api = await start('express', { controllers: [Uploads] });
  const size = 11 * 2 ** 20;
  expect((await api.post('/u', multipart(['one', Buffer.alloc(size), 'a']))).body).toEqual({ size });
});

describe('the document', () => {
  it('lists each media type that a binary string may come in', async () => {
    const { app } = await start('express', definition());
    const { paths } = await expectValid(ApiKitSwagger.createDocument(app));
    const typesAt = (path) => Object.keys(paths[path].post.requestBody.content);
    expect(typesAt('/blob')).toEqual([BYTES, 'application/json']);
    expect(typesAt('/pdf')).toEqual(['application/pdf', BYTES, 'application/json']);
    expect(typesAt('/form')).toEqual([MULTIPART, 'application/json']);
    expect(paths['/form'].post.requestBody.description).toMatch(/a file of at most 10 MB/);
    expect(paths['/json'].post.requestBody.description).toBeUndefined();
  });

  it.each(['3.0', '3.1'])('of a $file works as a request schema, in OpenAPI %s', async (version) => {
    const file = { $file: { mimeTypes: ['image/png'] } };
    const properties = {
      one: file,
      many: { type: 'array', ...file },
      maybe: { anyOf: [file, { type: 'null' }] },
    };
    const first = await start('express', {
      kit: { openapi: { version } },
      controllers: [summarising('u', { type: 'object', required: ['one'], properties })],
    });
    const written = bodyOf(ApiKitSwagger.createDocument(first.app).paths['/u'].post, MULTIPART);
    const second = await start('express', { controllers: [summarising('u', written)] });
    const form = multipart(...Object.keys(properties).map((name) => [name, PNG, 'a.png']));
    expect((await second.post('/u', form)).body.got).toEqual({ one: png, many: [png], maybe: png });
  });
});

it.each(ADAPTERS)('gives a body of bytes whole to a DTO on %s', async (adapter) => {
  class Upload {
    @FromBody() data: Buffer;
  }
  @Controller()
  class Uploads {
    @Post()
    upload(@MapRequest({ properties: { body: binary } }) dto: Upload) {
      return { keys: Object.keys(dto), isSame: PNG.equals(dto.data) };
    }
  }
  const api = await start(adapter, { controllers: [Uploads] });
  expect((await api.post('/', as(BYTES, PNG))).body).toEqual({ keys: ['data'], isSame: true });
});
