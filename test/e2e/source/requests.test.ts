import { OpenApiContract } from 'nestjs-api-kit/testing';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, formOf, serve, start } from '../../support/app.js';
import { PNG } from '../../support/files.js';
import { anything, documentOf, filesOf, integer, json, object, routeOf, text } from './operations.js';

const FORM = 'application/x-www-form-urlencoded';
const numbers = { type: 'array', items: integer };
const texts = { type: 'array', items: text };
const color = object({ r: integer, g: integer });
const rg = { r: 3, g: 4 };
const REFUSED = Symbol('refused');

const STYLES = [
  ['path', { schema: texts }, 'a%2Cb,c', ['a,b', 'c']],
  ['path', { schema: text }, '100%25', '100%'],
  ['path', { schema: color }, 'r,3,g,4', rg],
  ['path', { schema: color, explode: true }, 'r=3,g=4', rg],
  ['path', { schema: numbers, style: 'label' }, '.3,4', [3, 4]],
  ['path', { schema: color, style: 'label', explode: true }, '.r=3.g=4', rg],
  ['path', { schema: text, style: 'label' }, 'a', REFUSED],
  ['path', { schema: integer, style: 'matrix' }, ';p=3', 3],
  ['path', { schema: text, style: 'matrix' }, ';q=3', REFUSED],
  ['path', { schema: numbers, style: 'matrix', explode: true }, ';p=3;p=4', [3, 4]],
  ['query', { schema: texts }, 'p=a,b&p=c', ['a,b', 'c']],
  ['query', { schema: color }, 'r=3&g=4&other=1', rg],
  ['query', { schema: texts, explode: false }, 'p=a%2Cb,c+d', ['a,b', 'c d']],
  ['query', { schema: texts, explode: false }, 'p=a&p=b', REFUSED],
  ['query', { schema: numbers, style: 'spaceDelimited' }, 'p=3%204', [3, 4]],
  ['query', { schema: numbers, style: 'pipeDelimited' }, 'p=3%7C4', [3, 4]],
  ['query', { schema: color, style: 'deepObject' }, 'p[r]=3&p%5Bg%5D=4', rg],
  ['query', { schema: color, style: 'deepObject' }, 'p[r]=x', REFUSED],
  ['query', { schema: text, allowReserved: true }, 'p=a+b/c%20', 'a+b/c '],
  ['query', { schema: integer }, 'p=', REFUSED],
  ['query', { schema: integer, allowEmptyValue: true }, 'p=', undefined],
  ['query', { schema: { ...integer, readOnly: true } }, 'p=3', 3],
  ['query', json(color), `p=${encodeURIComponent(JSON.stringify(rg))}`, rg],
  ['query', json(color), 'p=%7B', REFUSED],
  ['query', json(integer, 'text/plain'), 'p=x', REFUSED],
  ['querystring', json(color, FORM), 'r=3&g=4', rg],
  ['querystring', json(numbers), '%5B3,4%5D', [3, 4]],
  ['header', { schema: numbers }, '3, 4', [3, 4]],
  ['header', { schema: color, explode: true }, 'r=3,g=4', rg],
  ['cookie', { schema: numbers, explode: false }, 'x=1; p=3,4', [3, 4]],
  ['cookie', { schema: numbers }, 'p=3; p=4', [3, 4]],
  ['cookie', { schema: text, style: 'cookie' }, 'p=a%20b', 'a%20b'],
];

describe.each(ADAPTERS)('the request of an operation, on %s', (adapter) => {
  describe('has a parameter', () => {
    const pathOf = (place, i, value) => `/${i}${place === 'path' ? `/${value}` : ''}`;
    const document = documentOf(
      Object.fromEntries(
        STYLES.map(([place, rest], i) => [
          pathOf(place, i, '{p}'),
          {
            parameters: [{ name: 'p', in: place, ...rest }],
            get: { operationId: `Op${i}`, responses: anything },
          },
        ]),
      ),
      { openapi: '3.2.0' },
    );
    const api = serve(adapter, () => ({
      files: { 'api.json': document },
      controllers: STYLES.map(([place], i) =>
        routeOf({ method: 'get', path: pathOf(place, i, ':p'), request: `api.json#Op${i}` }),
      ),
    }));
    let loading;

    it.each(STYLES.map((row, i) => [...row, i]))(
      'in the %s with %j read from %s, as contract tests do',
      async (place, _, sent, expected, i) => {
        const path = pathOf(place, i, sent) + (place.startsWith('query') ? `?${sent}` : '');
        const headers = { header: { p: sent }, cookie: { cookie: sent } }[place] ?? {};
        const { status, body, faults } = await api.get(path, { headers });
        const contract = await (loading ??= OpenApiContract.load(document, { coverageDir: false }));
        const { errors } = contract.validateRequest({ method: 'GET', path, headers });
        expect(faults).toEqual(errors.map(({ pointer, keyword }) => `${pointer} ${keyword}`));
        expect(status).toBe(expected === REFUSED ? 422 : 200);
        const part = { path: 'params', header: 'headers', cookie: 'cookies' }[place] ?? 'query';
        if (expected !== REFUSED) expect(body[part]).toEqual({ p: expected });
      },
    );
  });

  const app = (operation, route = {}, rest = {}) =>
    start(adapter, { files: filesOf(operation), controllers: [routeOf(route)], ...rest });

  it('has defaults filled in, every violation told, and a malformed escape refused', async () => {
    const parameters = [
      { name: 'n', in: 'query', schema: { ...integer, default: 5 } },
      { name: 'l', in: 'query', required: true, explode: false, schema: numbers },
      { name: 'X-Id', in: 'header', schema: integer },
    ];
    const api = await app({ parameters }, {}, { kit: { validation: { undeclared: 'keep' } } });
    expect((await api.post('/a?l=1&z=a+b', { headers: { 'X-ID': '2' } })).body).toMatchObject({
      query: { n: 5, l: [1], z: 'a b' },
      headers: { 'x-id': 2 },
    });
    expect((await api.post('/a?l=1&l=2&n=x')).faults).toEqual(['/query/l style', '/query/n type']);
    expect((await api.post('/a?l=%E0')).error.message).toMatch(/percent-encoded/);
  });

  it('has a schema for each media type, and a body only if that is required', async () => {
    const content = {
      ...json(object({ a: integer }, { required: ['a'] })).content,
      ...json(object({ b: integer }, { required: ['b'] }), FORM).content,
      ...json({ ...text, maxLength: 2 }, 'text/*').content,
      ...json(object({}), 'application/msgpack').content,
      'image/png': {},
      'application/jsonl': { itemSchema: integer },
    };
    const api = await app({ requestBody: { content } });
    const send = (type, body) => api.post('/a', { body, headers: { 'content-type': type } });
    expect((await api.post('/a', { json: { a: 1, b: 2 } })).body.body).toEqual({ a: 1 });
    expect((await api.post('/a', { json: { b: 2 } })).faults).toEqual(['/body/a required']);
    expect((await send(FORM, 'a=1&b=2')).body.body).toEqual({ b: 2 });
    expect((await send(FORM, 'a=1')).faults).toEqual(['/body/b required']);
    expect((await send('text/csv', 'abc')).faults).toEqual(['/body maxLength']);
    expect((await send('image/png', PNG)).body.body).toEqual(PNG.toJSON());
    expect((await send('application/msgpack', PNG)).status).toBe(422);
    expect((await send('application/jsonl', '1\n"x"')).faults).toEqual(['/body/1 type']);
    expect((await send('application/xml', '<a/>')).status).toBe(415);
    expect((await api.post('/a')).status).toBe(200);
    expect((await (await app({ requestBody: { required: true, content } })).post('/a')).faults).toEqual([
      '/body required',
    ]);
  });

  it('has a form read by its encoding', async () => {
    const schema = object({ tags: texts, ids: numbers, color, note: text });
    const encoding = {
      tags: { explode: false },
      ids: { style: 'pipeDelimited' },
      color: { explode: true },
      note: { contentType: 'application/json' },
    };
    const api = await app({ requestBody: { content: { [FORM]: { schema, encoding } } } });
    const send = (body) => api.post('/a', { body, headers: { 'content-type': FORM } });
    expect((await send('tags=a%2Cb,c&ids=1|2&r=3&g=4&note=%22x%22')).body.body).toEqual({
      tags: ['a,b', 'c'],
      ids: [1, 2],
      color: rg,
      note: 'x',
    });
    expect((await send('tags=a&tags=b')).faults).toEqual(['/body/tags style']);
  });

  it('has uploads held to their encoding, in the spelling of 3.0 and of 3.1', async () => {
    const schema = object({
      old: { ...text, format: 'binary' },
      typed: { ...text, contentMediaType: 'image/png' },
      many: { type: 'array', items: {} },
      color,
      ids: numbers,
    });
    const encoding = {
      old: { contentType: 'image/png, image/jpeg' },
      color: { contentType: 'application/json' },
      ids: { explode: false },
    };
    const answer = ({ body }) => ({
      ...body,
      old: body.old.mimetype,
      typed: body.typed.size,
      many: body.many.map(({ size }) => size),
    });
    const api = await app(
      { requestBody: { content: { 'multipart/form-data': { schema, encoding } } } },
      { answer },
    );
    const file = (name, bytes = PNG) => [name, bytes, 'a.png', 'image/png'];
    const fields = [
      ['color', JSON.stringify(rg)],
      ['ids', '1,2'],
    ];
    const { body } = await api.post('/a', {
      form: formOf([file('old'), file('typed'), file('many', 'ab'), ...fields]),
    });
    expect(body).toEqual({ old: 'image/png', typed: PNG.length, many: [2], color: rg, ids: [1, 2] });
    const { faults } = await api.post('/a', { form: formOf([file('old', 'text'), file('typed', 'text')]) });
    expect(faults).toEqual(['/body/old $file', '/body/typed $file']);
  });

  it.each([
    ['api.json#Op', { part: 'body' }],
    ['api.json#/paths/~1a/post', { part: 'body' }],
    ['api.json#/paths/~1a/post/requestBody', {}],
    ['api.json#/components/requestBodies/N', { part: 'body' }],
  ])('has just its body checked by %s with %j', async (request, options) => {
    const files = filesOf(
      {
        parameters: [{ name: 'q', in: 'query', required: true }],
        requestBody: { $ref: '#/components/requestBodies/N' },
      },
      { components: { requestBodies: { N: { required: true, ...json(object({ n: integer })) } } } },
    );
    const api = await app({}, { request, options }, { files });
    expect((await api.post('/a', { json: { n: 'x' } })).faults).toEqual(['/body/n type']);
    expect((await api.post('/a', { json: { n: 1 } })).body.body).toEqual({ n: 1 });
  });

  it('may have a path parameter whose name no router takes', async () => {
    const files = filesOf(
      { parameters: [{ name: 'pet-id', in: 'path', schema: integer }] },
      { path: '/a/{pet-id}' },
    );
    const api = await app({}, { path: 'a/:petId' }, { files });
    expect((await api.post('/a/7')).body.params).toEqual({ 'pet-id': 7 });
  });
});
