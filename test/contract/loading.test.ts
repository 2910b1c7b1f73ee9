import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { documentOf, json, lines, load, petsFile, tempFolder } from '../testing/documents.js';

const answering = (schema, rest = {}) =>
  documentOf({ '/a': { get: { responses: { 200: json(schema) } } } }, rest);
const check = (contract, body) =>
  lines(contract.validateResponse({ method: 'GET', path: '/a', status: 200, body }));

describe('a document in several files', () => {
  it('has its path items, bodies, responses, headers, parameters and schemas followed', async () => {
    const pets = await load(petsFile);
    expect(lines(pets.validateRequest({ method: 'POST', path: '/pets' }))).toEqual(['/body is required']);
    expect(lines(pets.validateRequest({ method: 'GET', path: '/pets/x' }))).toEqual([
      '/params/id must be an integer',
    ]);
    const get = (status, body) =>
      lines(pets.validateResponse({ method: 'GET', path: '/pets/1', status, body }));
    expect(get(404, {})).toEqual(['/body/title is required']);
    expect(get(200, { id: 1 })).toEqual(['/headers/x-rate-limit is required', '/body/name is required']);
  });

  it('is found by a relative path or a file URL, and is named by its title', async () => {
    for (const file of [relative('.', petsFile), pathToFileURL(petsFile), pathToFileURL(petsFile).href])
      expect((await load(file)).name).toBe('Pets');
    expect((await load(petsFile, { name: 'Other' })).name).toBe('Other');
  });

  it('may have spaces and percent signs in its names', async () => {
    const document = documentOf({ '/100%25': { get: { responses: { 200: json({ $ref: 'a%20b.json' }) } } } });
    const folder = tempFolder({
      'my #1 api.json': '\uFEFF' + JSON.stringify(document),
      'a b.json': '{ "type": "integer" }',
    });
    const contract = await load(join(folder, 'my #1 api.json'));
    const result = contract.validateResponse({ method: 'GET', path: '/100%25', status: 200, body: 'x' });
    expect(lines(result)).toEqual(['/body must be an integer']);
  });

  it.each(['title', 'type', 'properties', 'required', 'examples', 'description'])(
    'may keep its schemas in a map where one is called %s',
    async (name) => {
      const folder = tempFolder({
        'api.json': JSON.stringify(answering({ $ref: 'schemas.yaml#/Pet' })),
        'schemas.yaml': `Pet: { properties: { a: { $ref: '#/${name}' } } }\n${name}: { type: string }`,
      });
      expect(check(await load(join(folder, 'api.json')), { a: 1 })).toEqual(['/body/a must be a string']);
    },
  );

  it.each([
    [
      'of a map',
      'a.yaml#/Pet',
      'title: { type: string }\nPet: { type: strin }',
      /a\.yaml:2:8 .*"type" cannot/,
    ],
    ['that is a whole file', 'a.yaml', 'title: { type: string }', /a\.yaml:1:1 .*"title" cannot/],
  ])('has just the fault told that is in a schema %s', async (_, $ref, text, fault) => {
    const folder = tempFolder({ 'api.json': JSON.stringify(answering({ $ref })), 'a.yaml': text });
    const { message } = await load(join(folder, 'api.json')).catch((error) => error);
    expect(message.split('\n').slice(1)).toEqual([expect.stringMatching(fault)]);
  });

  it('keeps the rules of a schema file that is also named in place of a response', async () => {
    const responses = { 200: json({ $ref: 'a.yaml' }), 404: { $ref: 'a.yaml' } };
    const folder = tempFolder({
      'api.json': JSON.stringify(documentOf({ '/a': { get: { responses } } })),
      'a.yaml': 'type: string',
    });
    expect(check(await load(join(folder, 'api.json')), 1)).toEqual(['/body must be a string']);
  });

  it.each([
    ['each kind of component', '{ schemas: { $ref: schemas.yaml }, headers: { $ref: headers.yaml } }'],
    ['all components', '{ $ref: components.yaml }'],
  ])('may have a $ref in place of any map or list, and of %s', async (_, components) => {
    const folder = tempFolder({
      'api.yaml': `{ openapi: 3.0.3, paths: { $ref: paths.yaml }, components: ${components} }`,
      'components.yaml': '{ schemas: { $ref: schemas.yaml }, headers: { $ref: headers.yaml } }',
      'paths.yaml': `/a:
  get:
    parameters: { $ref: parameters.yaml }
    responses:
      $ref: errors.yaml
      200:
        headers: { X-Total: { $ref: 'api.yaml#/components/headers/Total' } }
        content: { $ref: content.yaml }`,
      'parameters.yaml': '[{ name: n, in: query, required: true, schema: { type: integer } }]',
      'errors.yaml': '{ 200: {}, 404: {} }',
      'content.yaml': '{ application/json: { $ref: media.yaml }, text/csv: }',
      'media.yaml': "schema: { $ref: 'api.yaml#/components/schemas/Pet' }",
      'schemas.yaml': 'Pet: { required: [name] }',
      'headers.yaml': 'Total: { required: true }',
    });
    const contract = await load(join(folder, 'api.yaml'));
    expect(check(contract, {})).toEqual(['/headers/x-total is required', '/body/name is required']);
    expect(contract.validateResponse({ method: 'GET', path: '/a', status: 404 }).valid).toBe(true);
    expect(lines(contract.validateRequest({ method: 'GET', path: '/a?n=x' }))).toEqual([
      '/query/n must be an integer',
    ]);
  });

  it("may refer to an app's schema files, whose filters are passed over", async () => {
    const contract = await load(answering({ $ref: 'sample/src/schemas/requests/book-checks.json' }));
    expect(check(contract, { authorId: 1 })).toEqual([]);
    expect(check(contract, 1)).toEqual(['/body must be an object']);
  });
});

describe('the schemas of a document', () => {
  it('may be recursive, and be found by $id or $anchor', async () => {
    const schemas = {
      Tree: {
        properties: {
          name: { $ref: '#name' },
          size: { $ref: 'https://a.example/size' },
          child: { $ref: '#/components/schemas/Tree' },
        },
      },
      Name: { $anchor: 'name', type: 'string' },
      Size: { $id: 'https://a.example/size', type: 'integer' },
    };
    const contract = await load(
      answering({ $ref: '#/components/schemas/Tree' }, { components: { schemas } }),
    );
    expect(check(contract, { child: { name: 1, size: 'x' } })).toEqual([
      '/body/child/name must be a string',
      '/body/child/size must be an integer',
    ]);
  });

  it('count the keywords beside a $ref in 3.1 and not in 3.0', async () => {
    const schema = { $ref: '#/components/schemas/N', minimum: 5 };
    const components = { schemas: { N: { type: 'integer' } } };
    expect(check(await load(answering(schema, { components })), 1)).toEqual(['/body must be at least 5']);
    expect(check(await load(answering(schema, { components, openapi: '3.0.3' })), 1)).toEqual([]);
  });

  it('pick a branch by its discriminator', async () => {
    const schemas = { Cat: { required: ['lives'] }, Dog: { required: ['breed'] } };
    const oneOf = ['Cat', 'Dog'].map((name) => ({ $ref: `#/components/schemas/${name}` }));
    const contract = await load(
      answering({ oneOf, discriminator: { propertyName: 'kind' } }, { components: { schemas } }),
    );
    expect(check(contract, { kind: 'Dog', lives: 9 })).toEqual(['/body/breed is required']);
  });

  it('check a format of your own when it is given', async () => {
    const document = answering({ type: 'string', format: 'sku' });
    expect(check(await load(document), 'x')).toEqual([]);
    expect(check(await load(document, { formats: { sku: /^\d+$/ } }), 'x')).toEqual([
      '/body must be a valid sku',
    ]);
  });

  it('are not changed by loading', async () => {
    const document = answering({ type: 'string', nullable: true, $filters: 'f' });
    const before = structuredClone(document);
    await load(document);
    expect(document).toEqual(before);
  });
});

describe('what cannot be loaded', () => {
  it('has all its faults told at once, each with its line', async () => {
    const text = `openapi: 3.1.0
paths:
  /a:
    get:
      parameters:
        - $ref: missing.yaml
        - name: x
      responses:
        200:
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Nope' }
            application/a+json:
              schema: { type: strin }
        ok: {}
`;
    const { message } = await load(join(tempFolder({ 'api.yaml': text }), 'api.yaml')).catch(
      (error) => error,
    );
    expect(message).toMatch(/api\.yaml:6:11 .*"missing.yaml" leads nowhere/);
    expect(message).toMatch(/api\.yaml:7:11 .*not a parameter/);
    expect(message).toMatch(/api\.yaml:12:25 .*no schema at "#\/components\/schemas\/Nope"/);
    expect(message).toMatch(/api\.yaml:14:25 .*"type" cannot be "strin"/);
    expect(message).toMatch(/api\.yaml:15:9 .*"ok" is not a status/);
  });

  it('has a syntax error located, also in a file that it refers to', async () => {
    const folder = tempFolder({
      'api.json': JSON.stringify(answering({ $ref: 'bad.json' })),
      'bad.json': '{\n"a" 1}',
    });
    await expect(load(join(folder, 'bad.json'))).rejects.toThrow(/bad\.json:2:5: Invalid JSON/);
    await expect(load(join(folder, 'api.json'))).rejects.toThrow(/bad\.json:2:5: Invalid JSON/);
  });

  it.each([
    ['a missing file', 'nope.yaml', /nope\.yaml was not found/],
    ['a URL', 'http://api.invalid/docs-json', /never uses the network/],
    ['a promise', Promise.resolve({}), /Await a promise/],
    ['nothing', undefined, /takes a document/],
    ['Swagger 2', { swagger: '2.0' }, /is a Swagger 2.0 document/],
    ['a later version', { openapi: '4.0.0' }, /has "openapi": "4.0.0"/],
    ['a schema', { type: 'object' }, /no "openapi" field/],
    ['a list of paths', documentOf([]), /#\/paths.*must be an object/],
    ['a remote schema', answering({ $ref: 'https://a.invalid/b.json' }), /Nothing is fetched/],
    ['a text for a schema', answering('string'), /at #\/paths\/~1a.*the document has no schema at/],
    [
      'a schema for a media type',
      documentOf({
        '/a': { get: { responses: { 200: { content: { 'application/json': { type: 'string' } } } } } },
      }),
      /Put it under "schema"/,
    ],
    ['a circle of maps', documentOf({ $ref: '#/paths' }), /in a circle/],
    ['a map for a list', documentOf({ '/a': { parameters: { name: 'a' } } }), /must be a list/],
    ['a circle', documentOf({ '/a': { $ref: '#/paths/~1b' }, '/b': { $ref: '#/paths/~1a' } }), /in a circle/],
  ])('is refused when it is %s', async (_, document, message) => {
    await expect(load(document)).rejects.toThrow(message);
  });

  it('includes a misspelt or ill-typed option', async () => {
    await expect(load(petsFile, { stripPrefix: ['/a'] })).rejects.toThrow('Did you mean "stripPrefixes"?');
    await expect(load(petsFile, { stripPrefixes: '/a' })).rejects.toThrow('must be a list');
  });
});
