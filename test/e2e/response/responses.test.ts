import {
  ClassSerializerInterceptor,
  Controller,
  Delete,
  Get,
  Header,
  HttpCode,
  Inject,
  Post,
  Redirect,
  Render,
  Res,
  SerializeOptions,
  Sse,
  StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Exclude, Expose } from 'class-transformer';
import {
  AbstractApiController,
  Enveloped,
  MapResponse,
  respondCreated,
  respondError,
  respondForbidden,
  respondNoContent,
  respondNotFound,
  respondSuccess,
  respondUnauthorized,
  ResponseFactory,
} from 'nestjs-api-kit';
import { of } from 'rxjs';
import { map } from 'rxjs/operators';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, bootError, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

const noTime = { responses: { timestamp: false } };
const wrapped = (data, meta) => ({ success: true, data, meta });

/** A controller whose GET / returns what `make` gives, under these method decorators. */
function returning(make, ...decorators) {
  @Controller()
  class Returning {
    @Get() handle() {
      return make();
    }
  }
  for (const decorate of decorators)
    decorate(Returning.prototype, 'handle', Object.getOwnPropertyDescriptor(Returning.prototype, 'handle'));
  return Returning;
}

class User {
  name = 'Ann';
  @Exclude() password = 'secret';
  @Expose({ groups: ['admin'] }) role = 'boss';
}

describe.each(ADAPTERS)('responses on %s', (adapter) => {
  const get = async (controller, definition) =>
    (await start(adapter, { kit: noTime, controllers: [controller], ...definition })).get('/');

  it('sends plain values untouched, and wraps on request', async () => {
    expect((await get(returning(() => ({ a: 1 })))).text).toBe('{"a":1}');
    const { body, headers } = await get(
      returning(() => ({ a: 1 }), Enveloped()),
      { kit: {} },
    );
    expect(body).toEqual(wrapped({ a: 1 }, { timestamp: expect.stringMatching(/^\d{4}-.*Z$/) }));
    expect(headers['content-type']).toBe('application/json; charset=utf-8');
  });

  it.each([[0], [false], ['text'], [null], [[1]]])('wraps %j as it is', async (value) => {
    expect((await get(returning(() => of(value), Enveloped()))).body).toEqual(wrapped(value));
  });

  it('wraps all routes by option, but no file, stream, redirect, event, 204 or opt-out', async () => {
    @Controller()
    class Mixed {
      @Get('void') void() {}
      @Get('out') @Enveloped(false) out() {
        return [1];
      }
      @Get('file') file() {
        return new StreamableFile(Buffer.from('bytes'));
      }
      @Get('csv') @Header('Content-Type', 'text/csv') csv() {
        return 'a,b';
      }
      @Get('moved') @Redirect('/void') moved() {}
      @Sse('events') events() {
        return of({ data: 'e' });
      }
      @Get('own') own(@Res() response) {
        response.send('own');
      }
      @Delete('gone') @HttpCode(204) gone() {}
    }
    const api = await start(adapter, {
      kit: { responses: { envelope: true, timestamp: false } },
      controllers: [Mixed],
    });
    const texts = [];
    for (const path of ['void', 'out', 'file', 'csv', 'own']) texts.push((await api.get(`/${path}`)).text);
    expect(texts).toEqual(['{"success":true,"data":null}', '[1]', 'bytes', 'a,b', 'own']);
    expect((await api.get('/moved')).headers.location).toBe('/void');
    expect((await api.get('/events')).text).toContain('data: e\n');
    expect(await api.delete('/gone')).toMatchObject({ status: 204, text: '' });

    const other = await start(adapter, { controllers: [Mixed] });
    expect([(await other.get('/void')).text, (await api.get('/void')).body.success]).toEqual(['', true]);
  });

  it('wraps every route of a class, but one that opts out', async () => {
    @Controller()
    @Enveloped()
    class Whole {
      @Get('in') in() {
        return [1];
      }
      @Get('out') @Enveloped(false) out() {
        return [1];
      }
    }
    const api = await start(adapter, { kit: noTime, controllers: [Whole] });
    expect([(await api.get('/in')).body, (await api.get('/out')).body]).toEqual([wrapped([1]), [1]]);
  });

  it('gives a view its own data, and wraps neither that nor the page', async () => {
    // Stands in for a template engine, which may answer through the adapter's reply.
    const before = (app) => {
      const server = app.getHttpAdapter();
      server.render = (response, view, data) => server.reply(response, `${view}: ${JSON.stringify(data)}`);
    };
    const controller = returning(() => ({ a: 1 }), Render('page'), Enveloped());
    expect((await get(controller, { before })).text).toBe('page: {"a":1}');
  });

  it('indents in debug', async () => {
    const { text } = await get(
      returning(() => 1, Enveloped()),
      { kit: { ...noTime, debug: true } },
    );
    expect(text).toBe('{\n  "success": true,\n  "data": 1\n}');
  });

  it('indents with prettyPrint', async () => {
    const { text, headers } = await get(
      returning(() => 1, Enveloped()),
      { kit: { responses: { prettyPrint: true, timestamp: false } } },
    );
    expect([text, headers['content-type']]).toEqual([
      '{\n  "success": true,\n  "data": 1\n}',
      'application/json; charset=utf-8',
    ]);
  });

  it.each([
    [() => respondSuccess([1], 202, { page: 2 }), 202, wrapped([1], { page: 2 })],
    [() => respondCreated(1), 201, wrapped(1)],
    [() => respondNoContent(), 204, undefined],
    [
      () => respondError('No', 409, 'TAKEN', { a: 1 }),
      409,
      { success: false, error: { code: 'TAKEN', message: 'No', details: { a: 1 } } },
    ],
    [() => respondError('No'), 400, { success: false, error: { code: 'BAD_REQUEST', message: 'No' } }],
    [() => respondNotFound(), 404, { success: false, error: { code: 'NOT_FOUND', message: 'Not found' } }],
    [() => respondForbidden('F'), 403, { success: false, error: { code: 'FORBIDDEN', message: 'F' } }],
    [
      () => respondUnauthorized(),
      401,
      { success: false, error: { code: 'UNAUTHORIZED', message: 'Unauthorized' } },
    ],
  ])('answers %s', async (make, status, body) => {
    const response = await get(returning(make, Enveloped()));
    expect([response.status, response.body]).toEqual([status, body]);
  });

  it.each([[[]], [[UseInterceptors(ClassSerializerInterceptor)]], [[MapResponse({})]]])(
    'fails loudly for a reply outside an enveloped route (%#)',
    async (decorators) => {
      expect((await get(returning(() => respondSuccess(new User()), ...decorators))).status).toBe(500);
      expect(logged('error')).toEqual([expect.stringContaining('@Enveloped()')]);
    },
  );

  it('offers the same through AbstractApiController and ResponseFactory', async () => {
    @Controller()
    class Fronts extends AbstractApiController {
      @Inject(ResponseFactory) factory;
      @Get('a') a() {
        return this.respondCreated('a');
      }
      @Post('b') b() {
        return this.factory.success('b', 200, { n: 1 });
      }
      @Get('c') c() {
        this.factory.error('c', 410);
      }
      @Get('d') d() {
        return this.factory.created('d', { n: 2 });
      }
      @Get('e') e() {
        return this.factory.noContent();
      }
    }
    const api = await start(adapter, { kit: noTime, controllers: [Fronts] });
    expect(await api.get('/a')).toMatchObject({ status: 201, body: { data: 'a' } });
    expect(await api.post('/b')).toMatchObject({ status: 200, body: wrapped('b', { n: 1 }) });
    expect((await api.get('/c')).status).toBe(410);
    expect(await api.get('/d')).toMatchObject({ status: 201, body: wrapped('d', { n: 2 }) });
    expect(await api.get('/e')).toMatchObject({ status: 204, text: '' });
  });

  describe.each([
    ['before it', (...rest) => [[UseInterceptors(ClassSerializerInterceptor), Enveloped(), ...rest], {}]],
    ['after it', (...rest) => [[Enveloped(), UseInterceptors(ClassSerializerInterceptor), ...rest], {}]],
    [
      'global',
      (...rest) => [
        [Enveloped(), ...rest],
        { providers: [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }] },
      ],
    ],
  ])('with ClassSerializerInterceptor %s', (_, arrange) => {
    const closed = MapResponse({ items: { properties: { password: false } } });
    it.each([
      [() => [new User()], [], [{ name: 'Ann' }]],
      [
        () => respondSuccess([new User()]),
        [SerializeOptions({ groups: ['admin'] })],
        [{ name: 'Ann', role: 'boss' }],
      ],
      [() => respondSuccess([{ ...new User() }]), [SerializeOptions({ type: User })], [{ name: 'Ann' }]],
    ])('leaks no excluded field from %s', async (make, more, data) => {
      const [decorators, definition] = arrange(closed, ...more);
      expect((await get(returning(make, ...decorators), definition)).body).toEqual(wrapped(data));
    });
  });

  it('leaks no excluded field through meta, and leaves its other values alone', async () => {
    const meta = { by: [{ user: new User() }], at: new Date(0), price: { toJSON: () => '1.50' } };
    const controller = returning(
      () => respondSuccess(1, 200, meta),
      Enveloped(),
      UseInterceptors(ClassSerializerInterceptor),
    );
    expect((await get(controller)).body.meta).toEqual({
      by: [{ user: { name: 'Ann' } }],
      at: '1970-01-01T00:00:00.000Z',
      price: '1.50',
    });
  });

  it('wraps what a global interceptor answers in place of the handler, as a cache does', async () => {
    const before = (app) => app.useGlobalInterceptors({ intercept: () => of('cached') });
    expect(
      (
        await get(
          returning(() => 'fresh', Enveloped()),
          { before },
        )
      ).body,
    ).toEqual(wrapped('cached'));
  });

  describe('@MapResponse', () => {
    const schema = {
      type: 'object',
      required: ['kind', 'pin'],
      properties: {
        kind: { const: 'a' },
        at: { type: 'string', format: 'date-time' },
        pin: { writeOnly: true },
      },
    };
    const mode = (validate) => ({ kit: { responses: { validate } } });

    it('checks what is sent, and never rewrites it', async () => {
      const { text } = await get(
        returning(() => ({ kind: 'a', at: new Date(0), pin: undefined, extra: 1 }), MapResponse(schema)),
      );
      expect(text).toBe('{"kind":"a","at":"1970-01-01T00:00:00.000Z","extra":1}');
      expect((await get(returning(() => {}, MapResponse(schema), HttpCode(204)))).status).toBe(204);
    });

    it.each([
      [{ kind: 'b' }, 'const'],
      [{ kind: 'a', pin: '1234' }, 'writeOnly'],
      [undefined, 'type'],
    ])('enforces the schema on %j', async (value, keyword) => {
      const { status, error } = await get(returning(() => value, MapResponse(schema), Enveloped()));
      expect([status, error]).toEqual([
        500,
        { code: 'INTERNAL_SERVER_ERROR', message: 'Internal server error', id: expect.any(String) },
      ]);
      expect(logged('error')).toEqual([
        expect.stringMatching(new RegExp(`${error.id}.*keyword: '${keyword}'`)),
      ]);
    });

    it.each([
      ['{"kind":"a"}', 200],
      ['{"kind":"b"}', 500],
      ['{', 500],
    ])('reads the string %s as JSON where the route sends it as that', async (text, status) => {
      const controller = returning(
        () => text,
        MapResponse(schema),
        Header('Content-Type', 'application/json'),
      );
      expect((await get(controller)).status).toBe(status);
    });

    it('sees what a global interceptor made of the value', async () => {
      const before = (app) =>
        app.useGlobalInterceptors({
          intercept: (_context, next) => next.handle().pipe(map(() => ({ kind: 'b' }))),
        });
      expect(
        (
          await get(
            returning(() => ({ kind: 'a' }), MapResponse(schema)),
            { before },
          )
        ).status,
      ).toBe(500);
    });

    it('only logs under "log", and adds nothing under "off"', async () => {
      expect(
        (
          await get(
            returning(() => ({ kind: 'b' }), MapResponse(schema)),
            mode('log'),
          )
        ).text,
      ).toBe('{"kind":"b"}');
      expect(logged('warn')).toEqual([expect.stringContaining("pointer: '/kind'")]);
      const Off = returning(() => ({ kind: 'b' }), MapResponse(schema));
      const api = await start(adapter, { controllers: [Off], ...mode('off') });
      expect((await api.get('/')).text).toBe('{"kind":"b"}');
      expect(
        Reflect.getMetadataKeys(Off.prototype.handle).filter((key) =>
          /guards|interceptors/.test(String(key)),
        ),
      ).toEqual([]);
      expect(Object.hasOwn(api.app.getHttpAdapter(), 'reply')).toBe(false);
    });

    it('picks the schema of the status that is sent, and waits for its filters', async () => {
      const decorators = [
        Enveloped(),
        MapResponse({ type: 'string' }),
        MapResponse({ $filters: 'even' }, { status: 202 }),
      ];
      const statuses = [];
      for (const [data, status] of [
        ['s', 200],
        ['s', 201],
        [1, 201],
        [2, 202],
        [1, 202],
      ]) {
        statuses.push(
          (
            await get(
              returning(() => respondSuccess(data, status), ...decorators),
              { kit: { filters: { even: async (n) => n % 2 === 0 } } },
            )
          ).status,
        );
      }
      expect(statuses).toEqual([200, 201, 500, 202, 500]);
    });

    it('stops the boot for two schemas of one status', async () => {
      expect(
        await bootError({
          controllers: [returning(() => 1, MapResponse({}), MapResponse({}, { status: 200 }))],
        }),
      ).toContain('Two @MapResponse describe the status 200');
    });
  });
});
