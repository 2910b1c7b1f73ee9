import { describe, expect, it } from 'vitest';
import {
  alarmsOf,
  changesOf,
  documentOf,
  integer,
  json,
  linesOf,
  object,
  posting,
  ref,
  string,
} from './documents.js';

const strings = { type: 'array', items: string };

describe('operations', () => {
  const book = (name, schema = string, level = 'path') => {
    const parameters = [{ name, in: 'path', required: true, schema }];
    return documentOf({
      [`/books/{${name}}`]: level === 'path' ? { parameters, get: {} } : { get: { parameters } },
    });
  };

  it('are told when they come and go', async () => {
    expect(await changesOf(posting({}), book('id'))).toMatchObject([
      { operations: ['POST /books'], severity: 'breaking', message: 'the operation is gone' },
      { operations: ['GET /books/{id}'], severity: 'safe', message: 'the operation is new' },
    ]);
  });

  it('are known by the position of a path parameter, at either level', async () => {
    expect(await linesOf(book('id'), book('bookId', string, 'operation'))).toEqual([]);
    expect(await linesOf(book('id'), book('bookId', integer))).toEqual([
      'breaking path.bookId: type went from string to integer',
    ]);
  });

  it('are known by their URL, whether the server or the path has the prefix', async () => {
    const under = (url) => posting({}, {}, { servers: [{ url }] });
    const prefixed = documentOf({ '/v1/books': posting({}).paths['/books'] });
    expect(await linesOf(under('https://example.com/v1/'), prefixed)).toEqual([]);
    expect(await linesOf(under('/v1'), under('/v2'))).toEqual([
      'possible servers: the base path went from /v1 to /v2',
    ]);
  });

  it('are compared as far as a fault allows', async () => {
    const faulty = (schema, more = {}) =>
      posting(
        { parameters: [{ name: 'q', in: 'query', schema }], requestBody: json(ref('Book')) },
        { schemas: { Book: object({ a: ref('Missing'), ...more }) } },
      );
    expect(await linesOf(faulty(string), faulty(string))).toEqual([]);
    expect(await linesOf(faulty(string), faulty(string, { b: string }))).toEqual([
      expect.stringMatching(/^possible not compared in full.*Missing/),
    ]);
    expect(await linesOf(faulty(string), faulty(integer))).toContain(
      'breaking query.q: type went from string to integer',
    );
  });
});

describe('a parameter', () => {
  const taking = (more) =>
    posting({ parameters: more ? [{ name: 'q', in: 'query', schema: string, ...more }] : [] });
  const objects = { schema: object({ a: string }) };
  it.each([
    [undefined, { required: true }, 'breaking query.q: is new and required'],
    [undefined, {}, 'safe query.q: is new'],
    [{}, undefined, 'safe query.q: is gone'],
    [{}, { required: true }, 'breaking query.q: became required'],
    [
      { schema: strings },
      { schema: strings, explode: false },
      'breaking query.q: explode went from true to false',
    ],
    [
      { schema: strings, explode: false },
      { schema: strings, style: 'pipeDelimited' },
      'breaking query.q: style went from form to pipeDelimited',
    ],
    [
      objects,
      { ...objects, style: 'deepObject', explode: true },
      'breaking query.q: style went from form to deepObject',
    ],
    [
      objects,
      { schema: undefined, ...json(objects.schema) },
      'breaking query.q: style went from form to json',
    ],
    [{ allowEmptyValue: true }, {}, 'breaking query.q: allowEmptyValue went from true to false'],
    [
      { schema: { ...integer, default: 1 } },
      { schema: { ...integer, default: 0 } },
      'breaking query.q: default went from 1 to 0',
    ],
    [{ schema: strings }, {}, 'breaking query.q: type went from array to string'],
    [
      { schema: integer },
      { schema: { ...string, maxLength: 3 } },
      'breaking query.q: type went from integer to string',
    ],
    [{ schema: strings }, { schema: strings, style: 'form', explode: true }, undefined],
    [{}, { explode: false }, undefined],
    [
      { in: 'header', name: 'X-Key', required: true },
      { in: 'header', name: 'x-key', required: true },
      undefined,
    ],
  ])('goes from %j to %j', async (before, after, line) => {
    expect(await linesOf(taking(before), taking(after))).toEqual(line ? [line] : []);
  });

  it.each([
    [integer, string],
    [{ enum: [1, 2] }, { enum: ['1', '2'] }],
    [{ enum: ['true', 'false'] }, { type: 'boolean' }],
    [{ type: ['integer', 'null'] }, integer],
    [{}, string],
    [string, strings],
    [{ type: 'array', items: integer }, strings],
  ])('is text, so that %j may become %j', async (before, after) => {
    expect(await alarmsOf(taking({ schema: before }), taking({ schema: after }))).toEqual([]);
  });

  it('keeps the style of a path', async () => {
    const styled = (style) =>
      documentOf({ '/{id}': { get: { parameters: [{ name: 'id', in: 'path', style, schema: string }] } } });
    expect(await linesOf(styled('simple'), styled('matrix'))).toEqual([
      'breaking path.id: style went from simple to matrix',
    ]);
  });

  it('that is a component is told once', async () => {
    const get = { parameters: [{ $ref: '#/components/parameters/Page' }] };
    const paged = (required) =>
      documentOf(
        { '/a': { get }, '/b': { get } },
        { parameters: { Page: { name: 'page', in: 'query', required } } },
      );
    expect(await changesOf(paged(false), paged(true))).toMatchObject([{ operations: ['GET /a', 'GET /b'] }]);
  });
});

describe('media types', () => {
  const content = (types) => ({ content: Object.fromEntries(types.map((type) => [type, {}])) });
  const reading = (...types) => posting({ requestBody: content(types) });
  const writing = (...types) => posting({ responses: { 200: content(types) } });

  it('may widen in a request, and narrow in a response', async () => {
    expect(await alarmsOf(reading('image/png'), reading('image/*'))).toEqual([]);
    expect(await alarmsOf(reading('image/*'), reading('image/png'))).toEqual([
      'breaking body: the media type image/* is gone',
    ]);
    expect(await alarmsOf(writing('*/*'), writing('text/csv'))).toEqual([]);
    expect(await alarmsOf(writing('text/csv', 'text/html'), writing('text/html'))).toEqual([
      'breaking response 200 body: the media type text/csv is gone',
    ]);
  });

  it('differ by a version, and not by case or charset', async () => {
    expect(await linesOf(reading('text/CSV; charset=utf-8'), reading('text/csv'))).toEqual([]);
    expect(await alarmsOf(reading('text/csv;v=1', 'text/csv;v=2'), reading('text/csv;v=2'))).toEqual([
      'breaking body: the media type text/csv;v=1 is gone',
    ]);
  });

  it('have their schemas compared under a range', async () => {
    const before = posting({ requestBody: { content: { '*/*': { schema: string } } } });
    const after = posting({
      requestBody: { content: { '*/*': { schema: string }, 'application/json': { schema: integer } } },
    });
    expect(await alarmsOf(before, after)).toEqual(['breaking body: type went from string to integer']);
  });

  it('keep the encoding of a form', async () => {
    const form = (encoding) =>
      posting({
        requestBody: {
          content: {
            'multipart/form-data': { schema: object({ tags: strings }), encoding: { tags: encoding } },
          },
        },
      });
    expect(await linesOf(form({}), form({ explode: false }))).toEqual([
      'breaking body.tags: explode went from true to false',
    ]);
    expect(
      await linesOf(form({ contentType: 'text/csv, text/plain' }), form({ contentType: 'text/plain' })),
    ).toEqual(['breaking body.tags: the media type text/csv is gone']);
  });

  it('break when a body becomes required', async () => {
    const required = posting({ requestBody: { ...json(string), required: true } });
    expect(await alarmsOf(posting({ requestBody: json(string) }), required)).toEqual([
      'breaking body: became required',
    ]);
    expect(await alarmsOf(posting({}), required)).toEqual(['breaking body: is new and required']);
  });
});

describe('responses', () => {
  const [text, whole] = [json(string), json(integer)];
  const header = (name, more?) => ({ 200: { headers: { [name]: { schema: integer, ...more } } } });
  it.each([
    [{ 200: text }, { 201: text }, ['breaking response 200: is gone', 'possible response 201: is new']],
    [
      { 200: text, 202: text, default: text },
      { 200: text, default: text },
      ['breaking response 202: is gone'],
    ],
    [{ 200: text }, { default: text }, []],
    [{ 200: text }, { '2XX': text }, []],
    [{ '2xx': text }, { 200: text }, []],
    [{ 200: text }, { '2XX': whole }, ['breaking response 200 body: type went from string to integer']],
    [{ 200: text }, { 200: text, 404: text }, ['safe response 404: is new']],
    [{ 404: whole, default: text }, { default: text }, ['safe response 404: is gone']],
    [
      { '4XX': text },
      { '4XX': text, 404: whole },
      ['breaking response 404 body: type went from string to integer'],
    ],
    [header('X-Total'), header('x-total'), []],
    [header('X-Total'), { 200: {} }, ['breaking response 200 header.X-Total: is gone']],
    [
      header('X-Total', { required: true }),
      header('X-Total'),
      ['breaking response 200 header.X-Total: is no longer required'],
    ],
    [
      header('X-Total'),
      header('X-Total', { schema: string }),
      ['breaking response 200 header.X-Total: type went from integer to string'],
    ],
  ])('go from %j to %j', async (before, after, lines) => {
    expect(await linesOf(posting({ responses: before }), posting({ responses: after }))).toEqual(lines);
  });
});

describe('credentials', () => {
  const oauth = (flow, tokenUrl = '/token') => ({
    type: 'oauth2',
    flows: { [flow]: { tokenUrl, scopes: {} } },
  });
  const securitySchemes = {
    key: { type: 'apiKey', in: 'header', name: 'X-Key' },
    sameKey: { type: 'apiKey', in: 'header', name: 'x-key' },
    queryKey: { type: 'apiKey', in: 'query', name: 'X-Key' },
    bearer: { type: 'http', scheme: 'bearer' },
    oauth: oauth('password'),
    otherFlow: oauth('clientCredentials'),
    otherIssuer: oauth('password', '/other'),
  };
  const secured = (security, ofDocument?) =>
    posting({ security }, { securitySchemes }, { security: ofDocument });
  it.each([
    [[], [{ key: [] }], 'breaking'],
    [[{}, { key: [] }], [{ key: [] }], 'breaking'],
    [[{ key: [] }, { bearer: [] }], [{ key: [] }], 'breaking'],
    [[{ key: [] }], [{ key: [], bearer: [] }], 'breaking'],
    [[{ key: [] }], [{ queryKey: [] }], 'breaking'],
    [[{ oauth: ['read'] }], [{ oauth: ['read', 'write'] }], 'breaking'],
    [[{ oauth: [] }], [{ otherFlow: [] }], 'breaking'],
    [[{ oauth: [] }], [{ otherIssuer: [] }], 'possible'],
    [[{ oauth: ['read', 'write'] }], [{ oauth: ['read'] }], 'safe'],
    [[{ key: [] }], [{ bearer: [] }, { key: [] }], 'safe'],
    [[{ key: [] }], [], 'safe'],
    [[], [{ key: [] }, {}], undefined],
    [[{ key: [] }], [{ sameKey: [] }], undefined],
  ])('go from %j to %j: %s', async (before, after, severity) => {
    const changes = await changesOf(secured(before), secured(after));
    expect(changes.map((change) => change.severity)).toEqual(severity ? [severity] : []);
  });

  it("are the document's, unless the operation has its own", async () => {
    expect(await linesOf(secured(undefined), secured(undefined, [{ bearer: [] }]))).toEqual([
      'breaking security: the credentials went from none to bearer (HTTP bearer)',
    ]);
    expect(await linesOf(secured(undefined), secured([], [{ bearer: [] }]))).toEqual([]);
  });
});
