import { describe, expect, it } from 'vitest';
import { loadDocument } from '../../lib/contract/loaded-document.js';
import { documentOf, json, lines, load } from '../testing/documents.js';

const answering = (schema) => ({ get: { responses: { 200: json(schema) } } });
const check = (contract, path, body, status = 200) =>
  lines(contract.validateResponse({ method: 'GET', path, status, body }));

describe('a tolerant reading', () => {
  it.each([
    ['a reference to nothing', answering({ $ref: '#/components/schemas/Nope' }), /Nope/],
    ['a missing response', { get: { responses: { 200: { $ref: 'nope.yaml' } } } }, /nope\.yaml/],
    ['a parameter with no place', { parameters: [{ name: 'a' }], ...answering({}) }, /not a parameter/],
  ])('fails only the operation that reaches %s', async (_, item, fault) => {
    const document = documentOf({ '/bad': item, '/good': answering({ type: 'integer' }) });
    await expect(load(document)).rejects.toThrow(fault);
    const contract = await load(document, { tolerant: true });
    expect(contract.warnings).toEqual([expect.stringMatching(fault)]);
    expect(check(contract, '/good', 1)).toEqual([]);
    expect(check(contract, '/good', 'x')).toEqual(['/body must be an integer']);
    expect(check(contract, '/bad', 1)).toEqual([expect.stringMatching(fault)]);
    expect(contract.validateRequest({ method: 'GET', path: '/bad' }).errors[0].keyword).toBe('document');
  });

  it('reads a slip of the structure as it was meant', async () => {
    const get = {
      parameters: [{ name: 'n', in: 'Query', required: 'true' }],
      responses: { 200: { content: { 'application/json': { type: 'integer' } } }, 204: null, Default: {} },
    };
    const contract = await load(documentOf({ '/a': { get } }, { openapi: 3.1 }), { tolerant: true });
    expect(contract.warnings).toHaveLength(6);
    expect(check(contract, '/a', 'x')).toEqual(['/body must be an integer']);
    expect([check(contract, '/a', undefined, 204), check(contract, '/a', undefined, 500)]).toEqual([[], []]);
    expect(lines(contract.validateRequest({ method: 'GET', path: '/a' }))).toEqual(['/query/n is required']);
  });
});

it('reads OpenAPI 3.2, with its further methods and shared media types', async () => {
  const operation = {
    responses: { 200: { content: { 'application/json': { $ref: '#/components/mediaTypes/N' } } } },
  };
  const contract = await load(
    documentOf(
      { '/a': { query: operation, additionalOperations: { COPY: operation } } },
      { openapi: '3.2.0', components: { mediaTypes: { N: { schema: { type: 'integer' } } } } },
    ),
  );
  expect(contract.warnings).toEqual([]);
  for (const method of ['QUERY', 'COPY'])
    expect(lines(contract.validateResponse({ method, path: '/a', status: 200, body: 'x' }))).toEqual([
      '/body must be an integer',
    ]);
});

it('tells the name, security, encoding and examples of an operation', async () => {
  const key = { type: 'apiKey', in: 'header', name: 'X-Key' };
  const post = {
    operationId: 'Add',
    parameters: [
      { name: 'q', in: 'query', allowReserved: true, examples: { a: { $ref: '#/components/examples/A' } } },
    ],
    requestBody: {
      content: {
        'multipart/form-data': { example: {}, encoding: { a: { contentType: 'image/png, image/*' } } },
      },
    },
  };
  const components = { securitySchemes: { key }, examples: { A: { value: 'a/b' } } };
  const { operations } = await loadDocument(
    documentOf({ '/a': { post, get: { security: [] } } }, { components, security: [{ key: ['write'] }, {}] }),
  );
  expect(operations).toMatchObject([
    {
      operationId: 'Add',
      place: { pointer: '/paths/~1a/post' },
      security: [[{ name: 'key', scopes: ['write'], scheme: { value: key } }], []],
      parameters: [{ allowReserved: true, examples: ['a/b'] }],
      body: { content: [{ examples: [{}] }] },
    },
    { security: [] },
  ]);
  expect(operations[0].body.content[0].encoding.get('a').contentTypes).toEqual(['image/png', 'image/*']);
});
