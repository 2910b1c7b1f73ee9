import { join } from 'node:path';
import { Controller, Get, Injectable, Module, Post } from '@nestjs/common';
import { NestFactory, RouterModule } from '@nestjs/core';
import {
  ApiKitModule,
  MapRequest,
  MapResponse,
  NotFound,
  SchemaValidator,
  Throws,
  ValidatedRequest,
} from 'nestjs-api-kit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { ADAPTERS, bootError, echo, part, postEcho, rootModule, start } from '../../support/app.js';
import { folderWith } from '../../support/files.js';
import { logged, logger } from '../../support/logs.js';

const named = (type) => ({ schemas: { 'a.json': part('body', { name: { type } }) } });

describe.each(ADAPTERS)('ApiKitModule on %s', (adapter) => {
  it('runs a draft-07 file with examples, a header pattern and a closed body unchanged', async () => {
    const files = {
      'user.json': {
        $schema: 'https://json-schema.org/draft-07/schema#',
        type: 'object',
        properties: {
          headers: {
            type: 'object',
            properties: { authorization: { type: 'string', pattern: '^Bearer .+', example: 'Bearer t' } },
            required: ['authorization'],
          },
          body: {
            type: 'object',
            properties: { name: { type: 'string', example: 'Ann' } },
            required: ['name'],
            additionalProperties: false,
          },
        },
      },
    };
    const api = await start(adapter, {
      files,
      kit: { strict: true },
      controllers: [postEcho('u', 'user.json')],
    });
    const good = await api.post('/u', { json: { name: 'Ann' }, headers: { Authorization: 'Bearer t' } });
    expect(good.body).toMatchObject({ headers: { authorization: 'Bearer t' }, body: { name: 'Ann' } });
    const bad = await api.post('/u', { json: { extra: 1 }, headers: { Authorization: 'Basic t' } });
    expect(bad.status).toBe(422);
    expect(bad.body).toEqual({
      success: false,
      error: {
        code: 'VALIDATION_ERROR',
        message: 'Validation error',
        details: {
          violations: [
            {
              in: 'headers',
              field: 'authorization',
              pointer: '/headers/authorization',
              keyword: 'pattern',
              message: 'must match the pattern ^Bearer .+',
            },
            { in: 'body', field: 'name', pointer: '/body/name', keyword: 'required', message: 'is required' },
            {
              in: 'body',
              field: 'extra',
              pointer: '/body/extra',
              keyword: 'additionalProperties',
              message: 'is not a known property',
            },
          ],
        },
      },
    });
  });

  it('keeps two apps with one controller apart', async () => {
    const controllers = [postEcho('a', 'a.json')];
    const strings = await start(adapter, { kit: named('string'), controllers });
    const numbers = await start(adapter, {
      kit: { ...named('number'), validation: { status: 400 } },
      controllers,
    });
    const statuses = async (name) => [
      (await strings.post('/a', { json: { name } })).status,
      (await numbers.post('/a', { json: { name } })).status,
    ];
    expect(await statuses('x')).toEqual([201, 400]);
    expect(await statuses(1)).toEqual([422, 201]);
  });

  it('keeps the filters, status maps and error formats of two apps apart', async () => {
    @Controller()
    class Shared {
      @Post() handle(@MapRequest(part('body', { a: { $filters: 'own' } })) _: ValidatedRequest) {
        throw new RangeError('Out');
      }
    }
    const app = (own, status, format) =>
      start(adapter, {
        kit: { filters: { own: (a) => a === own }, statusMap: [[RangeError, status]], errors: { format } },
        controllers: [Shared],
      });
    const [first, second] = [await app(1, 409, 'envelope'), await app(2, 410, 'problem')];
    expect((await first.post('/', { json: { a: 1 } })).error).toEqual({ code: 'CONFLICT', message: 'Out' });
    expect((await first.post('/', { json: { a: 2 } })).faults).toEqual(['/body/a own']);
    expect((await second.post('/', { json: { a: 2 } })).body).toMatchObject({ status: 410, detail: 'Out' });
    expect((await second.post('/', { json: { a: 1 } })).body.errors).toMatchObject([{ keyword: 'own' }]);
  });

  it('holds a request to the configured limits of depth and parameters', async () => {
    const schema = { properties: { query: { type: 'object' }, body: { default: {} } } };
    const consumes = ['application/json', 'application/x-www-form-urlencoded'];
    const api = await start(adapter, {
      kit: { validation: { maxDepth: 3, maxParameters: 2 } },
      controllers: [postEcho('a', schema, { consumes })],
    });
    const form = (body) => ({ body, headers: { 'content-type': consumes[1] } });
    const responses = [
      await api.post('/a?a=1&b=2'),
      await api.post('/a?a=1&b=2&c=3'),
      await api.post('/a', form('a=1&b=2')),
      await api.post('/a', form('a=1&b=2&c=3')),
      await api.post('/a', { json: [[[1]]] }),
      await api.post('/a', { json: [[[[1]]]] }),
    ];
    expect(responses.map(({ status }) => status)).toEqual([201, 400, 201, 413, 201, 400]);
  });

  it.each([
    ['all', ['/query/n type', '/body/a/b type']],
    ['first', ['/query/n type']],
    ['bestMatch', ['/body/a/b type']],
  ])('lists the violations of several parts by the strategy %s', async (strategy, faults) => {
    const integer = { type: 'integer' };
    const schema = {
      properties: {
        query: { properties: { n: integer } },
        body: { properties: { a: { properties: { b: integer } } } },
      },
    };
    const api = await start(adapter, {
      kit: { validation: { strategy } },
      controllers: [postEcho('a', schema)],
    });
    expect((await api.post('/a?n=x', { json: { a: { b: 'x' } } })).faults).toEqual(faults);
  });

  it('knows the parameters of the global prefix and of RouterModule', async () => {
    @Module({
      controllers: [
        echo(
          ':id',
          part('params', { tenant: { type: 'integer' }, shop: { type: 'integer' }, id: { type: 'integer' } }),
          {},
          Get,
        ),
      ],
    })
    class Shop {}
    const imports = [Shop, RouterModule.register([{ path: 'shops/:shop', module: Shop }])];
    const api = await start(adapter, { imports, before: (app) => app.setGlobalPrefix(':tenant') });
    expect((await api.get('/1/shops/2/3')).body.params).toEqual({ tenant: 1, shop: 2, id: 3 });
  });
});

it("validates beside Fastify's plugins, and leaves their own routes alone", async () => {
  const before = async (app) => {
    await app.register(import('@fastify/cors'));
    await app.register(async (plugin) => plugin.post('/echo', async ({ body }) => body), {
      prefix: '/plugin',
    });
  };
  const api = await start('fastify', {
    kit: named('string'),
    controllers: [postEcho('a', 'a.json')],
    before,
  });
  expect((await api.post('/a', { json: { name: 'x', extra: 1 } })).body.body).toEqual({ name: 'x' });
  const { faults, headers } = await api.post('/a', { json: { name: 1 } });
  expect([faults, headers['access-control-allow-origin']]).toEqual([['/body/name type'], '*']);
  expect((await api.post('/plugin/echo', { json: { name: 1 } })).body).toEqual({ name: 1 });
});

describe('forRootAsync', () => {
  @Injectable()
  class Config {
    createApiKitOptions = async () => ({ validation: { status: 400 } });
  }
  @Module({ providers: [Config], exports: [Config] })
  class ConfigModule {}

  it.each([
    [
      'useFactory',
      { imports: [ConfigModule], inject: [Config], useFactory: (config) => config.createApiKitOptions() },
    ],
    ['useClass', { useClass: Config }],
    ['useExisting', { imports: [ConfigModule], useExisting: Config }],
  ])('takes its options from %s', async (_, options) => {
    const api = await start('express', {
      kit: false,
      imports: [ApiKitModule.forRootAsync(options)],
      controllers: [postEcho('a', part('body', {}))],
    });
    expect((await api.post('/a', { json: [] })).status).toBe(400);
  });

  it('needs exactly one source', () => {
    expect(() => ApiKitModule.forRootAsync({})).toThrow('exactly one of');
  });
});

describe('the boot', () => {
  it('works in an application context with no HTTP server', async () => {
    const context = await NestFactory.createApplicationContext(rootModule({ kit: named('string') }), {
      logger,
      abortOnError: false,
    });
    expect((await context.get(SchemaValidator).check('a.json', { body: { name: 1 } })).valid).toBe(false);
    await context.close();
  });

  it.each([
    [{ schemaPath: 'x' }, '"schemaPath" is not an option. Did you mean "schemasPath"?'],
    [
      { validation: { status: '422' } },
      `"validation.status" must be a whole number from 400 to 499, but is '422'`,
    ],
    [{ errors: { format: 'rfc' } }, '"errors.format" must be one of'],
    [{ responses: { envelop: true } }, 'Did you mean "envelope"?'],
    [{ statusMap: [[undefined, 404]] }, '"statusMap[0][0]" must be a class or a marker'],
    [{ statusMap: [[Error, { stauts: 404 }]] }, 'Did you mean "status"?'],
    [{ statusMap: { a: 1 } }, '"statusMap" must be a list'],
    [{ filters: { a: {} } }, '"filters.a.validate" must be a function'],
    [{ validation: { locale: 'xx' } }, '"validation.locale" is "xx"'],
    [{ errors: { html: { pages: 'nowhere' } } }, '"errors.html.pages" is "nowhere"'],
  ])('names a wrong option: %j', async (kit, message) => {
    expect(await bootError({ kit })).toContain(message);
  });

  it('reports all faults together, each with route, file, place and remedy', async () => {
    class Branded extends Error {
      [NotFound] = true;
    }
    @Controller('books')
    class Books {
      @Post('a') a(@MapRequest('craete.json') _: ValidatedRequest) {}
      @Post('b') b(@MapRequest('broken.json') _: ValidatedRequest) {}
      @Post('c') c(@MapRequest('filter.json') _: ValidatedRequest) {}
      @Post('d') d(@MapRequest('create.json', { validationGroups: ['craete'] }) _: ValidatedRequest) {}
      @Post('e') e(@MapRequest('plain.json') _: ValidatedRequest) {}
      @Post('f/:bookId') f(@MapRequest('params.json') _: ValidatedRequest) {}
      @Post('g') g(@MapRequest('typo.json') _: ValidatedRequest) {}
      @Post('h') h(@MapRequest('create.json', { prat: 'body' }) _: ValidatedRequest) {}
      @Get('i') @MapResponse('gone.json') @Throws(Branded) i() {}
    }
    const files = {
      'create.json': part('body', {}, { $groups: { create: {} } }),
      'broken.json': '{\n  "properties": { "body": { "type": "strnig" } }\n}',
      'filter.json': part('body', { a: { $filters: 'uniqe' } }),
      'plain.json': { properties: { name: {} } },
      'params.json': part('params', { bookid: {} }),
      'typo.json': { properties: { body: {}, querry: {} } },
    };
    const message = await bootError({
      files,
      kit: { filters: { unique: () => true } },
      controllers: [Books],
    });
    expect(message).toContain('found 10 faults');
    expect(message).toMatch(
      /POST \/books\/a \(Books\.a\)\n.*"craete\.json" was not found.*Did you mean "create\.json"\?/,
    );
    expect(message).toMatch(
      /Books\.b\)\n.*broken\.json:2:29 \(at #\/properties\/body\/type\).*"strnig".*one of string/,
    );
    expect(message).toMatch(/Books\.c\)\n.*Unknown filter "uniqe"\. Did you mean "unique"\?/);
    expect(message).toMatch(/Books\.d\)\n.*group "craete"\. Did you mean "create"\?/);
    expect(message).toMatch(/Books\.e\)\n.*no part of a request.*part: 'body'/);
    expect(message).toMatch(/Books\.f\)\n.*no parameter "bookid"\. Did you mean "bookId"\?/);
    expect(message).toMatch(/Books\.g\)\n.*"querry" is not a part.*Did you mean "query"\?/);
    expect(message).toMatch(/Books\.h\)\n.*"prat" is not an option\. Did you mean "part"\?/);
    expect(message).toMatch(/@Throws\(Branded\) resolves to no status.*@Marked.*@Throws\(marker\)/);
  });

  it('stops for params that the route does not have, also when nothing else is wrong', async () => {
    expect(await bootError({ controllers: [postEcho('a', part('params', { id: {} }))] })).toContain(
      'The route has no parameter "id"',
    );
  });

  it('seeks the folder "schemas" in the working directory, then beside the entry file', async () => {
    const top = folderWith({
      'work/schemas/a.json': { const: 'work' },
      'dist/schemas/a.json': { const: 'dist' },
      'dist/main.js': '',
    });
    const cwd = vi.spyOn(process, 'cwd');
    const { argv } = process;
    onTestFinished(() => {
      cwd.mockRestore();
      process.argv = argv;
    });
    process.argv = [argv[0], join(top, 'dist/main.js')];
    for (const [folder, found] of [
      [join(top, 'work'), 'work'],
      [top, 'dist'],
    ]) {
      cwd.mockReturnValue(folder);
      const { app } = await start('express', {});
      expect(await app.get(SchemaValidator).validate('a.json', found)).toBe(found);
    }
  });

  it('tells where it looked for a missing folder, and of assets', async () => {
    const message = await bootError({
      kit: { schemasPath: 'no-such-folder' },
      controllers: [postEcho('a', 'a.json')],
    });
    expect(message).toContain(`${process.cwd()}/no-such-folder`);
    expect(message).toMatch(/assets in nest-cli\.json/);
  });

  it('warns once of an unknown keyword, and stops for it under strict', async () => {
    const definition = {
      files: { 'a.json': part('body', { a: { maxLenght: 3 } }) },
      controllers: [postEcho('a', 'a.json'), postEcho('b', 'a.json')],
    };
    await start('express', definition);
    expect(logged('warn')).toEqual([
      expect.stringContaining('Unknown keyword "maxLenght". Did you mean "maxLength"?'),
    ]);
    expect(await bootError({ ...definition, kit: { strict: true } })).toContain('maxLenght');
  });

  it('says so when the module is missing, or imported twice', async () => {
    expect(await bootError({ kit: false, controllers: [postEcho('a', 'a.json')] })).toContain(
      'Add ApiKitModule.forRoot()',
    );
    expect(await bootError({ imports: [ApiKitModule.forRoot({ debug: true })] })).toContain('imported twice');
  });
});
