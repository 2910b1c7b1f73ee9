import { Controller, Get, Post, Query, Scope, ValidationPipe } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Type } from 'class-transformer';
import {
  ApiKitSwagger,
  FromBody,
  FromCookie,
  FromHeader,
  FromParam,
  FromQuery,
  mapInto,
  MapRequest,
  RequestFile,
  ValidatedRequest,
} from 'nestjs-api-kit';
import { MapEntity } from 'nestjs-api-kit/typeorm';
import { DataSource, Entity, PrimaryColumn } from 'typeorm';
import { describe, expect, it, vi } from 'vitest';
import { ADAPTERS, bootError, formOf, part, serve, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

const string = { type: 'string' };
const integer = { type: 'integer' };
const paging = part('query', { page: { ...integer, minimum: 1, default: 1 } });
const everything = {
  properties: {
    ...paging.properties,
    path: { properties: { id: { ...integer, readOnly: true } } },
    headers: { properties: { 'X-Dry-Run': { type: 'boolean' } } },
    cookies: { properties: { theme: string } },
    // No "type", as authors often write it.
    body: {
      required: ['title'],
      properties: { title: string, due: string, shelf: { properties: { since: string } } },
    },
  },
};

class Shelf {
  @Type(() => Date) since: Date;
}
class Note {
  @Type(() => Date) due: Date;
  draft = true;
}

/** New classes for each app, since only the first app of a class takes the kit's pipe off it. */
function controllerOf(scope = Scope.DEFAULT) {
  @Controller({ scope })
  class Notes {
    @Post('values/:id')
    @MapRequest(everything)
    values(
      @FromParam('id') id: number,
      @FromQuery('page') page: number,
      @FromHeader('X-Dry-Run') dry: boolean,
      @FromCookie('theme') theme: string,
      @FromBody('title') title: string,
    ) {
      return { id, page, dry, theme, title };
    }

    @Post('parts/:id')
    parts(
      @FromParam() params,
      @FromQuery() query,
      @MapRequest(everything) r: ValidatedRequest,
      @FromHeader() headers,
      @FromCookie() cookies,
      @FromBody() body,
    ) {
      return { params, query, headers, cookies, body, same: r.body === body };
    }

    @MapRequest(everything)
    @Post('classes/:id')
    classes(@FromBody() note: Note, @FromBody('due') due: Date, @FromBody('shelf') shelf: Shelf) {
      return {
        years: [note.due, due, shelf.since].map((date) => date.getUTCFullYear()),
        mapped: mapInto({}, note),
      };
    }

    @Get('none')
    @MapRequest(paging)
    none(...args) {
      return { count: args.length };
    }

    @Get('plain')
    @MapRequest(paging)
    plain(@Query('page') raw: string, ...rest) {
      return { raw, rest };
    }

    @Get('two')
    @MapRequest(paging)
    @MapRequest(part('headers', { 'x-key': string }, { required: ['x-key'] }), { priority: 1 })
    two(@FromQuery('page') page: number, @FromHeader('x-key') key: string) {
      return { page, key };
    }

    @Post('bytes')
    @MapRequest({ ...string, format: 'binary' }, { part: 'body' })
    bytes(@FromBody() bytes: Buffer) {
      return { hex: bytes.toString('hex') };
    }

    @Post('file')
    @MapRequest(part('body', { scan: { $file: {} } }))
    file(@FromBody('scan') scan: RequestFile) {
      return { text: scan.buffer.toString() };
    }
  }
  return Notes;
}

const strictPipe = () =>
  new ValidationPipe({ transform: true, whitelist: true, validateCustomDecorators: true });
/** Would spoil any argument that it got to see. */
const spoiling = {
  transform: (value, { type, metatype }) =>
    type === 'custom' && typeof value !== 'function' ? metatype.name : value,
};

const SETUPS = {
  'no pipe': () => ({ controllers: [controllerOf()] }),
  'global pipes': () => ({
    controllers: [controllerOf()],
    before: (app) => app.useGlobalPipes(strictPipe(), spoiling),
  }),
  'a request-scoped controller and APP_PIPE': () => ({
    controllers: [controllerOf(Scope.REQUEST)],
    providers: [{ provide: APP_PIPE, useFactory: strictPipe }],
  }),
};

describe.each(ADAPTERS)('@MapRequest on a method and @From… on parameters, on %s', (adapter) => {
  describe.each(Object.keys(SETUPS))('with %s', (setup) => {
    const api = serve(adapter, SETUPS[setup]);
    const headers = { 'x-dry-run': 'yes', cookie: 'theme=dark; other=1' };

    it('give single values, decoded and with their defaults', async () => {
      const { body } = await api.post('/values/7', { json: { title: 'a' }, headers });
      expect(body).toEqual({ id: 7, page: 1, dry: true, theme: 'dark', title: 'a' });
      expect((await api.post('/values/7?page=2', { json: { title: '' } })).body).toEqual({
        id: 7,
        page: 2,
        title: '',
      });
    });

    it('report all violations once, and take no scalar for a body', async () => {
      const { status, faults } = await api.post('/values/x?page=0', { json: {} });
      expect([status, faults.sort()]).toEqual([
        422,
        ['/body/title required', '/params/id type', '/query/page minimum'],
      ]);
      expect((await api.post('/values/7', { json: [] })).faults).toEqual(['/body type']);
    });

    it('give whole parts beside a @MapRequest parameter', async () => {
      expect(
        (await api.post('/parts/7?admin=1', { json: { title: 'a', admin: true }, headers })).body,
      ).toEqual({
        params: { id: 7 },
        query: { page: 1 },
        headers: { 'x-dry-run': true },
        cookies: { theme: 'dark' },
        body: { title: 'a' },
        same: true,
      });
    });

    it('build the class that a parameter declares, and refuse what it cannot hold', async () => {
      const json = { title: 'a', due: '2030-01-02T00:00:00.000Z', shelf: { since: '2020-01-02' } };
      expect((await api.post('/classes/7', { json })).body).toEqual({
        years: [2030, 2030, 2020],
        mapped: json,
      });
      expect((await api.post('/classes/7', { json: { ...json, due: 'soon' } })).faults).toEqual([
        '/body/due format',
      ]);
      expect((await api.post('/classes/7', { json: { ...json, shelf: { since: 'x' } } })).faults).toEqual([
        '/body/shelf/since format',
      ]);
    });

    it('validate without making an argument', async () => {
      expect((await api.get('/none')).body).toEqual({ count: 0 });
      expect((await api.get('/plain?page=2')).body).toEqual({ raw: '2', rest: [] });
      for (const path of ['/none', '/plain'])
        expect((await api.get(`${path}?page=0`)).faults).toEqual(['/query/page minimum']);
    });

    it('run several by their priority', async () => {
      expect((await api.get('/two?page=0')).faults).toEqual(['/headers/x-key required']);
      expect((await api.get('/two?page=3', { headers: { 'x-key': 'k' } })).body).toEqual({
        page: 3,
        key: 'k',
      });
    });

    it('give bytes and a file as one value', async () => {
      const bytes = { body: Buffer.from([0, 255]), headers: { 'content-type': 'application/octet-stream' } };
      expect((await api.post('/bytes', bytes)).body).toEqual({ hex: '00ff' });
      expect(
        (await api.post('/file', { form: formOf([['scan', 'hi', 'a.txt', 'text/plain']]) })).body,
      ).toEqual({ text: 'hi' });
    });
  });

  it('are documented', async () => {
    const api = await start(adapter, {
      controllers: [controllerOf()],
      before: (app) => ApiKitSwagger.setup('docs', app),
    });
    const { paths } = (await api.get('/docs-json')).body;
    expect(paths['/none'].get.parameters).toMatchObject([{ name: 'page', in: 'query' }]);
    expect(paths['/values/{id}'].post.parameters.map(({ name }) => name).sort()).toEqual([
      'X-Dry-Run',
      'id',
      'page',
      'theme',
    ]);
    expect(paths['/values/{id}'].post.responses).toHaveProperty('422');
  });

  it('run after the guards and once, before @MapEntity looks', async () => {
    @Entity()
    class Row {
      @PrimaryColumn('integer') id;
    }
    const seen = vi.fn(() => true);
    @Controller()
    class Rows {
      @Get(':id')
      @MapRequest({
        properties: {
          ...paging.properties,
          params: { properties: { id: { ...integer, $filters: 'seen' } } },
        },
      })
      show(@MapEntity(Row) row: Row, @FromParam('id') id: number, @FromQuery('page') page: number) {
        return { row, id, page };
      }
    }
    const api = await start(adapter, {
      kit: { filters: { seen } },
      imports: [TypeOrmModule.forRoot({ type: 'sqljs', entities: [Row], synchronize: true })],
      controllers: [Rows],
      before: (app) =>
        app.useGlobalGuards({ canActivate: (context) => !context.getArgByIndex(0).headers.deny }),
    });
    await api.app.get(DataSource).getRepository(Row).insert({ id: 1 });
    expect((await api.get('/1', { headers: { deny: '1' } })).status).toBe(403);
    expect((await api.get('/1')).body).toEqual({ row: { id: 1 }, id: 1, page: 1 });
    expect(seen).toHaveBeenCalledTimes(1);
    expect([(await api.get('/2?page=0')).status, (await api.get('/2')).status]).toEqual([422, 404]);
  });

  it("are inherited, and an override's own replace them", async () => {
    const demanding = (name) => part('query', { page: integer }, { required: [name] });
    @Controller('base')
    class Base {
      @Get() @MapRequest(demanding('a')) @MapRequest(demanding('b')) list(@FromQuery('page') page: number) {
        return { page };
      }
    }
    @Controller('heir')
    class Heir extends Base {}
    @Controller('own')
    class Own extends Base {
      @Get() @MapRequest(demanding('c')) override list(@FromQuery('page') page: number) {
        return { own: page };
      }
    }
    const api = await start(adapter, { controllers: [Base, Heir, Own] });
    for (const path of ['/base', '/heir']) {
      expect((await api.get(path)).faults).toEqual(['/query/a required']);
      expect((await api.get(`${path}?a=1`)).faults).toEqual(['/query/b required']);
      expect((await api.get(`${path}?a=1&b=1&page=2`)).body).toEqual({ page: 2 });
    }
    expect((await api.get('/own')).faults).toEqual(['/query/c required']);
    expect((await api.get('/own?c=1&page=2')).body).toEqual({ own: 2 });
  });

  it("follow each app's own schema", async () => {
    @Controller()
    class Shared {
      @Get() @MapRequest('a.json') list(@FromQuery('page') page: number) {
        return { page };
      }
    }
    const apps = [];
    for (const page of [1, 2, 3]) {
      const schemas = { 'a.json': part('query', { page: { ...integer, default: page } }) };
      const before = (app) => page === 2 && app.useGlobalPipes(strictPipe());
      apps.push(await start(adapter, { kit: { schemas }, controllers: [Shared], before }));
    }
    expect(await Promise.all(apps.map(async ({ get }) => (await get('/')).body.page))).toEqual([1, 2, 3]);
  });
});

describe('the boot', () => {
  /** A route whose one parameter has this decorator and this recorded type. */
  function routeWith(decorator, type, ...onMethod) {
    @Controller()
    class Routes {
      @Post(':id') handle() {}
    }
    const { prototype } = Routes;
    Reflect.defineMetadata('design:paramtypes', [type], prototype, 'handle');
    decorator?.(prototype, 'handle', 0);
    for (const each of onMethod)
      each(prototype, 'handle', Object.getOwnPropertyDescriptor(prototype, 'handle'));
    return { controllers: [Routes] };
  }
  const query = (value) => part('query', { v: value });

  it.each([
    [
      'an undeclared name',
      FromQuery('pgae'),
      Number,
      paging,
      /@FromQuery\('pgae'\) on parameter 1 reads what the schema does not declare.*"page"/s,
    ],
    [
      'an undeclared route parameter',
      FromParam('id'),
      String,
      paging,
      'Declare it in the schema\'s "params"',
    ],
    ['an undeclared part', FromBody(), Object, paging, 'Add "body" to the schema'],
    [
      'a string for an integer',
      FromQuery('page'),
      String,
      paging,
      'declared as a string, but the schema gives integer',
    ],
    [
      'a number for text with no type',
      FromQuery('v'),
      Number,
      query({ minimum: 1 }),
      'the schema gives string',
    ],
    [
      'a boolean for a list of words',
      FromQuery('v'),
      Boolean,
      query({ enum: ['yes'] }),
      'the schema gives string',
    ],
    [
      'one type of two',
      FromQuery('v'),
      Number,
      query({ type: ['integer', 'string'] }),
      'gives integer or string',
    ],
    ['a list for one value', FromQuery('v'), Array, query(string), 'declared as a list'],
    [
      'a string for a file',
      FromBody('v'),
      String,
      part('body', { v: { $file: {} } }),
      'the schema gives file',
    ],
    ['a forgotten name', FromQuery(), Number, paging, "For one value, write @FromQuery('name')"],
    [
      'a readOnly property',
      FromBody('v'),
      Object,
      part('body', { v: { readOnly: true } }),
      'reads what no request may give',
    ],
  ])('stops at %s', async (_, decorator, type, schema, message) => {
    const text = await bootError(routeWith(decorator, type, MapRequest(schema)));
    expect(text).toMatch(message);
    expect(text).toContain('POST /:id (Routes.handle)');
  });

  it.each([
    ['a nullable value', FromQuery('v'), Number, query({ type: ['integer', 'null'] })],
    ['a type that the compiler did not record', FromQuery('v'), undefined, query(integer)],
    [
      'a name in one branch',
      FromQuery('v'),
      Number,
      { properties: { query: { anyOf: [{ properties: { v: integer } }, {}] } } },
    ],
    ['a name that is only required', FromQuery('v'), String, part('query', {}, { required: ['v'] })],
  ])('passes %s', async (_, decorator, type, schema) => {
    expect(await bootError(routeWith(decorator, type, MapRequest(schema)))).toBe('The app booted.');
  });

  it('stops at a route with no @MapRequest, and reports a missing schema alone', async () => {
    expect(await bootError(routeWith(FromQuery('page'), Number))).toContain(
      'Put a @MapRequest on the method',
    );
    expect(await bootError(routeWith(FromQuery('page'), Number, MapRequest('no.json')))).toMatch(
      /found a fault.*no\.json/s,
    );
  });

  it('stops at options that need an argument, and at a value that may be invalid', async () => {
    for (const options of [{ throwOnInvalid: false }, { dto: Note }])
      expect(await bootError(routeWith(undefined, Object, MapRequest(paging, options)))).toContain(
        'makes no argument',
      );
    @Controller()
    class Lenient {
      @Get() list(
        @MapRequest(paging, { throwOnInvalid: false }) _: ValidatedRequest,
        @FromQuery('page') _page: number,
      ) {}
    }
    expect(await bootError({ controllers: [Lenient] })).toContain('may be invalid');
  });

  it('advises on a class that was imported as a type, also under strict', async () => {
    const definition = routeWith(MapRequest(string, { part: 'body' }), Function);
    await start('express', { ...definition, kit: { strict: true } });
    expect(logged('warn')).toEqual([expect.stringContaining('not with "import type"')]);
  });

  it('is not reached by a decorator in the wrong place', () => {
    expect(() => MapRequest(paging)(Note)).toThrow("belongs on a route's handler");
    expect(() => FromQuery('page')(Note, undefined, 0)).toThrow("constructor's parameter");
  });
});
