import { Controller, Get, Module, Param, Post, Version, VersioningType } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import {
  ApiBearerAuth,
  ApiBody,
  ApiHeader,
  ApiOperation,
  ApiQuery,
  DocumentBuilder,
  SwaggerModule,
} from '@nestjs/swagger';
import { ApiKitSwagger, Enveloped, MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, createApp, echo, part, postEcho, start } from '../../support/app.js';
import { bodyOf, expectValid, ref } from '../../support/openapi.js';

const integer = { type: 'integer' };
const documentOf = async (definition, config) => {
  const app = await createApp('express', definition);
  await definition.before?.(app);
  return expectValid(ApiKitSwagger.createDocument(app, config));
};
const listed = (operation) =>
  operation.parameters.map(
    (parameter) => `${parameter.in} ${parameter.name}${parameter.required ? '!' : ''}`,
  );

describe.each(ADAPTERS)('Swagger UI on %s', (adapter) => {
  it('is served with its document', async () => {
    const api = await start(adapter, {
      controllers: [postEcho('a', part('body', { n: integer }))],
      before: (app) => ApiKitSwagger.setup('docs', app),
    });
    expect((await api.get('/docs')).text).toContain('swagger-ui');
    const { openapi, paths } = await expectValid((await api.get('/docs-json')).body);
    expect([openapi, bodyOf(paths['/a'].post).properties, Object.keys(paths['/a'].post.responses)]).toEqual([
      '3.1.0',
      { n: integer },
      ['201', '422', 'default'],
    ]);
  });
});

describe('parameters', () => {
  it('have their place, words, examples and the style that the decoder reads', async () => {
    const files = {
      'paging.json': {
        required: ['page'],
        properties: { page: { ...integer, description: 'Which page', examples: [2], deprecated: true } },
      },
      'list.json': {
        description: 'Lists things.',
        properties: {
          path: { properties: { id: integer } },
          query: {
            allOf: [{ $ref: 'paging.json' }],
            properties: {
              page: { maximum: 9 },
              ids: { type: 'array', items: integer },
              c: { type: 'array', $style: 'comma' },
              p: { type: 'array', $style: 'pipe' },
              f: { type: 'object' },
              rows: { type: 'array', items: { type: 'object' } },
            },
          },
          headers: {
            required: ['X-Id'],
            properties: { 'X-Id': { type: 'string', $filters: { $func: 'known', $vars: { in: 'db' } } } },
          },
          cookies: { properties: { s: { type: 'string' } } },
        },
      },
    };
    const { paths } = await documentOf({
      files,
      kit: { filters: { known: () => true } },
      controllers: [echo(':shop/:id', 'list.json', {}, Get)],
    });
    const operation = paths['/{shop}/{id}'].get;
    const by = Object.fromEntries(operation.parameters.map((parameter) => [parameter.name, parameter]));
    expect(listed(operation)).toEqual([
      'path shop!',
      'path id!',
      'query page!',
      'query ids',
      'query c',
      'query p',
      'query f',
      'query rows',
      'header X-Id!',
      'cookie s',
    ]);
    expect(operation.description).toBe('Lists things.');
    expect(by.page).toMatchObject({
      description: 'Which page',
      deprecated: true,
      schema: { allOf: [{ maximum: 9 }, integer] },
    });
    expect(by.page.examples).toEqual({ 2: { value: 2 } });
    expect(['ids', 'c', 'p', 'f'].map((name) => `${by[name].style} ${by[name].explode}`)).toEqual([
      'form true',
      'form false',
      'pipeDelimited false',
      'deepObject true',
    ]);
    expect(by.rows.content['application/json'].schema.type).toBe('array');
    expect(by['X-Id'].description).toBe('Must pass the server\'s check `known` (in: "db").');
  });

  it('appear once on each path, under a prefix, versions, RouterModule, inheritance and several schemas', async () => {
    class Base {
      @Get(['items', 'items/:id'])
      @Version(['1', '2'])
      list(
        @MapRequest({
          properties: {
            ...part('query', { q: integer }).properties,
            ...part('params', { id: integer }).properties,
          },
        })
        _a: ValidatedRequest,
        @MapRequest({ required: ['q'] }, { part: 'query' }) _b: object,
        @Param('id') _id: string,
      ) {}
    }
    @Controller('a')
    class Plain extends Base {}
    @Controller('b/:shop')
    @Enveloped()
    class Wrapped extends Base {}
    @Module({ controllers: [Plain, Wrapped] })
    class Shop {}
    const definition = {
      imports: [Shop, RouterModule.register([{ path: 'm', module: Shop }])],
      before: (app) => app.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI }),
    };
    const { paths } = await documentOf(definition);
    expect(Object.keys(paths)).toHaveLength(8);
    expect(listed(paths['/api/v1/m/a/items'].get)).toEqual(['query q!']);
    expect(listed(paths['/api/v2/m/b/{shop}/items/{id}'].get).sort()).toEqual([
      'path id!',
      'path shop!',
      'query q!',
    ]);
    expect(paths['/api/v1/m/a/items/{id}'].get.parameters.find(({ name }) => name === 'id').schema).toEqual(
      integer,
    );
    expect(
      ['/api/v1/m/a/items', '/api/v1/m/b/{shop}/items'].map(
        (path) => 'content' in paths[path].get.responses[200],
      ),
    ).toEqual([false, true]);

    const api = await start('express', definition);
    expect([
      (await api.get('/api/v1/m/a/items?q=1')).text,
      (await api.get('/api/v1/m/b/s/items/1?q=1')).body.success,
    ]).toEqual(['', true]);
  });

  it('turn a demanded Authorization header into a security scheme, unless one sends it already', async () => {
    const schema = part(
      'headers',
      { Authorization: { pattern: '^Bearer ' }, Accept: { const: 'a/b' } },
      { required: ['Authorization'] },
    );
    @Controller()
    class Secured {
      @Get('bare') bare(@MapRequest(schema) _: ValidatedRequest) {}
      @Get('bearer') @ApiBearerAuth() bearer(@MapRequest(schema) _: ValidatedRequest) {}
    }
    const { paths, components } = await documentOf(
      { controllers: [Secured] },
      new DocumentBuilder().addBearerAuth().build(),
    );
    expect(paths['/bare'].get).toMatchObject({
      parameters: [],
      security: [{ AuthorizationHeader: [] }],
      description: expect.stringMatching(/\^Bearer [^]*a\/b/),
    });
    expect(components.securitySchemes.AuthorizationHeader).toMatchObject({
      type: 'apiKey',
      in: 'header',
      name: 'Authorization',
    });
    expect(paths['/bearer'].get.security).toEqual([{ bearer: [] }]);
  });
});

describe('a request body', () => {
  it('is given for each media type, with files as pickers and no keyword of the kit', async () => {
    const schema = part(
      'body',
      {
        cover: { description: 'Front', $file: { maxSize: '2MB', mimeTypes: ['image/png'] }, $error: 'x' },
        tags: { type: 'array', $style: 'comma' },
        meta: { type: 'object' },
      },
      { $groups: { create: { required: ['cover'] }, other: { required: ['tags'] } } },
    );
    const consumes = ['multipart/form-data', 'application/x-www-form-urlencoded'];
    const document = await documentOf({
      controllers: [postEcho('u', schema, { validationGroups: ['create'], consumes })],
    });
    const { required, content } = document.paths['/u'].post.requestBody;
    expect([required, Object.keys(content)]).toEqual([true, consumes]);
    expect(content[consumes[0]]).toEqual({
      schema: {
        type: 'object',
        allOf: [{ required: ['cover'] }],
        properties: {
          cover: {
            type: 'string',
            format: 'binary',
            description: 'Front\n\nA file of at most 2 MB, of type `image/png`.',
          },
          tags: { type: 'array' },
          meta: { type: 'object' },
        },
      },
      encoding: {
        cover: { contentType: 'image/png' },
        tags: { style: 'form', explode: false },
        meta: { contentType: 'application/json' },
      },
    });
    expect(content[consumes[1]].encoding.meta).toEqual({ style: 'deepObject', explode: true });
  });

  it('is optional where the server lets it be', async () => {
    const { paths } = await documentOf({
      controllers: [postEcho('o', { type: ['object', 'null'] }, { part: 'body' })],
    });
    expect(paths['/o'].post.requestBody).toEqual({
      required: false,
      content: { 'application/json': { schema: { type: ['object', 'null'] } } },
    });
  });
});

describe("@nestjs/swagger's own way", () => {
  const files = {
    'book.json': { type: 'object', properties: { price: { type: ['number', 'null'], exclusiveMinimum: 0 } } },
  };
  const plain = (app) => SwaggerModule.createDocument(app, new DocumentBuilder().build());

  it('gets the same schemas in 3.0 form, before init and however often it is called', async () => {
    const app = await createApp('express', {
      files,
      controllers: [postEcho('b/:id', 'book.json', { part: 'body' })],
    });
    const first = await expectValid(plain(app));
    expect(bodyOf(first.paths['/b/{id}'].post)).toEqual(ref('Book'));
    expect(listed(first.paths['/b/{id}'].post)).toEqual(['path id!']);
    expect(first.components.schemas.Book.properties.price).toEqual({
      type: 'number',
      nullable: true,
      minimum: 0,
      exclusiveMinimum: true,
    });
    expect(ApiKitSwagger.createDocument(app).components.schemas.Book).toEqual(files['book.json']);
    expect(plain(app)).toEqual(first);
  });

  it("gets the 3.1 form with openapi.version '3.1'", async () => {
    const app = await createApp('express', {
      files,
      kit: { openapi: { version: '3.1' } },
      controllers: [postEcho('b', 'book.json', { part: 'body' })],
    });
    expect(plain(app).components.schemas.Book).toEqual(files['book.json']);
  });

  it('follows the app made last, while ApiKitSwagger follows the app that it is given', async () => {
    const controllers = [postEcho('b', 'book.json', { part: 'body' })];
    const older = await createApp('express', { files, controllers, kit: { validation: { status: 400 } } });
    const newer = await createApp('express', { files, controllers });
    expect(Object.keys(ApiKitSwagger.createDocument(older).paths['/b'].post.responses)).toEqual([
      '201',
      '400',
      'default',
    ]);
    expect(Object.keys(plain(newer).paths['/b'].post.responses)).toEqual(['201', '422', 'default']);
  });

  it('wins wherever the user states something', async () => {
    const schema = {
      description: 'Ours',
      properties: {
        ...part('query', { a: integer, b: integer }).properties,
        ...part('headers', { 'x-h': integer }).properties,
        body: {},
      },
    };
    @Controller()
    @ApiHeader({ name: 'X-H', description: 'Theirs' })
    class Stated {
      @Post('s')
      @ApiOperation({ description: 'Theirs' })
      @ApiQuery({ name: 'a', type: String })
      @ApiQuery({ name: 'b', description: 'Words only', required: false })
      @ApiBody({ schema: { type: 'string' } })
      handle(@MapRequest(schema) _: ValidatedRequest) {}
    }
    const operation = (await documentOf({ controllers: [Stated] })).paths['/s'].post;
    expect([operation.description, bodyOf(operation)]).toEqual(['Theirs', { type: 'string' }]);
    expect(
      operation.parameters
        .map(({ name, description, schema }) => `${name} ${schema.type} ${description}`)
        .sort(),
    ).toEqual(['X-H string Theirs', 'a string undefined', 'b integer Words only']);
  });
});
