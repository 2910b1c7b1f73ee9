import { gzipSync } from 'node:zlib';
import { Body, Controller, Post, Req, UseGuards, VersioningType } from '@nestjs/common';
import { MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, echo, part, postEcho, serve, start } from '../../support/app.js';

const FORM = 'application/x-www-form-urlencoded';
const person = part(
  'body',
  {
    name: { type: 'string' },
    age: { type: 'integer' },
    tags: { type: 'array', items: { type: 'string' } },
    qty: { type: 'object', additionalProperties: { type: 'integer' } },
    'x[0]': { type: 'string' },
    home: { properties: { zip: { type: 'integer' } } },
  },
  { required: ['name'] },
);
const body = (schema) => ({ properties: { body: schema } });
const as = (type, bytes, headers) => ({ body: bytes, headers: { 'content-type': type, ...headers } });

@Controller()
class Plain {
  @Post('plain') plain(@Body() value) {
    return { value };
  }
  @Post('hook')
  @UseGuards({
    canActivate: (context) =>
      context.getArgByIndex(0).headers.unsigned || context.getArgByIndex(0).rawBody.length > 0,
  })
  hook(@MapRequest(person) _: ValidatedRequest, @Req() request) {
    return { raw: request.rawBody.toString(), parsed: request.body };
  }
}

describe.each(ADAPTERS)('bodies on %s', (adapter) => {
  const controllers = [
    Plain,
    echo('json', person),
    echo('form', person, { consumes: [FORM, 'application/json'] }),
    echo('optional', body({ type: ['object', 'null'] })),
    echo('defaulted', body({ type: 'object', default: {}, properties: { n: { default: 1 } } })),
    echo('number', body({ type: 'integer', maximum: 10 })),
    echo('text', body({ type: 'string', maxLength: 5 }), { consumes: 'text/*' }),
  ];
  const api = serve(adapter, { controllers, nest: { rawBody: true } });
  const zoe = '{"name":"Zoë"}';

  it.each([
    ['a charset', as('Application/JSON; charset=UTF-8', zoe)],
    ['a byte-order mark', as('application/json', `\uFEFF${zoe}`)],
    ['UTF-16', as('application/json; charset=utf-16le', Buffer.from(zoe, 'utf16le'))],
    ['a +json type', as('application/merge-patch+json', `\uFEFF${zoe}`)],
    ['gzip', as('application/json', gzipSync(zoe), { 'content-encoding': 'gzip' })],
  ])('reads JSON with %s', async (_, options) => {
    expect((await api.post('/json', options)).body.body).toEqual({ name: 'Zoë' });
  });

  it.each([
    ['malformed JSON', as('application/json', '{"name":'), 400, /JSON/],
    ['malformed +json', as('application/ld+json', '{"name":'), 400, /not valid JSON/],
    [
      'bytes that are not UTF-8',
      as('application/json', Buffer.from(zoe, 'latin1')),
      400,
      /not valid UTF-8 \(line 1, column 12\)/,
    ],
    [
      'a body nested too deep',
      as('application/json', `{"home":${'['.repeat(5000)}${']'.repeat(5000)}}`),
      400,
      /limit of 64/,
    ],
    ['an oversized body', as('application/json', `"${'x'.repeat(1_100_000)}"`), 413, /large/],
    [
      'an oversized +json body',
      as('application/ld+json', `"${'x'.repeat(1_100_000)}"`),
      413,
      /larger than the limit/,
    ],
    [
      'a gzip bomb',
      as('application/ld+json', gzipSync(' '.repeat(5_000_000)), { 'content-encoding': 'gzip' }),
      413,
      /larger than the limit/,
    ],
    [
      'JSON sent as text/plain',
      as('text/plain', zoe),
      415,
      /"text\/plain" is not supported\. Send application\/json/,
    ],
    ['a form', as(FORM, 'name=a'), 415, /Send application\/json/],
    ['an unknown type', as('application/xml', '<a/>'), 415, /"application\/xml"/],
    ['no type', { body: zoe }, 415, /Content-Type|Media Type/],
    ['another charset', as('application/json; charset=koi8-r', zoe), 415, /charset "koi8-r"/i],
  ])('refuses %s and names the cause', async (_, options, status, message) => {
    const response = await api.post('/json', options);
    expect([response.status, response.error.message]).toEqual([status, expect.stringMatching(message)]);
  });

  it('never coerces JSON', async () => {
    expect((await api.post('/json', { json: { name: 7, age: '7', tags: 'a' } })).faults).toEqual([
      '/body/name type',
      '/body/age type',
      '/body/tags type',
    ]);
    expect((await api.post('/json', as('application/json', '{"name":"a","age":1e999}'))).faults).toEqual([
      '/body/age type',
    ]);
  });

  it('requires a declared body, unless it may be null or has a default', async () => {
    for (const nothing of [{}, as('application/json', ''), as(FORM, '')]) {
      expect((await api.post('/json', nothing)).violations).toEqual([
        { in: 'body', field: '', pointer: '/body', keyword: 'required', message: 'is required' },
      ]);
      expect((await api.post('/optional', nothing)).body).not.toHaveProperty('body');
      expect((await api.post('/defaulted', nothing)).body.body).toEqual({ n: 1 });
    }
  });

  it('reads JSON that is no object', async () => {
    expect((await api.post('/optional', { json: null })).body.body).toBeNull();
    expect((await api.post('/number', { json: 5 })).body.body).toBe(5);
    expect((await api.post('/json', { json: 'text' })).faults).toEqual(['/body type']);
  });

  it.each([
    ['a parameter', '/p/1', () => {}],
    [
      'a prefix and a version in the path',
      '/api/v1/p/1',
      (app) => app.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI, defaultVersion: '1' }),
    ],
    [
      'a version in a header',
      '/p/1',
      (app) => app.enableVersioning({ type: VersioningType.HEADER, header: 'v', defaultVersion: '1' }),
    ],
  ])('reads the same bodies on a route with %s', async (_, path, before) => {
    const routed = await start(adapter, {
      controllers: [
        postEcho('p/:id', body({ type: 'integer' })),
        echo('p/:id/all', body({ type: 'integer' })),
      ],
      before,
    });
    for (const type of ['application/json', 'application/ld+json']) {
      for (const url of [path, `${path}/all`])
        expect((await routed.post(url, as(type, '5', { v: '1' }))).body.body, url).toBe(5);
    }
  });

  it('leaves the routes that do not use the kit as the adapter has them', async () => {
    const statuses = [];
    for (const options of [
      { json: 5 },
      as('application/json', ''),
      as('application/ld+json', '{}'),
      as('a/b; api-kit=deferred', '{}'),
    ])
      statuses.push((await api.post('/plain', options)).status);
    expect(statuses).toEqual(adapter === 'express' ? [400, 201, 201, 201] : [201, 400, 415, 415]);
  });

  it('decodes a URL-encoded form by its schema', async () => {
    const tags = Array.from({ length: 150 }, (_, i) => `t${i}`);
    const sent = `name=007+%C3%A9&age=&home[zip]=123&x=1&${tags.map((tag) => `tags=${tag}`).join('&')}`;
    expect((await api.post('/form', as(FORM, sent))).body.body).toEqual({
      name: '007 é',
      home: { zip: 123 },
      tags,
    });
    const latin = await api.post('/form', as(`${FORM}; charset=ISO-8859-1`, 'name=%E9&tags[]=a'));
    // Nest 11.0.0 installs body-parser 1.x, which refuses such a form before the kit sees it.
    if (adapter === 'express' && process.env.PACKAGES_FOLDER === 'test/nest11-oldest')
      expect(latin.status).toBe(415);
    else expect(latin.body.body).toEqual({ name: 'é', tags: ['a'] });
    expect((await api.post('/form', as(FORM, 'name=a&name=b&age=x'))).faults).toEqual([
      '/body/name type',
      '/body/age type',
    ]);
    expect((await api.post('/form', as(FORM, 'name=%E9'))).status).toBe(400);
    expect((await api.post('/form', as(FORM, 'a=1&'.repeat(1001)))).status).toBe(413);
  });

  it('reads a form as it was sent, whatever the adapter makes of it', async () => {
    const plain = await start(adapter, { controllers });
    for (const { post } of [api, plain]) {
      expect((await post('/form', as(FORM, 'name=a]=b&qty[17]=2&qty[3]=1&x[0]=c'))).body.body).toEqual({
        name: 'a]=b',
        qty: { 17: 2, 3: 1 },
        'x[0]': 'c',
      });
      expect((await post('/form', as(FORM, 'name=%E9'))).status).toBe(400);
      expect((await post('/form', as(FORM, `name=${'x'.repeat(1_100_000)}`))).status).toBe(413);
    }
  });

  it('takes a form as the app has changed it', async () => {
    const canActivate = (context) => Boolean((context.getArgByIndex(0).body.name = 'changed'));
    const changing = await start(adapter, {
      controllers,
      before: (app) => app.useGlobalGuards({ canActivate }),
    });
    expect((await changing.post('/form', as(FORM, 'name=a'))).body.body).toEqual({ name: 'changed' });
  });

  it('reads plain text that is compressed or in another charset', async () => {
    for (const options of [
      as('text/plain; charset=iso-8859-1', Buffer.from('Zoë', 'latin1')),
      as('text/plain', gzipSync('Zoë'), { 'content-encoding': 'gzip' }),
    ])
      expect((await api.post('/text', options)).body.body).toBe('Zoë');
  });

  it('reads a text body', async () => {
    expect((await api.post('/text', as('text/csv', 'a,b'))).body.body).toBe('a,b');
    expect((await api.post('/text', as('text/plain', 'too long'))).faults).toEqual(['/body maxLength']);
  });

  it('keeps rawBody and the parsed body as they were', async () => {
    const raw = '{ "name" : "a", "extra": 1 }';
    expect((await api.post('/hook', as('application/json', raw))).body).toEqual({
      raw,
      parsed: { name: 'a', extra: 1 },
    });
    expect(
      (await api.post('/hook', as('application/cloudevents+json', raw, { unsigned: '1' }))).body.raw,
    ).toBe(raw);
  });

  it('reads the body itself in an app with no body parser', async () => {
    const bare = await start(adapter, { controllers, nest: { bodyParser: false } });
    expect((await bare.post('/form', { json: { name: 'a' } })).body.body).toEqual({ name: 'a' });
    expect((await bare.post('/form', as(FORM, 'name=a&age=1'))).body.body).toEqual({ name: 'a', age: 1 });
  });

  it('treats __proto__ as data, where the adapter lets it through', async () => {
    const open = await start(adapter, {
      controllers: [
        echo('o', body({ type: 'object', additionalProperties: true, properties: { d: { default: 1 } } })),
      ],
      fastify: { onProtoPoisoning: 'ignore' },
    });
    expect((await open.post('/o', as('application/json', '{"__proto__":{"admin":true}}'))).text).toContain(
      '"body":{"__proto__":{"admin":true},"d":1}',
    );
    expect((await api.post('/json', as('application/json', '{"name":"a","__proto__":{}}'))).status).toBe(
      adapter === 'express' ? 200 : 400,
    );
  });
});
