import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, createApp, echo, start } from '../../support/app.js';
import { PNG } from '../../support/files.js';
import { digest, multipart, summarising } from '../request/raw-uploads.js';
import { behind, HOSTS } from './hosts.js';

const MB = 1024 * 1024;
const FORM = 'application/x-www-form-urlencoded';
const string = { type: 'string' };
const person = {
  type: ['object', 'null'],
  properties: { name: string, qty: { type: 'object', additionalProperties: { type: 'integer' } } },
};
const controllers = [
  summarising('person', person, { consumes: ['application/json', 'application/*+json', FORM] }),
  summarising('text', string, { consumes: 'text/*' }),
  summarising('bytes', { type: 'string', format: 'binary' }, { consumes: '*/*' }),
  summarising('upload', {
    type: ['object', 'null'],
    properties: {
      stars: { type: 'integer' },
      photo: { $file: { maxSize: '3MB' } },
      video: { $file: { storage: 'disk' } },
    },
  }),
  echo('search', {
    properties: {
      query: {
        properties: {
          tags: { type: 'array', items: string, $style: 'comma' },
          ids: { type: 'array', items: { type: 'integer' } },
          q: string,
        },
      },
      cookies: { properties: { theme: string, size: { type: 'integer' }, list: string } },
    },
  }),
];
const as = (type, body, headers = {}) => ({ body, headers: { 'content-type': type, ...headers } });
const large = Buffer.concat([PNG, Buffer.alloc(3 * MB - PNG.length, 'ab\xff\r\n-', 'latin1')]);

describe.each(Object.keys(HOSTS).flatMap((host) => ADAPTERS.map((adapter) => [adapter, host])))(
  '%s behind %s',
  (adapter, host) => {
    const call = behind(host, adapter, { controllers });
    const got = async (path, request) => {
      const { status, body } = await call('POST', path, request);
      return status === 201 ? body.got : status;
    };
    const isInjected = adapter === 'fastify' && host.endsWith('instance');

    it('reads JSON, +json, forms and text, in base64 or not', async () => {
      for (const base64 of [false, true]) {
        for (const type of ['application/json', 'application/merge-patch+json'])
          expect(await got('/person', { ...as(type, '{"name":"Zoë"}'), base64 })).toEqual({ name: 'Zoë' });
        expect(await got('/person', { ...as(FORM, 'name=Zo%C3%AB&qty[17]=2'), base64 })).toEqual({
          name: 'Zoë',
          qty: { 17: 2 },
        });
        for (const type of ['text/plain', 'text/csv'])
          expect(await got('/text', { ...as(type, 'Zoë'), base64 })).toBe('Zoë');
      }
      expect(await got('/person', as('application/json', '{"name":1}'))).toBe(422);
      expect(await got('/person', as('application/xml', '<a/>'))).toBe(415);
    });

    it('reads a compressed body', async () => {
      for (const type of ['application/json', 'application/merge-patch+json']) {
        const request = as(type, gzipSync('{"name":"a"}'), { 'content-encoding': 'gzip' });
        expect(await got('/person', request)).toEqual({ name: 'a' });
      }
    });

    it('refuses invalid UTF-8', async () => {
      const latin1 = (text) => Buffer.from(text, 'latin1');
      expect(await got('/person', as('application/json', latin1('{"name":"Zoë"}')))).toBe(400);
      expect(await got('/person', as('application/a+json', latin1('{"name":"Zoë"}')))).toBe(400);
      expect(await got('/person', as(FORM, 'name=Zo%EB'))).toBe(400);
      expect(await got('/text', as('text/plain', latin1('Zoë')))).toBe(400);
      expect(await got('/upload', multipart(['stars', latin1('ë')]))).toBe(400);
    });

    it('takes no body where the body is optional', async () => {
      for (const path of ['/person', '/upload']) expect(await got(path)).toBeUndefined();
      expect(await got('/person', as('application/json'))).toBeUndefined();
      expect(await got('/person', as('application/json', ''))).toBeUndefined();
      expect(await got('/text')).toBe(422);
    });

    it('gives a binary body as it was sent', async () => {
      for (const type of ['image/png', 'text/plain'])
        expect(await got('/bytes', as(type, PNG))).toEqual({ bytes: digest(PNG) });
    });

    it('reads a field and files of several MB, with or without a file name', async () => {
      const file = { type: 'image/png', file: digest(large) };
      const form = multipart(
        ['_charset_', 'utf-8'],
        ['photo', large, undefined, 'image/png'],
        ['video', large, 'v.png'],
        ['stars', '5'],
      );
      expect(await got('/upload', form)).toEqual({
        stars: 5,
        photo: { ...file, name: '' },
        video: { ...file, name: 'v.png', onDisk: true },
      });
      expect(await got('/upload', multipart(['photo', large, '']))).toEqual({ photo: { ...file, name: '' } });
    });

    it('holds a form to its limits', async () => {
      const refusal = async (...parts) => {
        const { status, body } = await call('POST', '/upload', multipart(...parts));
        return `${status} ${body.error.message}`;
      };
      expect(await refusal(['photo', Buffer.concat([large, PNG]), 'a.png'])).toBe(
        '413 The file "photo" is larger than the limit of 3 MB.',
      );
      expect(await refusal(['note', 'x'.repeat(3 * MB)])).toMatch(/^413 .*beside its declared files.* 1 MB/);
      expect(await refusal(...Array(1001).fill(['a', '1']))).toMatch(/^413 .*more fields/);
      expect(await refusal(['photo', PNG, 'a.png'], ['photo', PNG, 'b.png'])).toMatch(/^422/);
    });

    it('splits a list at its commas, and keeps repeated values', async () => {
      const { body } = await call('GET', '/search?tags=a,b&tags=c&ids=1&ids=2&ids=1&q=x,y%252C');
      expect(body.query).toEqual({ tags: ['a', 'b', 'c'], ids: [1, 2, 1], q: 'x,y%2C' });
    });

    it.runIf(/v2|functions/.test(host))('takes an escaped comma for data', async () => {
      expect((await call('GET', '/search?tags=a%2Cb,c')).body.query.tags).toEqual(['a,b', 'c']);
      expect((await call('GET', '/search?tags=a%2Cb')).body.query.tags).toEqual(
        isInjected ? ['a', 'b'] : ['a,b'],
      );
    });

    it('reads cookies, also from several headers', async () => {
      const cookie = isInjected ? 'theme=dark; list=a,b=c; size=2' : ['theme=dark; list=a,b=c', 'size=2'];
      const { body } = await call('GET', '/search', { headers: { cookie } });
      expect(body.cookies).toEqual({ theme: 'dark', list: 'a,b=c', size: 2 });
    });
  },
);

describe('the limit on a body that is no multipart form', () => {
  const text = 'x'.repeat(2 * MB);
  describe.each(['ALB through serverless-express', 'ALB through serverless-http', 'functions-framework'])(
    'behind %s',
    (host) => {
      const express = behind(host, 'express', { controllers });
      const fastify = behind(host, 'fastify', { controllers });

      it("is the host's on Express, and bodyLimit on Fastify", async () => {
        expect((await express('POST', '/text', as('text/csv', text))).body.got).toHaveLength(2 * MB);
        expect((await fastify('POST', '/text', as('text/csv', text))).status).toBe(413);
      });
    },
  );
});

it('goes by an event that middleware puts on the request', async () => {
  const apiGateway = { event: { httpMethod: 'GET' } };
  const api = await start('express', {
    controllers,
    before: (app) => app.use((request, _response, next) => next(void Object.assign(request, { apiGateway }))),
  });
  expect((await api.get('/search?tags=a%2Cb')).body.query.tags).toEqual(['a', 'b']);
  Object.assign(apiGateway.event, { rawQueryString: 'tags=a%2Cb' });
  expect((await api.get('/search?tags=a%2Cb')).body.query.tags).toEqual(['a,b']);
});

it("takes an escaped comma for data in a test's own inject()", async () => {
  const app = await createApp('fastify', { controllers });
  await app.init();
  expect((await app.inject({ url: '/search?tags=a%2Cb' })).json().query.tags).toEqual(['a,b']);
  await app.close();
});
