import { Controller, Get, HttpException } from '@nestjs/common';
import { ApiExcludeController, ApiExtraModels, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { ApiKitSwagger, SchemaValidator, Throws } from 'nestjs-api-kit';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { schemaProperties } from '../../../lib/openapi/models/json-schema.decorator.js';
import { part, postEcho, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

const plain = (app) => SwaggerModule.createDocument(app, new DocumentBuilder().build());

it('SwaggerModule.createDocument adds no security scheme for an Authorization header', async () => {
  const schema = part('headers', { Authorization: { type: 'string' } }, { required: ['Authorization'] });
  const { app } = await start('express', { controllers: [postEcho('a', schema)] });
  expect(ApiKitSwagger.createDocument(app).components.securitySchemes).toHaveProperty('AuthorizationHeader');
  const { components, paths } = plain(app);
  expect([components.securitySchemes, paths['/a'].post.security]).toEqual([undefined, undefined]);
});

it.each([
  [{}, 0],
  [{ openapi: { version: '3.0' } }, 1],
])(
  'SwaggerModule.createDocument warns of what 3.0 leaves out only with a version: %j',
  async (kit, count) => {
    const files = {
      'a.json': { properties: { a: {}, b: {} }, if: { required: ['a'] }, then: { required: ['b'] } },
    };
    const { app } = await start('express', {
      kit,
      files,
      controllers: [postEcho('a', 'a.json', { part: 'body' })],
    });
    expect(plain(app).components.schemas.A).not.toHaveProperty('if');
    expect(logged('warn').filter((line) => line.includes('3.0'))).toHaveLength(count);
  },
);

it('constructs an HTTP exception of @Throws with no arguments, and not again for each document', async () => {
  const calls = [];
  class Teapot extends HttpException {
    constructor(...args) {
      super('Teapot', 418);
      calls.push(args);
    }
  }
  @Controller()
  class Pots {
    @Get('a') @Throws(Teapot) a() {}
    @Get('b') @Throws(Teapot) b() {}
  }
  const { app } = await start('express', { controllers: [Pots] });
  const atBoot = calls.length;
  for (const { paths } of [plain(app), ApiKitSwagger.createDocument(app)])
    expect(paths['/b'].get.responses).toHaveProperty('418');
  expect([calls.length, calls.flat()]).toEqual([atBoot, []]);
});

describe('the metadata for SwaggerModule.createDocument', () => {
  // The `@JsonSchema` classes of other test files would have every app write its metadata at once.
  beforeEach(() => {
    const others = schemaProperties.splice(0);
    return () => void schemaProperties.unshift(...others);
  });

  /** The kit renders an example of each error that it documents. */
  const counting = () => {
    const render = vi.fn(({ code }) => ({ code }));
    return { render, kit: { errors: { format: { render } } } };
  };
  const named = (name) => ({ schemas: { 'a.json': part('body', { [name]: { type: 'string' } }) } });
  const namesAt = ({ paths }, path) =>
    Object.keys(paths[path].post.requestBody.content['application/json'].schema.properties);

  it('is written once, when that call first needs it', async () => {
    const { render, kit } = counting();
    const { app } = await start('express', { kit, controllers: [postEcho('a', part('body', { a: {} }))] });
    expect(render).not.toHaveBeenCalled();
    const first = plain(app);
    const calls = render.mock.calls.length;
    expect([namesAt(first, '/a'), calls > 0]).toEqual([['a'], true]);
    expect([plain(app), render.mock.calls.length]).toEqual([first, calls]);
  });

  it('does not get into the document of ApiKitSwagger, and still comes after it', async () => {
    const schema = part('body', { a: { type: ['string', 'null'] } });
    const { app } = await start('express', { controllers: [postEcho('a', schema)] });
    const propertyOf = ({ paths }) =>
      paths['/a'].post.requestBody.content['application/json'].schema.properties.a;
    expect([ApiKitSwagger.createDocument(app), plain(app)].map(propertyOf)).toEqual([
      { type: ['string', 'null'] },
      { type: 'string', nullable: true },
    ]);
  });

  it('leaves out a controller that @ApiExcludeController hides', async () => {
    const [hidden, shown] = ['a', 'b'].map((path) => postEcho(path, part('body', { a: {} })));
    ApiExcludeController()(hidden);
    const { app } = await start('express', { controllers: [hidden, shown] });
    for (const document of [plain(app), ApiKitSwagger.createDocument(app)])
      expect([Object.keys(document.paths), namesAt(document, '/b')]).toEqual([['/b'], ['a']]);
  });

  it.each([
    ['@ApiExcludeController(false)', ApiExcludeController(false)],
    ['@ApiExtraModels', ApiExtraModels(class Extra {})],
  ])('is there for a controller that gets %s after the boot', async (_name, decorate) => {
    const controller = postEcho('a', part('body', { a: {} }));
    const { app } = await start('express', { controllers: [controller] });
    decorate(controller);
    expect(namesAt(plain(app), '/a')).toEqual(['a']);
  });

  it("does not have to be written for an OpenAPI file's components to keep their names", async () => {
    const to = (name) => ({ $ref: `#/components/schemas/${name}` });
    const requestBody = { content: { 'application/json': { schema: to('Pet') } } };
    const file = {
      openapi: '3.1.0',
      info: { title: 'Pets', version: '1' },
      paths: {
        '/a': { post: { operationId: 'add', requestBody, responses: { 201: { description: 'Added' } } } },
      },
      components: {
        schemas: { Pet: { properties: { owner: to('pet_owner') } }, pet_owner: { type: 'object' } },
      },
    };
    const { app } = await start('express', {
      files: { 'api.json': file },
      controllers: [postEcho('a', 'api.json#add')],
    });
    const pet = await app.get(SchemaValidator).standard('api.json#/components/schemas/Pet');
    expect(pet['~standard'].jsonSchema.input({ target: 'draft-2020-12' }).$defs).toHaveProperty('pet_owner');
  });

  it('is written at the boot where the app has openapi.version', async () => {
    const controller = postEcho('a', part('body', { a: {} }));
    await start('express', { kit: { openapi: { version: '3.0' } }, controllers: [controller] });
    expect(Reflect.getMetadata('swagger/apiResponse', controller.prototype.handle)).toHaveProperty('422');
  });

  it.each([{}, { openapi: { version: '3.0' } }])(
    'is that of the app created last, for each controller, where that app has %j',
    async (options) => {
      const [shared, own] = ['shared', 'own'].map((path) => postEcho(path, 'a.json'));
      const first = await start('express', { kit: named('first'), controllers: [shared, own] });
      const last = await start('express', { kit: { ...named('last'), ...options }, controllers: [shared] });
      const document = plain(first.app);
      expect([namesAt(document, '/own'), namesAt(plain(last.app), '/shared')]).toEqual([['first'], ['last']]);
    },
  );

  it('is never written for an app whose controllers a later app has taken over', async () => {
    const { render, kit } = counting();
    const controllers = [postEcho('a', 'a.json')];
    await start('express', { kit: { ...kit, ...named('first') }, controllers });
    const { app } = await start('express', { kit: named('last'), controllers });
    expect([namesAt(plain(app), '/a'), render.mock.calls.length]).toEqual([['last'], 0]);
  });
});
