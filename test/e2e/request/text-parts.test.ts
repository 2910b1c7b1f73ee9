import { Controller, Get, Req } from '@nestjs/common';
import { MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, echo, part, serve, start } from '../../support/app.js';

const integer = { type: 'integer' };
const string = { type: 'string' };
const list = (items, rest) => ({ type: 'array', items, ...rest });

const files = {
  'common.json': { $defs: { flag: { type: 'boolean' } } },
  'query.json': part('query', {
    b: { $ref: 'common.json#/$defs/flag' },
    s: string,
    n: { allOf: [{ minimum: -5 }, integer] },
    x: { type: 'number' },
    id: list(integer),
    tags: list(string),
    v: list(string, { $style: 'comma' }),
    ns: list(integer, { $style: 'comma' }),
    sp: list(string, { $style: 'space' }),
    pi: list(integer, { $style: 'pipe' }),
    filter: {
      type: 'object',
      properties: { age: integer, in: list(integer), deep: { properties: { on: { type: 'boolean' } } } },
    },
    rows: list({ type: 'object', properties: { n: integer } }),
    counts: { type: 'object', additionalProperties: integer },
    pair: { type: 'array', prefixItems: [integer, { type: 'boolean' }] },
    'a.b': integer,
    'a b': integer,
    'page[size]': integer,
    level: { enum: [1, 2, 'max', true] },
    either: { anyOf: [{ type: 'integer', maximum: 10 }, string] },
    maybe: { type: 'integer', nullable: true },
    word: { type: ['string', 'null'] },
    oneOrMany: { oneOf: [integer, list(integer)] },
    constructor: integer,
  }),
  'tagged.json': {
    properties: {
      query: {
        oneOf: [
          { properties: { by: { const: 'id' }, key: integer } },
          { properties: { by: { const: 'code' }, key: string } },
        ],
        required: ['by'],
      },
    },
  },
};

const PARSERS = {
  express: [
    ['its default parser', {}],
    ['the extended parser', { before: (app) => app.set('query parser', 'extended') }],
  ],
  fastify: [
    ['its default parser', {}],
    ['a parser that gives nothing', { fastify: { routerOptions: { querystringParser: () => ({}) } } }],
  ],
};

describe.each(ADAPTERS.flatMap((adapter) => PARSERS[adapter].map((parser) => [adapter, ...parser])))(
  'a query on %s with %s',
  (adapter, _, setup) => {
    const api = serve(adapter, {
      files,
      controllers: [echo('q', 'query.json'), echo('tagged', 'tagged.json')],
      ...setup,
    });
    const many = Array.from({ length: 200 }, (_, i) => 200 - i);

    it.each([
      ...['false', 'FALSE', '0', 'off', 'no'].map((word) => [`b=${word}`, { b: false }]),
      ...['true', 'True', '1', 'on', 'yes'].map((word) => [`b=${word}`, { b: true }]),
      ['s=007', { s: '007' }],
      ['s=true', { s: 'true' }],
      ['s=', { s: '' }],
      ['s=a+b%2Bc%3D%C3%A9=', { s: 'a b+c=é=' }],
      ['n=007&x=-1.5e2', { n: 7, x: -150 }],
      ['n=1e3', { n: 1000 }],
      ['n=2.0', { n: 2 }],
      ['n=9007199254740991', { n: 9007199254740991 }],
      ['n=&b=&x&id=&filter=&maybe=', {}],
      ['id=1', { id: [1] }],
      ['id=1&id=2', { id: [1, 2] }],
      ['id[]=1', { id: [1] }],
      ['id%5B%5D=1&id%5B%5D=2', { id: [1, 2] }],
      ['id[1]=5&id[0]=4&id[999999]=6', { id: [4, 5, 6] }],
      [many.map((n) => `id=${n}`).join('&'), { id: many }],
      ['tags=a,b', { tags: ['a,b'] }],
      ['v=a%2Cb,c', { v: ['a,b', 'c'] }],
      ['v=a&v=b,c', { v: ['a', 'b', 'c'] }],
      ['v=', { v: [] }],
      ['ns=1%2C2', { ns: [1, 2] }],
      ['sp=a%20b+c', { sp: ['a', 'b', 'c'] }],
      ['pi=1|2%7C3', { pi: [1, 2, 3] }],
      ['filter[age]=3', { filter: { age: 3 } }],
      ['filter[in][]=1&filter[deep][on]=no&filter[other]=1', { filter: { in: [1], deep: { on: false } } }],
      [`filter=${encodeURIComponent('{"age":3}')}`, { filter: { age: 3 } }],
      ['rows[0][n]=1&rows[1][n]=2', { rows: [{ n: 1 }, { n: 2 }] }],
      [`rows=${encodeURIComponent('[{"n":1}]')}`, { rows: [{ n: 1 }] }],
      ['counts[a]=1&counts[valueOf]=2', { counts: { a: 1, valueOf: 2 } }],
      ['pair=1&pair=1', { pair: [1, true] }],
      ['a.b=1&a+b=2&page[size]=3', { 'a.b': 1, 'a b': 2, 'page[size]': 3 }],
      ['level=2', { level: 2 }],
      ['level=max', { level: 'max' }],
      ['level=true', { level: true }],
      ['either=7', { either: 7 }],
      ['either=11', { either: '11' }],
      ['either=007', { either: '007' }],
      ['maybe=null&word=null', { maybe: null, word: 'null' }],
      ['oneOrMany=1', { oneOrMany: 1 }],
      ['oneOrMany=1&oneOrMany=2', { oneOrMany: [1, 2] }],
      ['constructor=1', { constructor: 1 }],
      ['unknown=100%&&=x', {}],
    ])('decodes %s', async (query, expected) => {
      expect(JSON.stringify((await api.get(`/q?${query}`)).body.query)).toBe(JSON.stringify(expected));
    });

    it.each([
      ['b=banana', '/query/b type'],
      ...[
        'Infinity',
        '1e999',
        '0x10',
        '9007199254740993',
        '1.0000000000000000001',
        '1e-999',
        '1.5',
        '%20',
        '1_000',
      ].map((text) => [`n=${text}`, '/query/n type']),
      ['x=1e999', '/query/x type'],
      ['n=1&n=2', '/query/n type'],
      ['s=a&s=b', '/query/s type'],
      ['s[a]=b', '/query/s type'],
      ['id=1&id=x', '/query/id/1 type'],
      ['ns=1,,2', '/query/ns/1 type'],
      ['filter=1&filter[age]=2', '/query/filter type'],
      ['level=3', '/query/level enum'],
    ])('refuses %s', async (query, fault) => {
      expect((await api.get(`/q?${query}`)).faults).toEqual([fault]);
    });

    it('types a property by the branch that the tag picks', async () => {
      expect((await api.get('/tagged?by=id&key=5')).body.query.key).toBe(5);
      expect((await api.get('/tagged?by=code&key=5')).body.query.key).toBe('5');
    });

    it('names the cause of a 400', async () => {
      const message = async (query) =>
        (({ status, error }) => `${status} ${error.message}`)(await api.get(`/q?${query}`));
      expect(await message('s=%E9')).toMatch(/^400 .*"s".*percent-encoded/);
      expect(await message('a&'.repeat(1001))).toMatch(/^400 .*limit of 1000/);
      expect(await message(`filter${'[a]'.repeat(64)}=1`)).toMatch(/^400 .*limit of 64/);
    });

    it('cannot pollute a prototype', async () => {
      const { body } = await api.get(
        '/q?__proto__[polluted]=1&counts[__proto__]=1&filter[constructor][prototype][polluted]=1&filter[__proto__][polluted]=1',
      );
      expect(JSON.stringify(body.query)).toBe('{"counts":{},"filter":{}}');
      expect({}.polluted).toBeUndefined();
    });
  },
);

describe.each(ADAPTERS)('the other text parts on %s', (adapter) => {
  const api = serve(adapter, {
    controllers: [
      echo(
        'h',
        part(
          'headers',
          { 'X-Request-Id': string, 'x-ids': list(integer), 'X-Retry': { type: 'integer', default: 3 } },
          { required: ['X-REQUEST-ID'], additionalProperties: false },
        ),
      ),
      echo('meta', part('headers', {}, { patternProperties: { '^x-meta-': integer } })),
      echo('c', part('cookies', { n: integer, s: string, l: list(integer) })),
      echo('p/:id/:other', part('path', { id: integer }, { additionalProperties: false })),
      echo('none/:id', part('query', { page: { type: 'integer', default: 1 } })),
      echo(adapter === 'express' ? 'files/*path' : 'files/*', part('params', { path: string })),
      echo(adapter === 'express' ? 'segments/*path' : 'segments/*', part('params', { path: list(string) })),
      echo('ids/:ids', part('params', { ids: list(integer) })),
    ],
  });

  it('matches headers in any letter case, and passes only the named ones', async () => {
    const { body } = await api.get('/h', {
      headers: { 'x-REQUEST-id': '007', 'X-Ids': ['1, 2', '3'], 'X-Other': 'o' },
    });
    expect(body.headers).toEqual({ 'x-request-id': '007', 'x-ids': [1, 2, 3], 'x-retry': 3 });
    expect((await api.get('/h')).faults).toEqual(['/headers/x-request-id required']);
    expect((await api.get('/meta', { headers: { 'X-Meta-A': '1' } })).body.headers).toEqual({
      'x-meta-a': 1,
    });
  });

  it('reads cookies with no cookie parser', async () => {
    const { body } = await api.get('/c', {
      headers: { cookie: 'other=1; n=5; n=6; s="a%20b=c"; l=1,2; broken' },
    });
    expect(body.cookies).toEqual({ n: 5, s: 'a b=c', l: [1, 2] });
    expect((await api.get('/c', { headers: { cookie: 'n=x; s=100%' } })).faults).toEqual(['/cookies/n type']);
  });

  it('takes path for params, and always passes route parameters', async () => {
    expect((await api.get('/p/1/007')).body.params).toEqual({ id: 1, other: '007' });
    expect((await api.get('/p/x/1')).violations).toMatchObject([{ in: 'params', pointer: '/params/id' }]);
    expect((await api.get('/ids/1,2')).body.params).toEqual({ ids: [1, 2] });
  });

  it('leaves undeclared parts empty', async () => {
    const { body } = await api.post('/none/1?x=1', { json: { a: 1 }, headers: { cookie: 'a=1' } });
    expect(body).toEqual({
      headers: {},
      cookies: {},
      query: { page: 1 },
      params: { id: '1' },
      body: {},
      violations: [],
    });
  });

  it('gives a wildcard as one path, or as its segments', async () => {
    expect((await api.get('/files/a/b%20c')).body.params).toEqual({ path: 'a/b c' });
    expect((await api.get('/segments/a/b,c')).body.params).toEqual({ path: ['a', 'b,c'] });
  });

  it('leaves the request object as it was', async () => {
    @Controller()
    class Raw {
      @Get(':id') read(
        @MapRequest({
          properties: {
            ...part('query', { n: integer, d: { default: 1 } }).properties,
            ...part('params', { id: integer }).properties,
          },
        })
        _: ValidatedRequest,
        @Req() request,
      ) {
        return { query: request.query, params: request.params };
      }
    }
    expect((await (await start(adapter, { controllers: [Raw] })).get('/1?n=2&x=3')).body).toEqual({
      query: { n: '2', x: '3' },
      params: { id: '1' },
    });
  });

  it('lets the root relate parts to each other', async () => {
    const schema = {
      ...part('query', { draft: { type: 'boolean' } }),
      if: part('query', { draft: { const: true } }, { required: ['draft'] }),
      then: part('headers', { 'X-Editor': integer }, { required: ['X-Editor'] }),
    };
    const related = await start(adapter, { controllers: [echo('r', schema)] });
    expect((await related.get('/r?draft=no')).status).toBe(200);
    expect((await related.get('/r?draft=yes')).faults).toEqual(['/headers/x-editor required']);
    expect((await related.get('/r?draft=yes', { headers: { 'x-editor': '4' } })).body.headers).toEqual({
      'x-editor': 4,
    });
  });
});
