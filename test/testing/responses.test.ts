import { describe, expect, it } from 'vitest';
import { documentOf, json, lines, load, petsFile } from './documents.js';

async function checker(responses, method = 'get') {
  const contract = await load(documentOf({ '/a': { [method]: { responses } } }));
  return (response) => lines(contract.validateResponse({ method, path: '/a', status: 200, ...response }));
}

describe('the status', () => {
  it('is sought exactly, then by range, then as default', async () => {
    const check = await checker({
      default: json({ const: 'other' }),
      '4xx': json({ const: 'range' }),
      404: json({ const: 'exact' }),
    });
    for (const [status, body] of [
      [404, 'exact'],
      [409, 'range'],
      [500, 'other'],
    ])
      expect(check({ status, body })).toEqual([]);
    expect(check({ status: 404, body: 'range' })).toHaveLength(1);
  });

  it('is answered with the nearest one when it is not documented', async () => {
    const check = await checker({ 200: {}, 404: {}, 500: {} });
    expect(check({ status: 499 })).toEqual([
      'The status 499 is not documented. The nearest is 404; the operation has 200, 404, 500.',
    ]);
  });
});

describe('the content type', () => {
  it('has any +json checked by its schema, and other types only for being documented', async () => {
    const content = {
      'application/vnd.a+json': { schema: { type: 'object' } },
      'text/csv': { schema: { type: 'object' } },
      'image/*': {},
    };
    const check = await checker({ 200: { content } });
    expect(check({ contentType: 'Application/Vnd.A+JSON; charset=utf-8', body: 1 })).toEqual([
      '/body must be an object',
    ]);
    expect(check({ contentType: 'text/csv', body: 'a,b' })).toEqual([]);
    expect(check({ contentType: 'text/csv', body: '' })).toEqual([]);
    expect(check({ headers: { 'Content-Type': 'image/png' }, body: Buffer.from([1]) })).toEqual([]);
    expect(check({ contentType: 'application/json', body: {} })).toEqual([
      '/headers/content-type must be application/vnd.a+json or text/csv or image/*, but is application/json',
    ]);
  });

  it('picks the most specific documented type', async () => {
    const content = {
      '*/*': { schema: { const: 'any' } },
      'application/json': { schema: { const: 'plain' } },
      'application/json; v=2': { schema: { const: 'two' } },
    };
    const check = await checker({ 200: { content } });
    expect(check({ contentType: 'application/json; charset=utf-8', body: 'plain' })).toEqual([]);
    expect(check({ contentType: 'application/json;v=2; charset=utf-8', body: 'two' })).toEqual([]);
    expect(check({ contentType: 'application/a+json', body: 'plain' })).toHaveLength(1);
  });

  it('is taken to be the documented JSON when none is given', async () => {
    const check = await checker({
      200: { content: { 'text/plain': {}, 'application/a+json': { schema: { type: 'object' } } } },
    });
    expect(check({ body: 1 })).toEqual(['/body must be an object']);
  });

  it('leaves a download unchecked that happens to be JSON', async () => {
    const check = await checker({ 200: json({ type: 'string', format: 'binary' }, '*/*') });
    expect(check({ contentType: 'application/json', body: Buffer.from('{}') })).toEqual([]);
  });
});

describe('the body', () => {
  it('must be empty where no content is documented', async () => {
    const check = await checker({ 200: {} });
    for (const body of [undefined, '', null, {}, Buffer.alloc(0)]) expect(check({ body })).toEqual([]);
    for (const body of [{ a: 1 }, 0, [], 'x', Buffer.from('x')])
      expect(check({ body })).toEqual(['/body must be empty, since no content is documented']);
    expect(check({ body: {}, contentType: 'application/json' })).toHaveLength(1);
  });

  it('must be there where JSON is documented, and null is a value', async () => {
    const check = await checker({ 200: json({ type: 'null' }) });
    expect(check({})).toEqual(['/body is required']);
    expect(check({ contentType: 'application/json', body: Buffer.alloc(0) })).toEqual(['/body is required']);
    expect(check({ body: null })).toEqual([]);
  });

  it('is not expected of HEAD or 304', async () => {
    const response = json({ type: 'object', required: ['a'] });
    expect((await checker({ 200: response }, 'head'))({ contentType: 'application/json', body: {} })).toEqual(
      [],
    );
    expect((await checker({ default: response }))({ status: 304 })).toEqual([]);
  });

  it('is parsed when it is bytes, and else checked as it would be sent', async () => {
    const check = await checker({
      200: json({ additionalProperties: { type: 'string', format: 'date-time' } }),
    });
    expect(check({ body: { at: new Date(), gone: undefined } })).toEqual([]);
    expect(check({ body: new TextEncoder().encode('{"at":1}').buffer })).toEqual([
      '/body/at must be a string',
    ]);
    expect(check({ body: Buffer.from('{"at"') })[0]).toMatch(/^\/body is not valid JSON/);
  });

  it('follows nullable, boolean exclusiveMinimum and writeOnly of 3.0', async () => {
    const pets = await load(petsFile);
    const check = (body) => pets.validateResponse({ method: 'POST', path: '/v1/pets', status: 201, body });
    expect(check({ id: 1, name: 'Rex', tag: null, weight: 0.1 })).toEqual({
      valid: true,
      errors: [],
      matchedPath: '/pets',
    });
    expect(check({ name: 'Rex', weight: 0, password: 'secret' }).errors).toEqual([
      { in: 'body', field: 'id', pointer: '/body/id', keyword: 'required', message: 'is required' },
      {
        in: 'body',
        field: 'weight',
        pointer: '/body/weight',
        keyword: 'exclusiveMinimum',
        message: 'must be greater than 0',
        value: 0,
      },
      {
        in: 'body',
        field: 'password',
        pointer: '/body/password',
        keyword: 'writeOnly',
        message: 'is write-only and must not be in a response',
      },
    ]);
  });
});

describe('the headers', () => {
  const headers = {
    'X-Count': { required: true, schema: { type: 'integer' } },
    'X-Ids': { schema: { type: 'array', items: { type: 'integer' } } },
    'Content-Type': { required: true },
  };

  it('are read in any case and form, and checked by their schemas', async () => {
    const check = await checker({ 200: { headers } });
    expect(check({ headers: { 'X-COUNT': 1, 'x-ids': ['1', '2, 3'] } })).toEqual([]);
    expect(check({ headers: new Headers({ 'x-count': '1' }) })).toEqual([]);
    expect(check({ headers: { 'x-ids': '1,b' } })).toEqual([
      '/headers/x-count is required',
      '/headers/x-ids/1 must be an integer',
    ]);
  });

  it('never have their values shown', async () => {
    const contract = await load(documentOf({ '/a': { get: { responses: { 200: { headers } } } } }));
    const { errors } = contract.validateResponse({
      method: 'GET',
      path: '/a',
      status: 200,
      headers: { 'x-count': 'secret' },
    });
    expect(errors).toEqual([
      {
        in: 'headers',
        field: 'x-count',
        pointer: '/headers/x-count',
        keyword: 'type',
        message: 'must be an integer',
      },
    ]);
  });
});

it('refuses a call that lacks what it needs', async () => {
  const check = await checker({ 200: {} });
  expect(() => check({ status: '200' })).toThrow('"status" must be a number');
  expect(() => check({ method: undefined })).toThrow('"method" must be');
  expect(() => check({ path: undefined })).toThrow('"path" must be');
  expect(() => check({ body: Promise.resolve({}) })).toThrow('await it');
});
