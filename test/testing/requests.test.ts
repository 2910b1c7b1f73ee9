import { describe, expect, it } from 'vitest';
import { documentOf, json, lines, load, petsFile } from './documents.js';

async function checker(operation, path = '/a', shared = {}) {
  const contract = await load(documentOf({ [path]: { ...shared, post: operation } }));
  return (sent, request = {}) => lines(contract.validateRequest({ method: 'POST', path: sent, ...request }));
}

const integer = { type: 'integer' };
// Each accepts one value only, so a pass shows that the text was read as that value.
const one = { ...integer, const: 3 };
const list = { type: 'array', items: integer, const: [3, 4] };
const object = { type: 'object', properties: { r: integer, g: integer }, const: { r: 3, g: 4 } };

describe('a parameter', () => {
  it.each([
    ['path', 'simple', false, one, '3'],
    ['path', 'simple', false, list, '3,4'],
    ['path', 'simple', false, object, 'r,3,g,4'],
    ['path', 'simple', true, object, 'r=3,g=4'],
    ['path', 'label', false, one, '.3'],
    ['path', 'label', false, list, '.3,4'],
    ['path', 'label', true, list, '.3.4'],
    ['path', 'label', true, object, '.r=3.g=4'],
    ['path', 'matrix', false, one, ';p=3'],
    ['path', 'matrix', false, object, ';p=r,3,g,4'],
    ['path', 'matrix', true, list, ';p=3;p=4'],
    ['path', 'matrix', true, object, ';r=3;g=4'],
    ['query', 'form', true, one, 'p=3'],
    ['query', 'form', true, list, 'p=3&p=4'],
    ['query', 'form', true, { ...list, const: [3] }, 'p=3'],
    ['query', 'form', true, object, 'r=3&g=4&other=1'],
    ['query', 'form', true, { type: 'object', additionalProperties: one }, 'any=3'],
    ['query', 'form', false, list, 'p=3,4'],
    ['query', 'form', false, list, 'p=3%2C4'],
    ['query', 'form', false, { type: 'array', items: { enum: ['3', 'a'] }, const: ['3', 'a'] }, 'p=3%2Ca'],
    [
      'query',
      'form',
      false,
      { type: 'array', items: { type: 'string' }, const: ['a,3', 'b c'] },
      'p=a%2C3,b+c',
    ],
    ['query', 'form', false, object, 'p=r,3,g,4'],
    ['query', 'spaceDelimited', false, list, 'p=3%204'],
    ['query', 'pipeDelimited', false, list, 'p=3|4'],
    ['query', 'deepObject', true, object, 'p[r]=3&p%5Bg%5D=4'],
    [
      'query',
      'deepObject',
      true,
      { properties: { a: { properties: { b: list } } } },
      'p[a][b][]=3&p[a][b][]=4',
    ],
  ])('in the %s is read in the style %s, explode %s (%#)', async (place, style, explode, schema, text) => {
    const parameters = [{ name: 'p', in: place, required: true, style, explode, schema }];
    const check = await checker({ parameters }, place === 'path' ? '/a/{p}' : '/a');
    const start = place === 'path' ? '/a/' : '/a?';
    expect(check(start + text)).toEqual([]);
    expect(check(start + text.replace('3', '9'))).not.toEqual([]);
  });

  it('is refused in another style', async () => {
    const check = await checker({
      parameters: [
        { name: 'a', in: 'query', explode: false, schema: list },
        { name: 'b', in: 'query', style: 'deepObject', schema: object },
        { name: 'c', in: 'query', schema: integer },
      ],
    });
    expect(check('/a?a=3&a=4&b=1&c=1&c=2')).toEqual([
      '/query/a must be written in the style form with explode: false',
      '/query/b must be written in the style deepObject with explode: false',
      '/query/c must be an integer',
    ]);
  });

  it('is given the type that its schema asks for', async () => {
    const schemas = {
      code: { type: 'string', minLength: 3 },
      on: { type: 'boolean' },
      big: { ...integer, format: 'int64' },
      either: { anyOf: [{ ...integer, minimum: 10 }, { const: '7' }] },
    };
    const check = await checker({
      parameters: Object.entries(schemas).map(([name, schema]) => ({ name, in: 'query', schema })),
    });
    expect(check('/a?code=007&on=true&big=9007199254740993&either=7')).toEqual([]);
    expect(check('/a?on=maybe&big=')).toEqual([
      '/query/on must be a boolean',
      '/query/big must be an integer',
    ]);
  });

  it('may be empty where that is allowed, or be JSON', async () => {
    const check = await checker({
      parameters: [
        { name: 'n', in: 'query', allowEmptyValue: true, schema: integer },
        { name: 'f', in: 'query', ...json({ required: ['a'] }) },
      ],
    });
    expect(check('/a?n=&f=%7B%22a%22:1%7D')).toEqual([]);
    expect(check('/a?f={}')).toEqual(['/query/f/a is required']);
    expect(check('/a?f={')).toEqual(['/query/f must be one valid JSON value']);
  });

  it('is found among the headers and cookies', async () => {
    const check = await checker({
      parameters: [
        { name: 'X-Page', in: 'header', required: true, schema: integer },
        { name: 'Authorization', in: 'header', required: true },
        { name: 'seat', in: 'cookie', required: true, schema: integer },
      ],
    });
    expect(check('/a', { headers: { 'x-page': '1', Cookie: 'a=b; seat="2"' } })).toEqual([]);
    expect(check('/a')).toEqual(['/headers/x-page is required', '/cookies/seat is required']);
  });

  it('of an operation replaces that of its path', async () => {
    const parameters = ['a', 'b'].map((name) => ({ name, in: 'query', required: true }));
    const check = await checker({ parameters: [{ name: 'a', in: 'query' }] }, '/a', { parameters });
    expect(check('/a')).toEqual(['/query/b is required']);
  });
});

describe('the body', () => {
  it('need not have what is readOnly, and must have what is writeOnly', async () => {
    const pets = await load(petsFile);
    const check = (body) => lines(pets.validateRequest({ method: 'POST', path: '/pets', body }));
    expect(check({ name: 'Rex', password: 'x' })).toEqual([]);
    expect(check({ id: 1, name: 'Rex' })).toEqual(['/body/password is required']);
  });

  it.each(['application/x-www-form-urlencoded', 'text/plain', 'application/octet-stream'])(
    'is missing where it is %s of no bytes',
    async (contentType) => {
      const content = { [contentType]: {} };
      const check = await checker({ requestBody: { required: true, content } });
      for (const body of ['', Buffer.alloc(0)])
        expect(check('/a', { contentType, body })).toEqual(['/body is required']);
      expect([check('/a', { contentType, body: 'a=1' }), check('/a', { contentType })]).toEqual([[], []]);
      expect((await checker({ requestBody: { content } }))('/a', { contentType, body: '' })).toEqual([]);
    },
  );

  it('may be left out unless it is required, and must be of a documented type', async () => {
    const check = await checker({ requestBody: json(integer) });
    expect(check('/a')).toEqual([]);
    expect(check('/a', { body: '1' })).toEqual(['/body must be an integer']);
    expect(check('/a', { body: '1', contentType: 'text/plain' })).toEqual([
      '/headers/content-type must be application/json, but is text/plain',
    ]);
  });

  it('is refused where none is documented', async () => {
    expect((await checker({}))('/a', { body: { a: 1 } })).toEqual([
      '/body must be empty, since no content is documented',
    ]);
  });
});
