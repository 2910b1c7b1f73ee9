import { ConflictException, VersioningType } from '@nestjs/common';
import { SwaggerModule } from '@nestjs/swagger';
import { ApiKitSwagger, Throws } from 'nestjs-api-kit';
import { expect, it } from 'vitest';
import { start } from '../../support/app.js';
import { expectValid, ref } from '../../support/openapi.js';
import { filesOf, integer, json, object, routeOf, text } from './operations.js';

const operation = {
  operationId: 'Op',
  summary: 'Adds a pet',
  tags: ['pets'],
  security: [{ key: [] }],
  'x-cost': 2,
  parameters: [
    { $ref: '#/components/parameters/page' },
    { name: 'id', in: 'path', required: true, example: 1, schema: integer },
  ],
  requestBody: {
    content: {
      'application/json': { schema: ref('pet.v1'), examples: { rex: { $ref: '#/components/examples/rex' } } },
    },
  },
  responses: {
    200: { description: 'The pet', headers: { 'x-left': { schema: integer } }, ...json(ref('pet.v1')) },
    '4XX': { $ref: '#/components/responses/refused' },
  },
};
const components = {
  schemas: {
    'pet.v1': object({ id: { ...integer, readOnly: true }, owner: ref('simple-user') }),
    'simple-user': text,
  },
  parameters: { page: { name: 'page', in: 'query', schema: integer } },
  examples: { rex: { value: { owner: 'Ann' } } },
  responses: { refused: { description: 'Refused' } },
  securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'X-Key' } },
};
const tags = [{ name: 'pets', description: 'Animals' }];
const appOf = async (route = {}, rest = {}) => {
  const files = filesOf(operation, { path: '/a/{id}', components, tags });
  const controllers = [routeOf({ path: 'a/:id', response: 'api.json#Op', ...route })];
  return (await start('express', { files, controllers, ...rest })).app;
};

it('has the operation as it is written, and its components under their own names', async () => {
  const document = await expectValid(ApiKitSwagger.createDocument(await appOf()));
  expect(document.paths).toEqual({ '/a/{id}': { post: operation } });
  expect(document.components).toEqual(components);
  expect(document).toMatchObject({ tags, info: { title: 'Pets' } });
});

it('adds what only the app knows', async () => {
  class Broken extends ConflictException {}
  const before = (app) =>
    app.enableVersioning({ type: VersioningType.HEADER, header: 'V', defaultVersion: '1' });
  const app = await appOf({ decorators: [Throws(Broken)] }, { before, kit: { statusMap: [[Broken, 503]] } });
  const { post } = (await expectValid(ApiKitSwagger.createDocument(app, {}, { apiVersion: '1' }))).paths[
    '/a/{id}'
  ];
  expect(Object.keys(post.responses)).toEqual(['200', '503', '4XX']);
  expect(post.parameters).toMatchObject([...operation.parameters, { name: 'V', in: 'header' }]);
});

it('is written in place for a plain SwaggerModule.createDocument', async () => {
  const config = { openapi: '3.0.0', info: { title: 'Plain', version: '1' } };
  const { post } = (await expectValid(SwaggerModule.createDocument(await appOf(), config))).paths['/a/{id}'];
  expect(post).toMatchObject({
    operationId: 'Op',
    summary: 'Adds a pet',
    responses: { '4XX': components.responses.refused },
  });
  expect(post.parameters).toContainEqual(expect.objectContaining(components.parameters.page));
  expect(post.requestBody.content['application/json']).toEqual({
    schema: ref('pet.v1'),
    examples: components.examples,
  });
});

it("shows a Request Body and a Response object beside the kit's own errors", async () => {
  const app = await appOf({
    request: 'api.json#/paths/~1a~1{id}/post/requestBody',
    response: 'api.json#/paths/~1a~1{id}/post/responses/200',
  });
  const { post } = (await expectValid(ApiKitSwagger.createDocument(app))).paths['/a/{id}'];
  expect(Object.keys(post.responses)).toEqual(['200', '422', 'default']);
  expect(post.responses[200]).toEqual(operation.responses[200]);
  expect(post.requestBody.content['application/json'].schema).toEqual(ref('pet.v1'));
});

it('joins a split file of OpenAPI 3.0, which the route enforces', async () => {
  const files = {
    'api.yaml': `{ openapi: 3.0.3, paths: { /a: { $ref: paths/a.yaml } }, components: { schemas: { $ref: schemas/index.yaml } } }`,
    'paths/a.yaml': `post:
  operationId: Op
  parameters: [{ $ref: ../n.yaml }]
  requestBody: { content: { application/json: { schema: { $ref: '../api.yaml#/components/schemas/Animal' } } } }
  responses: { 200: { description: Fine, content: { application/json: { schema: { $ref: ../schemas/pet.yaml } } } } }`,
    'n.yaml':
      '{ name: n, in: query, required: true, schema: { type: integer, minimum: 0, exclusiveMinimum: true } }',
    'schemas/index.yaml': 'Animal: { $ref: pet.yaml }',
    'schemas/pet.yaml': '{ type: object, properties: { name: { type: string, nullable: true } } }',
  };
  const api = await start('fastify', {
    files,
    kit: { strict: true },
    controllers: [routeOf({ request: 'api.yaml#Op' })],
  });
  expect((await api.post('/a?n=0', { json: { name: 1 } })).faults).toEqual([
    '/query/n exclusiveMinimum',
    '/body/name type',
  ]);
  const { components, paths } = await expectValid(ApiKitSwagger.createDocument(api.app));
  expect(components).toEqual({ schemas: { Animal: object({ name: { type: ['string', 'null'] } }) } });
  expect(paths['/a'].post.parameters[0].schema).toEqual({ ...integer, exclusiveMinimum: 0 });
});
