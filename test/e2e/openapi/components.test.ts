import { Controller, Get, Post } from '@nestjs/common';
import { ApiOkResponse, ApiProperty } from '@nestjs/swagger';
import fc from 'fast-check';
import { ApiKitSwagger, MapRequest, MapResponse } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, createApp, echo, postEcho, start } from '../../support/app.js';
import { independentTest } from '../../support/independent-validator.js';
import { logged } from '../../support/logs.js';
import { bodyOf, expectValid, ref } from '../../support/openapi.js';
import { randomData, randomSchema } from '../../support/random-schemas.js';

const documentOf = async (definition) =>
  expectValid(ApiKitSwagger.createDocument(await createApp('express', definition)));
const bodies = (...names) => names.map((name, i) => postEcho(`r${i}`, name, { part: 'body' }));
const namesIn = ({ components }) =>
  Object.keys(components.schemas)
    .filter((name) => !['ApiError', 'Violation'].includes(name))
    .sort();

describe('components', () => {
  it('are named after files and $defs, each once, whatever the order of routes', async () => {
    const files = {
      'user.json': {
        title: 'top',
        properties: { id: { $ref: 'common.json#/$defs/id' }, friend: { $ref: '#' } },
      },
      'admin/user.json': {
        title: 'admin',
        properties: { id: { $ref: '../common.json#/$defs/id' }, own: { $ref: '#/$defs/id' } },
        $defs: { id: {} },
      },
      'common.json': { $defs: { id: { type: 'integer' }, unused: {} } },
      'order-line.schema.yaml': 'type: object',
    };
    const names = ['user.json', 'admin/user.json', 'order-line.schema.yaml', 'user.json'];
    const document = await documentOf({ files, controllers: bodies(...names) });
    expect(namesIn(document)).toEqual(['AdminUser', 'CommonId', 'OrderLine', 'User', 'UserId']);
    expect(document.components.schemas.User).toEqual({
      title: 'top',
      properties: { id: ref('CommonId'), friend: ref('User') },
    });
    expect((await documentOf({ files, controllers: bodies(...names.reverse()) })).components).toEqual(
      document.components,
    );
  });

  it('get a suffix only where groups or direction give another shape', async () => {
    const files = {
      'book.json': {
        required: ['id'],
        properties: { id: { readOnly: true }, tag: { $ref: 'tag.json' } },
        $groups: { create: { required: ['tag'] } },
      },
      'login.json': { required: ['pin'], properties: { pin: { writeOnly: true } } },
      'tag.json': { type: 'string' },
    };
    @Controller()
    class Routes {
      @Post('a') @MapResponse('book.json') a(@MapRequest('book.json', { part: 'body' }) _: object) {}
      @Post('b') b(@MapRequest('book.json', { part: 'body', validationGroups: ['create'] }) _: object) {}
      @Post('c') @MapResponse('login.json') c(@MapRequest('login.json', { part: 'body' }) _: object) {}
    }
    const document = await documentOf({ files, controllers: [Routes] });
    const { Book, BookInput, LoginOutput } = document.components.schemas;
    expect(namesIn(document)).toEqual(['Book', 'BookCreate', 'BookInput', 'Login', 'LoginOutput', 'Tag']);
    expect([Book.required, BookInput, LoginOutput]).toEqual([
      ['id'],
      { properties: { tag: ref('Tag') } },
      { properties: {} },
    ]);
  });

  it("yield their name to the user's class, whose nullable is spelt for 3.1", async () => {
    class Book {
      @ApiProperty({ nullable: true }) title: string;
    }
    @Controller()
    class Theirs {
      @Get('t') @ApiOkResponse({ type: Book }) show() {}
    }
    const { paths, components } = await documentOf({
      files: { 'book.json': {} },
      controllers: [Theirs, ...bodies('book.json')],
    });
    expect([bodyOf(paths['/r0'].post), components.schemas.Book.properties.title]).toEqual([
      ref('BookSchema'),
      { type: ['string', 'null'] },
    ]);
  });

  it.each(['3.1', '3.0'])('leave data that looks like a schema alone in %s', async (version) => {
    const schema = {
      type: 'object',
      properties: { $filters: { type: 'string' }, $ref: { type: 'string' }, nullable: { type: 'boolean' } },
      example: { $ref: 'nowhere.json', nullable: true, type: 'x', const: 1 },
      default: { $error: 'x' },
      'x-own': { $groups: 1 },
    };
    const app = await createApp('express', {
      files: { 'a.json': schema },
      kit: { openapi: { version } },
      controllers: [...bodies('a.json'), postEcho('inline', schema, { part: 'body' })],
    });
    const document = ApiKitSwagger.createDocument(app);
    expect([document.components.schemas.A, bodyOf(document.paths['/inline'].post)]).toEqual([schema, schema]);
  });

  it('keep a discriminator, pointed at them', async () => {
    const pet = (kind) => ({ required: ['kind'], properties: { kind: { const: kind } } });
    const files = {
      'pet.json': {
        oneOf: [{ $ref: 'cat.json' }, { $ref: 'dog.json' }],
        discriminator: { propertyName: 'kind' },
      },
      'cat.json': pet('cat'),
      'dog.json': pet('dog'),
    };
    const { discriminator } = (await documentOf({ files, controllers: bodies('pet.json') })).components
      .schemas.Pet;
    expect(discriminator).toEqual({
      propertyName: 'kind',
      mapping: { cat: ref('Cat').$ref, dog: ref('Dog').$ref },
    });
  });

  it('are spelt for 3.0, with a warning for what it cannot express', async () => {
    const properties = {
      c: { const: 1, examples: [1] },
      t: { type: ['string', 'integer', 'null'] },
      l: { type: 'array' },
      r: { $ref: '#/$defs/d', description: 'd' },
      n: false,
    };
    const files = {
      'a.json': { properties, if: { required: ['c'] }, then: { required: ['t'] }, $defs: { d: {} } },
    };
    const { openapi, components } = await documentOf({
      files,
      kit: { openapi: { version: '3.0' } },
      controllers: bodies('a.json'),
    });
    expect(openapi).toBe('3.0.3');
    expect(components.schemas.A).toEqual({
      properties: {
        c: { enum: [1], example: 1 },
        t: {
          anyOf: [{ type: 'string' }, { type: 'integer' }, { type: 'string', nullable: true, enum: [null] }],
        },
        l: { type: 'array', items: {} },
        r: { description: 'd', allOf: [ref('D')] },
        n: { not: {} },
      },
    });
    expect(logged('warn')).toEqual([
      expect.stringMatching(/a\.json:1:1: OpenAPI 3\.0 cannot express "if", "then"/),
    ]);
  });
});

const id = { type: 'integer', readOnly: true };
const WRITTEN = [
  { required: ['a', 'b'], properties: { a: id, b: {} }, additionalProperties: false },
  {
    allOf: [{ $ref: '#/$defs/base' }, { required: ['a'] }],
    unevaluatedProperties: false,
    $defs: { base: { properties: { a: id, b: {} } } },
  },
  { allOf: [{ $ref: '#/$defs/needs' }], properties: { a: id }, $defs: { needs: { required: ['a', 'b'] } } },
  { $ref: '#/$defs/s', nullable: true, $defs: { s: { type: 'string', minLength: 1 } } },
  {
    oneOf: [{ $ref: '#/$defs/cat' }, { $ref: '#/$defs/a' }],
    discriminator: { propertyName: 'kind' },
    $defs: { cat: { required: ['b'] }, a: {} },
  },
  {
    $schema: 'http://json-schema.org/draft-07/schema#',
    items: [{ type: 'integer' }],
    additionalItems: { type: 'string' },
    dependencies: { a: ['b'], b: { required: ['kind'] } },
  },
  {
    $schema: 'https://json-schema.org/draft/2019-09/schema',
    $recursiveAnchor: true,
    type: ['array', 'integer', 'string'],
    items: { $recursiveRef: '#' },
  },
  {
    $schema: 'https://json-schema.org/draft/2019-09/schema',
    contains: { type: 'string' },
    unevaluatedItems: { type: 'integer' },
  },
];

describe.each(ADAPTERS)('the published schema on %s', (adapter) => {
  it('accepts a body exactly when the server does, in the eyes of an independent validator', async () => {
    const schemas = [...WRITTEN, ...fc.sample(randomSchema, { seed: 20261220, numRuns: 40 })];
    const files = Object.fromEntries(schemas.map((schema, i) => [`s${i}.json`, schema]));
    const api = await start(adapter, { files, controllers: bodies(...Object.keys(files)) });
    const { paths, components } = await expectValid(ApiKitSwagger.createDocument(api.app));
    const verdicts = { true: 0, false: 0 };
    for (const i of schemas.keys()) {
      const published = JSON.stringify({
        ...bodyOf(paths[`/r${i}`].post),
        $defs: components.schemas,
      }).replaceAll('#/components/schemas/', '#/$defs/');
      const accepts = await independentTest(JSON.parse(published));
      for (const json of [
        { a: 'x', b: 1 },
        { b: 1 },
        { kind: 'a' },
        { kind: 'cat' },
        ['a'],
        ...fc.sample(randomData, { seed: i, numRuns: 25 }),
      ]) {
        expect(
          (await api.post(`/r${i}`, { json })).status,
          `${JSON.stringify(json)} for ${JSON.stringify(schemas[i])}`,
        ).toBe(accepts(json) ? 201 : 422);
        verdicts[accepts(json)]++;
      }
    }
    expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(300);
  });

  it('accepts parameters, written in their published style, exactly when the server does', async () => {
    const numbers = { type: 'array', items: { type: 'integer', maximum: 5 }, maxItems: 2 };
    const properties = {
      n: { type: 'integer', minimum: 0 },
      s: { type: 'string', pattern: '^\\d' },
      l: numbers,
      c: { ...numbers, $style: 'comma' },
      w: { ...numbers, $style: 'space' },
      o: { type: 'object', required: ['a'], properties: { a: { type: 'boolean' }, b: { type: 'number' } } },
    };
    const api = await start(adapter, {
      controllers: [echo('q', { required: ['n'], properties }, { part: 'query' }, Get)],
    });
    const { parameters } = ApiKitSwagger.createDocument(api.app).paths['/q'].get;
    const accepts = await independentTest({
      required: parameters.filter((p) => p.required).map((p) => p.name),
      properties: Object.fromEntries(parameters.map((p) => [p.name, p.schema])),
    });
    const write = ({ name, style, explode }, value) => {
      if (style === 'deepObject')
        return Object.entries(value).map(([key, inner]) => `${name}[${key}]=${inner}`);
      return explode === false
        ? `${name}=${value.join({ form: ',', spaceDelimited: '%20' }[style])}`
        : [value].flat().map((item) => `${name}=${item}`);
    };
    const list = fc.array(fc.nat(6), { minLength: 1, maxLength: 3 });
    const values = fc.record(
      {
        n: fc.constantFrom(-1, 0, 1.5, 2, 3, 4),
        s: fc.constantFrom('007', '1', 'a'),
        l: list,
        c: list,
        w: list,
        o: fc.record({ a: fc.boolean(), b: fc.constant(0.5) }, { requiredKeys: ['b'] }),
      },
      { requiredKeys: [], noNullPrototype: true },
    );
    const seen = new Set();
    for (const value of fc.sample(values, { seed: 20261220, numRuns: 300 })) {
      const { status } = await api.get(
        `/q?${parameters
          .filter(({ name }) => name in value)
          .flatMap((parameter) => write(parameter, value[parameter.name]))
          .join('&')}`,
      );
      expect(status, JSON.stringify(value)).toBe(accepts(value) ? 200 : 422);
      seen.add(status);
    }
    expect(seen.size).toBe(2);
  });
});

it('writes a valid 3.0 document for any schema', async () => {
  const files = Object.fromEntries(
    [...WRITTEN, ...fc.sample(randomSchema, { seed: 7, numRuns: 60 })].map((schema, i) => [
      `s${i}.json`,
      schema,
    ]),
  );
  expect(
    Object.keys(
      (
        await documentOf({
          files,
          kit: { openapi: { version: '3.0' } },
          controllers: bodies(...Object.keys(files)),
        })
      ).paths,
    ),
  ).toHaveLength(68);
});
