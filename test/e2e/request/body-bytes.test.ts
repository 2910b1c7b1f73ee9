import { request as httpRequest } from 'node:http';
import { connect } from 'node:http2';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { Body, Controller, Post, Req, Version, VersioningType } from '@nestjs/common';
import { MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { sentBytes } from '../../../lib/request/body/sent-bytes.js';
import { ADAPTERS, echo, formOf, part, postEcho, serve, start } from '../../support/app.js';
import { PNG } from '../../support/files.js';

const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';
const person = part('body', {
  name: { type: 'string' },
  qty: { type: 'object', additionalProperties: { type: 'integer' } },
});
const body = (schema) => ({ properties: { body: schema } });
const as = (type, bytes, headers) => ({ body: bytes, headers: { 'content-type': type, ...headers } });
const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const named = (name) => JSON.stringify({ name });
const gzip = (type, bytes) => as(type, gzipSync(bytes), { 'content-encoding': 'gzip' });
const refusalOf = ({ status, error }) => `${status} ${error?.message}`;

/** Sends each byte as a chunk of its own. */
async function postChunked(url, type, bytes) {
  const response = await new Promise((resolve, reject) => {
    const headers = { 'content-type': type, 'transfer-encoding': 'chunked' };
    const request = httpRequest(url, { method: 'POST', headers }, resolve).on('error', reject);
    for (const byte of bytes) request.write(Buffer.of(byte));
    request.end();
  });
  return { status: response.statusCode, ...JSON.parse(Buffer.concat(await response.toArray())) };
}

const controllers = [
  postEcho('p/:id', person, { consumes: [JSON_TYPE, 'application/*+json', FORM] }),
  postEcho('text', body({ type: 'string' }), { consumes: 'text/*' }),
  postEcho('lines', body({ type: 'array', items: { type: 'integer' } }), {
    consumes: 'application/x-ndjson',
  }),
];

const ownParsers = (adapter) => (app) => {
  if (adapter === 'fastify') return app.useBodyParser(JSON_TYPE, { bodyLimit: 3_000_000 });
  app.useBodyParser('json', { limit: 3_000_000, type: ['json', '+json'] });
  app.useBodyParser('text', { type: ['text/*', 'application/x-ndjson'] });
};

describe.each(ADAPTERS)('the bytes of a body on %s', (adapter) => {
  describe.each([
    ['no option', {}],
    ['rawBody', { nest: { rawBody: true } }],
    ['no parser', { nest: { bodyParser: false } }],
    ["the app's own parsers", { before: ownParsers(adapter) }],
  ])('with %s', (_, definition) => {
    const api = serve(adapter, { controllers, ...definition });
    const encodings = (bytes) => [
      as(JSON_TYPE, bytes),
      as(`${JSON_TYPE}; charset=utf-8`, bytes),
      as(`${JSON_TYPE}; charset="UTF8"`, bytes),
      as('application/merge-patch+json', bytes),
      gzip(JSON_TYPE, bytes),
      // The body-parser 1.x of Nest 11.0.0 answers Brotli with a 415.
      ...(adapter === 'express' && process.env.PACKAGES_FOLDER === 'test/nest11-oldest'
        ? []
        : [as(JSON_TYPE, brotliCompressSync(bytes), { 'content-encoding': 'br' })]),
    ];

    it('refuses JSON that is not UTF-8, and says where', async () => {
      const bytes = Buffer.concat([Buffer.from('{"name":"\uFFFD'), latin1('Zoë"}')]);
      const message = /^400 .*not valid UTF-8 \(line 1, column 13\)/;
      for (const options of encodings(bytes))
        expect(refusalOf(await api.post('/p/1?a=b', options)), JSON.stringify(options.headers)).toMatch(
          message,
        );
      expect(refusalOf(await postChunked(`${api.url}/p/1`, JSON_TYPE, bytes))).toMatch(message);
      expect(refusalOf(await api.post('/p/1', as(JSON_TYPE, latin1('"ë"'))))).toMatch(/^400 .*UTF-8/);
    });

    it.each([
      ['a U+FFFD that was sent', Buffer.from(named('\uFFFDë😀'))],
      ['UTF-16 by its mark', utf16(named('\uFFFDë😀'))],
      ['big-endian UTF-16', utf16(named('\uFFFDë😀')).swap16()],
      ['UTF-16 with no mark', Buffer.from(named('\uFFFDë😀'), 'utf16le')],
    ])('reads %s', async (_, bytes) => {
      const expected = { name: '\uFFFDë😀' };
      for (const options of encodings(bytes))
        expect((await api.post('/p/1', options)).body.body, JSON.stringify(options.headers)).toEqual(
          expected,
        );
      expect((await postChunked(`${api.url}/p/1`, JSON_TYPE, bytes)).body).toEqual(expected);
    });

    it('refuses UTF-16 that is cut short', async () => {
      const cut = Buffer.concat([utf16(named('a')), Buffer.of(32)]);
      for (const type of [JSON_TYPE, `${JSON_TYPE}; charset=utf-16le`])
        expect(refusalOf(await api.post('/p/1', as(type, cut)))).toMatch(/^400 .*not valid UTF-16/);
    });

    it('reads text by its charset or mark, or refuses it', async () => {
      for (const [options, text] of [
        [as('text/csv; charset=windows-1252', latin1('\x80;ë')), '€;ë'],
        [as('text/plain; charset=Shift_JIS', latin1('\x95\x5c')), '表'],
        [as('text/plain; charset=utf8', '\uFFFDë'), '\uFFFDë'],
        [as('text/plain', '\uFEFFë'), 'ë'],
        [as('text/plain', utf16('Zoë')), 'Zoë'],
      ])
        expect((await api.post('/text', options)).body.body).toBe(text);
      for (const options of [
        as('text/plain', latin1('Zoë')),
        gzip('text/plain', latin1('Zoë')),
        as('text/plain; charset=shift_jis', latin1('a\x95')),
      ])
        expect(refusalOf(await api.post('/text', options))).toMatch(/^400 .*not valid (UTF-8|SHIFT_JIS)/);
    });

    it('reads a form by its charset, or refuses it', async () => {
      for (const [options, name] of [
        [as(`${FORM}; charset=utf8`, 'name=%EF%BF%BD%C3%AB'), '\uFFFDë'],
        [as(`${FORM}; charset=windows-1252`, latin1('name=%80\x80+ë')), '€€ ë'],
        [as(`${FORM}; charset=latin1`, 'name=%EB'), 'ë'],
        [gzip(FORM, 'name=a]=b'), 'a]=b'],
      ])
        expect((await api.post('/p/1', options)).body.body).toEqual({ name });
      for (const options of [as(FORM, latin1('name=ë')), gzip(FORM, 'name=%EB'), as(FORM, 'qty[%EB]=1')])
        expect(refusalOf(await api.post('/p/1', options))).toMatch(/^400 .*UTF-8/);
    });

    it('reads lines of JSON as a list', async () => {
      const post = (text) => api.post('/lines', as('application/x-ndjson', text));
      expect((await post('1\r\n\n2\n')).body.body).toEqual([1, 2]);
      expect((await post('1\n"x"')).faults).toEqual(['/body/1 type']);
      expect(refusalOf(await post('1\n\n{'))).toMatch(/^400 Line 3 of the body is not valid JSON/);
    });

    it('names a missing Content-Type', async () => {
      expect(refusalOf(await api.post('/text', { body: 'a' }))).toBe(
        '415 The body has no Content-Type. Send text/*.',
      );
    });
  });

  it("holds every spelling of JSON to the limit of the app's parser", async () => {
    const api = await start(adapter, { controllers, before: ownParsers(adapter) });
    for (const [size, status] of [
      [1_200_000, 201],
      [3_000_000, 413],
    ]) {
      const json = named('x'.repeat(size));
      for (const options of [
        as(`${JSON_TYPE}; charset=utf8`, json),
        as(JSON_TYPE, utf16(json)),
        gzip(JSON_TYPE, json),
      ]) {
        // A server may hang up on a body that is too large while the client still sends, so those go compressed.
        if (status === 201 || options.headers['content-encoding'])
          expect((await api.post('/p/1', options)).status).toBe(status);
      }
    }
  });

  it('shows guards the parsed body and the bytes as sent, also for UTF-16', async () => {
    const seen = [];
    const canActivate = (context) => seen.push(context.getArgByIndex(0)) > 0;
    const before = (app) => app.useGlobalGuards({ canActivate });
    const api = await start(adapter, { controllers, nest: { rawBody: true }, before });
    await api.post('/p/1', as(JSON_TYPE, utf16(named('ë'))));
    expect([seen[0].body, seen[0].rawBody]).toEqual([{ name: 'ë' }, utf16(named('ë'))]);
  });

  it('keeps no bytes for a route without the kit, nor of a body that the handler streams', async () => {
    const kept = (request) => ({ kept: sentBytes(request)?.chunks?.length ?? 0 });
    @Controller()
    class Watching {
      @Post('plain') plain(@Req() request) {
        return { watched: sentBytes(request) !== undefined };
      }
      @Post('kit') kit(@MapRequest(person) _: ValidatedRequest, @Req() request) {
        return kept(request);
      }
      @Post('stream') async stream(@MapRequest(part('query', {})) _: ValidatedRequest, @Req() request) {
        await new Promise((resolve) => (request.raw ?? request).on('data', () => {}).on('end', resolve));
        return kept(request);
      }
    }
    const api = await start(adapter, { controllers: [Watching] });
    expect((await api.post('/plain', { json: {} })).body).toEqual({ watched: false });
    expect((await api.post('/kit', { json: {} })).body).toEqual({ kept: 1 });
    expect((await api.post('/stream', as('text/csv', 'a,b'))).body).toEqual({ kept: 0 });
  });

  it.each([
    [{ type: VersioningType.HEADER, header: 'v' }, (v) => ({ v })],
    [{ type: VersioningType.MEDIA_TYPE, key: 'v=' }, (v) => ({ accept: `application/json;v=${v}` })],
  ])('reads a body for version 2 behind a plain version 1 (%o)', async (versioning, version) => {
    @Controller()
    class Versions {
      @Post('v') @Version('1') one(@Body() value) {
        return { value };
      }
      @Post('v') @Version('2') two(
        @MapRequest(person, { consumes: [FORM, JSON_TYPE] }) request: ValidatedRequest,
      ) {
        return request;
      }
    }
    const api = await start(adapter, {
      controllers: [Versions],
      before: (app) => app.enableVersioning(versioning),
    });
    const post = (v, type, bytes) => api.post('/v', as(type, bytes, version(v)));
    expect((await post('2', FORM, 'qty[17]=2&name=a]=b')).body.body).toEqual({
      qty: { 17: 2 },
      name: 'a]=b',
    });
    expect((await post('2', JSON_TYPE, utf16(named('ë')))).body.body).toEqual({ name: 'ë' });
    expect((await post('1', JSON_TYPE, utf16(named('ë')))).status).toBe(400);
  });

  it('does not split a list in a header inside its quotes', async () => {
    const api = await start(adapter, {
      controllers: [echo('h', part('headers', { 'x-tags': { type: 'array', items: { type: 'string' } } }))],
    });
    expect((await api.get('/h', { headers: { 'x-tags': '"a,b", W/"c", d' } })).body.headers).toEqual({
      'x-tags': ['"a,b"', 'W/"c"', 'd'],
    });
  });

  it('judges encoded content as an upload is judged', async () => {
    const content = (contentMediaType) => ({ type: 'string', contentEncoding: 'base64', contentMediaType });
    const types = { png: 'image/png', image: 'image/*', csv: 'text/csv', any: 'application/octet-stream' };
    const schema = part('body', Object.fromEntries(Object.entries(types).map(([k, v]) => [k, content(v)])));
    const api = await start(adapter, {
      controllers: [echo('c', schema)],
      kit: { validation: { decodeContent: true } },
    });
    const faultsFor = async (bytes) => {
      const json = Object.fromEntries(Object.keys(types).map((key) => [key, bytes.toString('base64')]));
      return (await api.post('/c', { json })).faults;
    };
    expect(await faultsFor(PNG)).toEqual(['/body/csv contentMediaType']);
    expect(await faultsFor(Buffer.from('a,b'))).toEqual([
      '/body/png contentMediaType',
      '/body/image contentMediaType',
    ]);
  });
});

describe('middleware on Express', () => {
  it('is not taken to have read a body for setting {}, as body-parser 1.x does', async () => {
    const { json, urlencoded } = (await import('body-parser-1')).default;
    const api = await start('express', {
      controllers: [
        ...controllers,
        postEcho('u', part('body', { name: { type: 'string' }, file: { $file: {} } })),
      ],
      nest: { bodyParser: false },
      before: (app) => app.use(json(), urlencoded({ extended: true })),
    });
    for (const options of [
      as(JSON_TYPE, named('a')),
      as('application/merge-patch+json', named('a')),
      as(FORM, 'name=a'),
    ])
      expect((await api.post('/p/1', options)).body.body).toEqual({ name: 'a' });
    const form = formOf([
      ['name', 'a'],
      ['file', 'x', 'x.txt'],
    ]);
    expect((await api.post('/u', { form })).body.body).toMatchObject({ name: 'a', file: { size: 1 } });
  });

  it.each([
    ['added by name', (parser) => parser],
    ['called by other middleware', (parser) => (request, response, next) => parser(request, response, next)],
  ])('still runs after a parser %s has refused what the kit can read', async (_, wrap) => {
    const { json } = (await import('express')).default;
    const api = await start('express', {
      controllers,
      nest: { bodyParser: false },
      before: (app) =>
        app
          .use(wrap(json()))
          .use((request, response, next) => (request.headers.key ? next() : response.sendStatus(401))),
    });
    for (const bytes of ['null', utf16(named('ë'))])
      expect((await api.post('/p/1', as(JSON_TYPE, bytes))).status).toBe(401);
    const post = (type, bytes) => api.post('/p/1', as(type, bytes, { key: '1' }));
    expect((await post(JSON_TYPE, utf16(named('ë')))).body.body).toEqual({ name: 'ë' });
    expect((await post(`${JSON_TYPE}; charset=utf8`, named('ë'))).body.body).toEqual({ name: 'ë' });
    expect((await post(JSON_TYPE, latin1(named('ë')))).status).toBe(400);
  });

  it('reads what a parser has refused, where the last middleware is a parser for another path', async () => {
    const { json } = (await import('express')).default;
    const parser = json();
    const api = await start('express', {
      controllers,
      nest: { bodyParser: false },
      before: (app) =>
        app.use((request, response, next) => parser(request, response, next)).use('/hook', json()),
    });
    expect((await api.post('/p/1', as(JSON_TYPE, utf16(named('ë'))))).body.body).toEqual({ name: 'ë' });
  });
});

it('takes a DELETE with a JSON content type and no body on HTTP/2', async () => {
  const api = await start('fastify', {
    controllers: [echo('none', part('query', {})), echo('optional', body({ type: ['object', 'null'] }))],
    fastify: { http2: true },
  });
  const session = connect(api.url);
  onTestFinished(() => void session.destroy());
  const send = async (path, endStream, bytes) => {
    const stream = session.request(
      { ':method': 'DELETE', ':path': path, 'content-type': JSON_TYPE },
      { endStream },
    );
    if (!endStream) stream.end(bytes);
    return JSON.parse(Buffer.concat(await stream.toArray()));
  };
  for (const endStream of [true, false]) {
    expect(await send('/none', endStream)).toMatchObject({ violations: [] });
    expect(Object.keys(await send('/optional', endStream))).toEqual(
      expect.not.arrayContaining(['error', 'body']),
    );
  }
  expect((await send('/optional', false, '{"a":1}')).body).toEqual({ a: 1 });
});
