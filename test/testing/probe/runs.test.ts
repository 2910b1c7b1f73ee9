import { probe } from 'nestjs-api-kit/testing';
import { describe, expect, it } from 'vitest';
import { documentOf, json, KEY, load, object, ORDERS, serveFunction, serveOrders } from './orders.js';

const any = { default: json({}) };
const inPath = (name, schema = { type: 'integer' }) => ({ name, in: 'path', required: true, schema });
const headers = { 'x-key': KEY };

async function run(paths, answer, options = {}) {
  const { url, received } = await serveFunction(answer);
  const report = await probe(await load(documentOf(paths), { tolerant: true }), {
    url,
    seed: 1,
    runs: 3,
    ...options,
  });
  return { report, received, messages: report.failures.map(({ message }) => message) };
}

describe('a run', () => {
  it('sends the same requests for the same seed, deletes last, and counts towards coverage', async () => {
    const contract = await load(ORDERS);
    const requestsOf = async (seed) => {
      const { url, received } = await serveOrders();
      await probe(contract, { url, headers, seed, runs: 3 });
      return received.map(({ method, url, text }) => `${method} ${url} ${text}`);
    };
    const first = await requestsOf(7);
    expect(await requestsOf(7)).toEqual(first);
    expect(await requestsOf(8)).not.toEqual(first);
    expect(first.findIndex((line) => line.startsWith('DELETE'))).toBeGreaterThan(
      first.findLastIndex((line) => line.startsWith('POST')),
    );
    expect(contract.coverage().statuses.percent).toBe(100);
  });

  it('takes ids from Location, from lists, and from the row above', async () => {
    const { report } = await run(
      {
        '/shelves': {
          post: {
            requestBody: json(object({ owner_id: { type: 'string' } }), { required: true }),
            responses: any,
          },
        },
        '/owners': { get: { responses: any } },
        '/shelves/{shelf}': { get: { parameters: [inPath('shelf')], responses: any } },
        '/shelves/{shelf}/boxes': { get: { parameters: [inPath('shelf')], responses: any } },
        '/shelves/{shelf}/boxes/{boxId}': {
          get: { parameters: [inPath('shelf'), inPath('boxId')], responses: any },
        },
      },
      ({ url, text }) => {
        if (url === '/api/owners') return [200, { data: [{ id: 'ann-4711' }] }];
        if (url === '/api/shelves')
          return text === '{"owner_id":"ann-4711"}'
            ? [201, {}, { location: '/api/shelves/81234' }]
            : [422, {}];
        const found = {
          '/api/shelves/81234': {},
          '/api/shelves/81234/boxes': [{ id: 95678 }],
          '/api/shelves/81234/boxes/95678': {},
        }[url];
        return found ? [200, found] : [404, {}];
      },
      { basePath: '/api' },
    );
    expect(report, String(report)).toMatchObject({ ok: true, skipped: [] });
  });

  it('lists what it could not probe as skipped', async () => {
    const post = (content) => ({ post: { requestBody: { required: true, content }, responses: any } });
    const paths = {
      '/locked': { get: { responses: any } },
      '/rows/{id}': { get: { parameters: [inPath('id')], responses: any } },
      '/never': post({ 'application/json': { schema: { type: 'string', minLength: 3, maxLength: 2 } } }),
      '/xml': post({ 'application/xml': { schema: { type: 'object' } } }),
      '/broken': post({ 'application/json': { schema: { $ref: '#/nowhere' } } }),
    };
    const answer = ({ url }) => [url === '/rows/81234' ? 200 : url === '/locked' ? 401 : 404, {}];
    const { report } = await run(paths, answer);
    expect(Object.fromEntries(report.skipped.map(({ operation, reason }) => [operation, reason]))).toEqual({
      'GET /locked': expect.stringContaining('only 401'),
      'GET /rows/{id}': expect.stringContaining('only 404'),
      'POST /never': expect.stringContaining('No valid request'),
      'POST /xml': expect.stringContaining('application/xml'),
      'POST /broken': expect.stringContaining('The document has a fault'),
    });
    expect(String(report)).toContain('0 of 5 operations passed, 5 skipped');
    expect(
      (await run(paths, answer, { values: { id: 81234 }, include: ['/rows/*'] })).report.skipped,
    ).toEqual([]);
  });

  it('tells two crashes of one operation apart, and an operation that always crashes once', async () => {
    const limit = { type: 'integer', minimum: 0, maximum: 99 };
    const get = {
      parameters: ['a', 'b'].map((name) => ({ name, in: 'query', schema: limit })),
      responses: any,
    };
    const answer = ({ url }) => [/=99\b|^\/always/.test(url) ? 500 : 200, {}];
    const { report } = await run({ '/some': { get }, '/always': { get } }, answer, {
      checks: ['serverError'],
    });
    expect(report.failures.map(({ request }) => request.url.replace(/.*\//, ''))).toEqual([
      'some?a=99',
      'some?b=99',
      'always',
    ]);
  });
});

describe('a request', () => {
  const acceptedInvalid = async (get) =>
    (await run({ '/a': { post: { ...get, responses: any } } }, () => [200, {}])).messages.map((text) =>
      text.replace(/.*although /, ''),
    );

  it('is not invalid where only its value was, and its text is not', async () => {
    const schemas = [{ type: 'string' }, { type: 'array', items: { type: 'string' } }];
    const parameters = ['query', 'header', 'cookie'].flatMap((place) =>
      schemas.map((schema, i) => ({ name: `p${i}`, in: place, schema })),
    );
    const content = {
      'application/x-www-form-urlencoded': { schema: object({ a: schemas[0], b: schemas[1] }, []) },
    };
    expect(await acceptedInvalid({ parameters, requestBody: { content } })).toEqual([]);
  });

  it('is not invalid for an empty field', async () => {
    const parameters = [{ name: 'q', in: 'query', schema: { type: 'string', minLength: 1 } }];
    expect(await acceptedInvalid({ parameters })).toEqual([]);
  });

  it('breaks rules in every part and kind of body', async () => {
    const schema = { type: 'string', maxLength: 3 };
    const parameters = ['query', 'header', 'cookie'].map((place) => ({ name: 'p', in: place, schema }));
    const content = {
      'application/x-www-form-urlencoded': { schema: object({ form: schema }, []) },
      'multipart/form-data': { schema: object({ part: schema, inner: object({ deep: schema }, []) }, []) },
      'text/plain': { schema },
    };
    expect(await acceptedInvalid({ parameters, requestBody: { content } })).toEqual(
      expect.arrayContaining(
        ['query.p', 'headers.p', 'cookies.p', 'body.form', 'body.part', 'body.inner.deep', 'body'].map(
          (name) => `${name} must be at most 3 characters long.`,
        ),
      ),
    );
  });

  it.each([
    ['path', 'simple', false, ['a b', 'c'], '/a/a%20b,c'],
    ['path', 'label', true, ['a', 'b'], '/a/.a.b'],
    ['path', 'matrix', true, ['a', 'b'], '/a/;p=a;p=b'],
    ['path', 'matrix', false, { x: 'a' }, '/a/;p=x,a'],
    ['query', 'form', true, ['a', 'b'], '/a?p=a&p=b'],
    ['query', 'form', false, ['a,b', 'c'], '/a?p=a%2Cb,c'],
    ['query', 'form', true, { x: 'a' }, '/a?x=a'],
    ['query', 'pipeDelimited', false, ['a', 'b'], '/a?p=a%7Cb'],
    ['query', 'spaceDelimited', false, ['a', 'b'], '/a?p=a%20b'],
    ['query', 'deepObject', true, { x: 'a' }, '/a?p%5Bx%5D=a'],
  ])('writes a %s parameter in the style %s, explode %s', async (place, style, explode, value, expected) => {
    const schema = {
      const: value,
      ...(Array.isArray(value) ? { type: 'array' } : object({ x: { type: 'string' } })),
    };
    const get = {
      parameters: [{ name: 'p', in: place, required: true, style, explode, schema }],
      responses: any,
    };
    const { report } = await run({ [place === 'path' ? '/a/{p}' : '/a']: { get } }, ({ url }) => [
      url === expected ? 200 : 400,
      {},
    ]);
    expect(report, String(report)).toMatchObject({ ok: true, skipped: [] });
  });
});
