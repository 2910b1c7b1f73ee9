import * as nest from '@nestjs/common';
import {
  Catch,
  Controller,
  Get,
  Inject,
  Param,
  ParseIntPipe,
  Patch,
  Post,
  Put,
  Scope,
  UseFilters,
  UseGuards,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { Expose, Transform, Type } from 'class-transformer';
import { IsEmail } from 'class-validator';
import {
  FromBody,
  FromCookie,
  FromHeader,
  FromParam,
  FromQuery,
  mapInto,
  MapRequest,
  ValidatedRequest,
  ValidationException,
} from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, bootError, echo, NEST_MAJOR, part, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

const merge = (...schemas) => ({
  properties: Object.assign({}, ...schemas.map(({ properties }) => properties)),
});
const integer = { type: 'integer' };
const withId = part('params', { id: integer });
const openBody = { properties: { body: { type: 'object' } } };

describe.each(ADAPTERS)('arguments on %s', (adapter) => {
  /** Serves `/:id`, and gives a function that sends a request and returns the handler's argument. */
  async function receiver(schema, options, definition = {}, Verb = Post) {
    let received;
    @Controller()
    class Receiver {
      @Verb(':id') handle(@MapRequest(schema, options) argument: any) {
        received = argument;
      }
    }
    const api = await start(adapter, { controllers: [Receiver], ...definition });
    return async (path, request) => {
      const { status, text } = await api[Verb === Get ? 'get' : Verb === Patch ? 'patch' : 'post'](
        path,
        request,
      );
      expect(status, text).toBeLessThan(300);
      return received;
    };
  }

  it("builds the parameter's class from params and body, with @Type and @Transform", async () => {
    class Line {
      @Type(() => Date) due: Date;
    }
    class Order {
      @Transform(({ value }) => value.trim()) note: string;
      @Type(() => Line) lines: Line[];
    }
    let order;
    @Controller()
    class Orders {
      @Post(':id') create(@MapRequest(merge(withId, openBody, part('query', { q: {} }))) sent: Order) {
        order = sent;
      }
    }
    await (
      await start(adapter, { controllers: [Orders] })
    ).post('/7?q=1', {
      json: { id: 8, note: ' n ', lines: [{ due: '2030-01-01' }], free: { constructor: 'x' } },
    });
    expect(order).toBeInstanceOf(Order);
    expect(order.lines[0]).toBeInstanceOf(Line);
    expect(order).toEqual({
      id: 7,
      note: 'n',
      lines: [{ due: new Date('2030-01-01') }],
      free: { constructor: 'x' },
    });
  });

  it('builds it from the query where the schema has no body', async () => {
    class Search {}
    expect({
      ...(await (
        await receiver(part('query', { n: integer, id: {} }), { dto: Search }, {}, Get)
      )('/a?n=1&id=b')),
    }).toEqual({ n: 1, id: 'a' });
  });

  it('fills a tied property from its part alone', async () => {
    class Base {
      @FromParam('id') bookId;
      @FromHeader() requestId;
    }
    class Tied extends Base {
      @FromQuery('dry') dryRun = false;
      @FromHeader('X-User') user;
      @FromCookie() session;
      @FromBody('text') comment;
    }
    const schema = merge(
      withId,
      openBody,
      part('query', { dry: { type: 'boolean' } }),
      part('headers', { 'X-User': {}, 'Request-Id': {} }),
      part('cookies', { session: {} }),
    );
    const receive = await receiver(schema, { dto: Tied });
    const forged = { bookId: 0, dryRun: 0, user: 0, session: 0, comment: 0, requestId: 0 };
    const full = await receive('/7?dry=1', {
      json: { ...forged, text: 't' },
      headers: { 'x-user': 'u', 'request-id': 'r', cookie: 'session=s' },
    });
    expect(full).toMatchObject({
      bookId: 7,
      dryRun: true,
      user: 'u',
      session: 's',
      comment: 't',
      requestId: 'r',
    });
    expect(await receive('/7', { json: forged })).toEqual({ id: 7, bookId: 7, dryRun: false });
  });

  it('lets a body neither override a parameter by an alias nor replace a method', async () => {
    class Base {
      describe() {}
      get locked() {
        return 'locked';
      }
    }
    class Simple extends Base {
      arrow = () => 1;
    }
    class Aliased extends Simple {
      @Expose({ name: 'book_id' }) id;
    }
    for (const dto of [Simple, Aliased]) {
      const built = await (
        await receiver(merge(withId, openBody), { dto })
      )('/7', { json: { id: 1, book_id: 2, describe: 1, arrow: 1, locked: 1, toString: 1, constructor: 1 } });
      expect([built.id, built.locked, built.constructor]).toEqual([7, 'locked', dto]);
      expect([built.describe, built.arrow, built.toString].map((member) => typeof member)).toEqual([
        'function',
        'function',
        'function',
      ]);
    }
  });

  it('lets no body fill a parameter or a tied property by an alias that a subclass has replaced', async () => {
    class Base {
      @Expose({ name: 'old_id' }) id;
      @Expose({ name: 'old_user' }) user;
    }
    class Renamed extends Base {
      @Expose({ name: 'new_id' }) id;
      @Expose({ name: 'new_user' }) @FromHeader() user;
    }
    const receive = await receiver(merge(withId, openBody, part('headers', { user: {} })), { dto: Renamed });
    const json = { new_id: 1, old_id: 2, new_user: 'a', old_user: 'b' };
    expect(await receive('/7', { json, headers: { user: 'me' } })).toEqual({ id: 7, user: 'me' });
  });

  it('refuses a body that is no object for a DTO, also where the schema forgot its type', async () => {
    class Named {}
    const api = await start(adapter, {
      controllers: [echo('n', { properties: { body: { required: ['name'] } } }, { dto: Named })],
    });
    for (const json of [5, [], null]) expect((await api.post('/n', { json })).faults).toEqual(['/body type']);
  });

  it('gives what fromPayload returns', async () => {
    class Command {
      static fromPayload = async ({ params, body }, violations) => ({
        made: [params.id, body.a, violations.length],
      });
    }
    const receive = await receiver(merge(withId, part('body', { a: integer })), {
      dto: Command,
      throwOnInvalid: false,
    });
    expect(await receive('/7', { json: { a: 1 } })).toEqual({ made: [7, 1, 0] });
    expect(await receive('/7', { json: { a: 'x' } })).toEqual({ made: [7, 'x', 1] });
  });

  it('gives the data as sent with the violations when throwOnInvalid is false', async () => {
    const receive = await receiver(part('body', { a: integer, d: { default: 1 } }), {
      dto: ValidatedRequest,
      throwOnInvalid: false,
    });
    const invalid = await receive('/1', { json: { a: 'x', extra: 1 } });
    expect([invalid.isValid(), invalid.body, invalid.violations[0].pointer]).toEqual([
      false,
      { a: 'x', extra: 1 },
      '/body/a',
    ]);
    expect((await receive('/1', { json: {} })).isValid()).toBe(true);
  });

  it('gives a part alone, as a value or as a class', async () => {
    class Item {}
    expect(await (await receiver({ type: 'array' }, { part: 'body' }))('/1', { json: [1] })).toEqual([1]);
    expect(
      await (
        await receiver({ type: 'array' }, { part: 'body', dto: Item })
      )('/1', { json: [{}] }),
    ).toEqual([expect.any(Item)]);
    expect({
      ...(await (
        await receiver({ properties: { n: integer } }, { part: 'query', dto: Item })
      )('/1?n=2')),
    }).toEqual({ n: 2 });
    expect(await (await receiver({ properties: { id: integer } }, { part: 'path' }))('/1')).toEqual({
      id: 1,
    });
    expect(logged('warn')).toEqual([]);
  });

  it('warns where a type leaves no class, and gives a ValidatedRequest', async () => {
    expect(await (await receiver(openBody))('/1', { json: {} })).toBeInstanceOf(ValidatedRequest);
    expect(logged('warn')).toEqual([expect.stringMatching(/Receiver\.handle.*part: 'body'.*dto/)]);
  });

  it('runs several by priority, and ends at the first failure', async () => {
    const calls = [];
    @Controller()
    class Several {
      @Post('s')
      handle(
        @MapRequest({ properties: { a: { $filters: 'seen' } } }, { part: 'body' }) body: object,
        @MapRequest({ required: ['key'] }, { part: 'headers', priority: 1 }) headers: object,
        @MapRequest({ properties: { b: integer } }, { part: 'body', priority: -1 }) other: object,
      ) {
        return { body, headers, other };
      }
    }
    const api = await start(adapter, {
      kit: { filters: { seen: (value) => calls.push(value) > 0 } },
      controllers: [Several],
    });
    const request = { body: '{"a":1,"b":2}', headers: { 'content-type': 'application/ld+json' } };
    expect([(await api.post('/s', request)).faults, calls]).toEqual([['/headers/key required'], []]);
    expect((await api.post('/s', { ...request, headers: { ...request.headers, key: 'k' } })).body).toEqual({
      body: { a: 1 },
      headers: { key: 'k' },
      other: { b: 2 },
    });
    expect(calls).toEqual([1]);
  });

  it.each([
    {},
    { transform: true },
    { validateCustomDecorators: true },
    {
      validateCustomDecorators: true,
      transform: true,
      whitelist: true,
      forbidNonWhitelisted: true,
      forbidUnknownValues: true,
    },
  ])('lives beside a global ValidationPipe with %j, after the guards', async (options) => {
    class Signup {
      @IsEmail() email: string;
    }
    @Controller({ scope: Scope.REQUEST })
    @UseGuards({ canActivate: (context) => !context.getArgByIndex(0).headers.deny })
    class Signups {
      @Post(':id') create(
        @Param('id', ParseIntPipe) id: number,
        @MapRequest(part('body', { email: { type: 'string' } })) signup: Signup,
      ) {
        return [id, signup instanceof Signup, signup.email];
      }
    }
    const api = await start(adapter, {
      controllers: [Signups],
      before: (app) => app.useGlobalPipes(new ValidationPipe(options)),
    });
    expect(logged('warn')).toEqual([expect.stringContaining('class-validator rules of Signup do not run')]);
    expect((await api.post('/1', { json: { email: 'x' } })).body).toEqual([1, true, 'x']);
    expect((await api.post('/1', { json: { email: 1 } })).status).toBe(422);
    expect((await api.post('/1', { json: { email: 1 }, headers: { deny: '1' } })).status).toBe(403);
  });

  it.runIf(NEST_MAJOR === 12)('lives beside a global StandardSchemaValidationPipe', async () => {
    class Named {}
    const pipe = new nest.StandardSchemaValidationPipe({ validateCustomDecorators: true });
    const receive = await receiver(
      merge(withId, openBody),
      { dto: Named },
      { before: (app) => app.useGlobalPipes(pipe) },
    );
    expect(await receive('/7', { json: { a: '1' } })).toStrictEqual(
      Object.assign(new Named(), { id: 7, a: '1' }),
    );
  });

  it('lets no pipe change the argument, or what mapInto copies of it', async () => {
    class Changes {
      role = 'reader';
    }
    const trimmed = (value) =>
      typeof value === 'string'
        ? value.trim()
        : typeof value === 'object'
          ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, trimmed(inner)]))
          : value;
    const pipe = { transform: trimmed };
    @Controller()
    @UsePipes(pipe)
    class Piped {
      @Patch(':id') @UsePipes(pipe) handle(
        @MapRequest(part('body', { name: { type: 'string', minLength: 1 } })) changes: Changes,
      ) {
        return mapInto({ id: 1, role: 'admin' }, changes);
      }
    }
    const api = await start(adapter, { controllers: [Piped], before: (app) => app.useGlobalPipes(pipe) });
    expect((await api.patch('/7', { json: { name: ' ' } })).body).toEqual({
      id: 1,
      role: 'admin',
      name: ' ',
    });
  });

  it('hides from ValidationPipe the class of a parameter that an override inherits', async () => {
    class Named {
      @IsEmail() name: string;
    }
    class Base {
      @Post() create(@MapRequest(openBody) _named: Named) {}
    }
    @Controller()
    class Heir extends Base {
      @Post() create(named: Named) {
        return named;
      }
    }
    const pipe = new ValidationPipe({ validateCustomDecorators: true });
    const api = await start(adapter, { controllers: [Heir], before: (app) => app.useGlobalPipes(pipe) });
    expect((await api.post('/', { json: { name: 'x' } })).body).toEqual({ name: 'x' });
  });

  it("gives a failed validation to the handler's own filter, wherever @UseFilters stands", async () => {
    @Catch(ValidationException)
    class Own {
      catch({ violations }, host) {
        host.switchToHttp().getResponse().status(418).send(violations[0].pointer);
      }
    }
    @Controller()
    class Filtered {
      @UseFilters(Own) @Post('above') above(@MapRequest(openBody) _: ValidatedRequest) {}
      @Post('below') @UseFilters(new Own()) below(@MapRequest(openBody) _: ValidatedRequest) {}
      @Post('none') none(@MapRequest(openBody) _: ValidatedRequest) {}
    }
    const api = await start(adapter, { controllers: [Filtered] });
    for (const path of ['/above', '/below'])
      expect(await api.post(path, { json: [] })).toMatchObject({ status: 418, text: '/body' });
    expect((await api.post('/none', { json: [] })).faults).toEqual(['/body type']);
  });

  it("validates an inherited handler by its base's schema, and an override by its own", async () => {
    class Base {
      @Post() create(@MapRequest(part('body', { n: integer })) { body }: ValidatedRequest) {
        return body;
      }
    }
    @Controller('heir')
    class Heir extends Base {}
    @Controller('override')
    class Override extends Base {
      @Post() create(@MapRequest(part('body', { n: { type: 'string' } })) { body }: ValidatedRequest) {
        return body;
      }
    }
    const api = await start(adapter, { controllers: [Heir, Override] });
    for (const [path, good, bad] of [
      ['/heir', 1, 'x'],
      ['/override', 'x', 1],
    ]) {
      expect((await api.post(path, { json: { n: good } })).body).toEqual({ n: good });
      expect((await api.post(path, { json: { n: bad } })).faults).toEqual(['/body/n type']);
    }
  });

  it('gives each instance of a request-scoped controller the argument of its own request', async () => {
    @Controller()
    class Scoped {
      constructor(@Inject(REQUEST) private request) {}
      @Post() handle(@MapRequest(part('body', { n: { $filters: 'slow' } })) { body }: ValidatedRequest) {
        return [this.request.headers.n, body.n];
      }
    }
    const slow = (n) => new Promise((resolve) => setTimeout(resolve, 10 - n, true));
    const api = await start(adapter, { kit: { filters: { slow } }, controllers: [Scoped] });
    const numbers = [...Array(10).keys()];
    const responses = await Promise.all(numbers.map((n) => api.post('/', { json: { n }, headers: { n } })));
    expect(responses.map(({ body }) => body)).toEqual(numbers.map((n) => [String(n), n]));
  });

  it('has mapInto copy only what the body gave', async () => {
    class Address {
      city = 'initial';
      zip;
    }
    class Changes {
      title = 'initial';
      note;
      @Expose({ name: 'page_count' }) pages;
      @Type(() => Address) address;
      @FromBody('cost') price;
      @FromQuery() dry;
    }
    const receive = await receiver(
      merge(withId, openBody, part('query', { dry: {} })),
      { dto: Changes },
      {},
      Patch,
    );
    const changes = await receive('/7?dry=1', {
      json: { id: 8, note: null, page_count: 3, address: { zip: '2' }, cost: 4, tags: ['b'] },
    });
    const book = {
      id: 1,
      title: 'Emma',
      note: 'n',
      pages: 1,
      address: { city: 'Bath', zip: '1' },
      price: 1,
      tags: ['a', 'c'],
    };
    expect(mapInto(book, changes)).toEqual({
      id: 1,
      title: 'Emma',
      note: null,
      pages: 3,
      address: { city: 'Bath', zip: '2' },
      price: 4,
      tags: ['b'],
    });
    expect(mapInto({ a: 1, b: 1 }, new ValidatedRequest({ body: { b: 2 }, params: { a: 3 } }))).toEqual({
      a: 1,
      b: 2,
    });
  });

  it('has mapInto keep a body from overriding a route parameter, also with no DTO', async () => {
    const receive = await receiver(openBody, { dto: ValidatedRequest }, {}, Patch);
    expect(mapInto({ id: 7 }, await receive('/7', { json: { id: 8, a: 1 } }))).toEqual({ id: 7, a: 1 });
  });

  it('has mapInto copy the filled defaults of a PUT, of which a PATCH has none', async () => {
    class Changes {
      note = 'initial';
    }
    const schema = part('body', { title: {}, stock: { default: 0 } });
    const stored = () => ({ title: 'Emma', stock: 5, note: 'n' });
    @Controller()
    class Books {
      @Put() replace(@MapRequest(schema) changes: Changes) {
        return mapInto(stored(), changes);
      }
      @Patch() update(@MapRequest(schema) changes: Changes) {
        return mapInto(stored(), changes);
      }
    }
    const api = await start(adapter, { controllers: [Books] });
    const json = { title: 'Persuasion' };
    expect((await api.put('/', { json })).body).toEqual({ ...json, stock: 0, note: 'n' });
    expect((await api.patch('/', { json })).body).toEqual({ ...json, stock: 5, note: 'n' });
  });

  it('has mapInto copy of what fromPayload made only the properties named as in the body', async () => {
    class Command {
      static fromPayload = ({ body }) => ({ title: body.title.trim(), id: body.id, role: 'admin' });
    }
    const receive = await receiver(openBody, { dto: Command }, {}, Patch);
    expect(mapInto({ id: 7 }, await receive('/7', { json: { title: ' t ', id: 8 } }))).toEqual({
      id: 7,
      title: 't',
    });
  });

  it('has mapInto merge any key into a free-form object, and replace no method or prototype', () => {
    class Address {
      format() {}
    }
    const words = '{"constructor":{"prototype":{"x":1}},"valueOf":1,"__proto__":{"x":1}}';
    const sent = JSON.parse(
      `{"words":${words},"address":{"format":1,"valueOf":1},"toString":1,"__proto__":{"x":1}}`,
    );
    const book = mapInto({ words: {}, address: new Address() }, sent);
    expect(JSON.stringify(book)).toBe(`{"words":${words},"address":{}}`);
    expect([book.x, book.words.x, {}.x]).toEqual([undefined, undefined, undefined]);
  });

  it('has mapInto replace a nested object whose id changes', () => {
    const book = () => ({ author: { id: 1, name: 'Austen' } });
    expect(mapInto(book(), { author: { id: 2 } })).toEqual({ author: { id: 2 } });
    expect(mapInto(book(), { author: { id: 1 } })).toEqual(book());
  });
});

describe('an argument that cannot work', () => {
  class Dto {}
  const routeWith = (schema, options) => {
    @Controller()
    class Route {
      @Post() handle(@MapRequest(schema, options) _: Dto) {}
    }
    return { controllers: [Route] };
  };

  it('stops the boot when it cannot carry violations', async () => {
    expect(await bootError(routeWith(openBody, { throwOnInvalid: false }))).toMatch(
      /Route\.handle[^]*cannot carry the violations/,
    );
  });

  it('stops the boot when it would lose a list body', async () => {
    expect(await bootError(routeWith({ properties: { body: { type: 'array' } } }))).toContain(
      'Dto would lose it',
    );
  });
});
