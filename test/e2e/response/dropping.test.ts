import { ClassSerializerInterceptor, Controller, Get, Header, UseInterceptors } from '@nestjs/common';
import { Exclude, Expose } from 'class-transformer';
import { ApiKitSwagger, Enveloped, MapResponse, respondSuccess } from 'nestjs-api-kit';
import { ApiMethodsModule } from 'nestjs-api-kit/methods';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, bootError, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';
import { object } from '../../support/shaping.js';

function returning(make, ...decorators) {
  @Controller()
  class Returning {
    @Get()
    handle() {
      return make();
    }
  }
  const descriptor = Object.getOwnPropertyDescriptor(Returning.prototype, 'handle');
  for (const decorate of decorators) decorate(Returning.prototype, 'handle', descriptor);
  return Returning;
}

const [string, integer] = [{ type: 'string' }, { type: 'integer' }];
const secret = { ...string, writeOnly: true };
const closed = { additionalProperties: false };
const user = object({ id: integer, name: string, password: secret }, { required: ['id', 'password'] });
const entity = () => ({ id: 1, name: 'Ann', password: 'p', passwordHash: 'h' });
const shown = { id: 1, name: 'Ann' };
const tagged = (kind, properties, rest) =>
  object({ kind: { const: kind }, ...properties }, { required: ['kind'], ...rest });
const pet = { oneOf: [tagged('cat', { lives: integer }, closed), tagged('dog', { bark: string })] };

describe.each(ADAPTERS)('on %s', (adapter) => {
  /** Asks twice, since the second object of a kind goes through compiled code. */
  async function get(make, decorators, responses = { undeclared: 'drop' }, before = undefined) {
    const api = await start(adapter, {
      kit: { responses },
      controllers: [returning(make, ...decorators)],
      before,
    });
    const [first, second] = [await api.get('/'), await api.get('/')];
    expect(second.status === 500 || second.text).toBe(first.status === 500 || first.text);
    return second;
  }

  describe.each(['enforce', 'log', 'off'])('dropping under "%s"', (validate) => {
    it.each([
      [
        'at any depth',
        object({ by: { type: 'array', items: user } }),
        { by: [entity()], x: 1 },
        { by: [shown] },
      ],
      ['where extras are refused', { ...user, ...closed }, entity(), shown],
      [
        'where unevaluated ones are refused',
        { allOf: [user], unevaluatedProperties: false },
        entity(),
        shown,
      ],
      [
        'beside patterns that close the object',
        { patternProperties: { '^x': {} }, ...closed },
        { x1: 1, y: 2 },
        { x1: 1 },
      ],
      [
        'but not from maps and free-form objects',
        object({ byId: { additionalProperties: user }, free: { type: 'object' } }),
        { byId: { a: entity() }, free: { k: { l: 1 } } },
        { byId: { a: shown }, free: { k: { l: 1 } } },
      ],
      [
        'behind nullable',
        object({ u: { allOf: [user], nullable: true }, v: { allOf: [user], nullable: true } }),
        { u: entity(), v: null },
        { u: shown, v: null },
      ],
      [
        'by the tag',
        { items: pet },
        [
          { kind: 'cat', lives: 9, bark: 'b' },
          { kind: 'dog', lives: 9, bark: 'b' },
        ],
        [
          { kind: 'cat', lives: 9 },
          { kind: 'dog', bark: 'b' },
        ],
      ],
      [
        'by the branches that hold',
        { anyOf: [object({ a: integer }), object({ b: integer }), object({ c: integer })] },
        { a: 1, b: 'x', c: 3, d: 4 },
        { a: 1, c: 3 },
      ],
      [
        'by closed branches that hold once cut',
        {
          oneOf: [
            object({ a: {} }, { required: ['a'], ...closed }),
            object({ b: {}, c: {} }, { required: ['b'], ...closed }),
          ],
        },
        { a: 1, c: 2, d: 3 },
        { a: 1 },
      ],
      [
        'by a condition',
        object(
          { open: {} },
          { if: object({ open: { const: true } }), then: object({ a: {} }), else: object({ b: {} }) },
        ),
        { open: false, a: 1, b: 2 },
        { open: false, b: 2 },
      ],
      [
        'a secret beside an open branch',
        { anyOf: [object({ pin: secret }), { type: 'object', additionalProperties: true }] },
        { pin: 'x', a: 1 },
        { a: 1 },
      ],
      [
        'a secret in a list, a map or a branch of a value',
        object({
          l: { items: secret },
          m: { additionalProperties: secret },
          v: { anyOf: [secret, integer] },
        }),
        { l: ['x'], m: { a: 'x' }, v: 'x' },
        { l: [], m: {} },
      ],
      [
        'what "not" or false forbids',
        object({ a: {}, b: false }, { not: { required: ['c'] } }),
        { a: 1, b: 2, c: 3 },
        { a: 1 },
      ],
    ])('leaves out what is undeclared or secret: %s', async (_, schema, value, sent) => {
      const copy = structuredClone(value);
      const { text } = await get(() => value, [MapResponse(schema)], { undeclared: 'drop', validate });
      expect([text, value]).toEqual([JSON.stringify(sent), copy]);
    });

    it.each([
      ['breaks a rule', user, { ...entity(), id: 'x' }, { id: 'x', name: 'Ann' }],
      ['has an unknown tag', pet, { kind: 'fish', lives: 1, hash: 'h' }, { kind: 'fish', lives: 1 }],
      [
        'fits no branch, not even a map',
        { anyOf: [user, { additionalProperties: integer }] },
        { ...entity(), id: 'x' },
        { id: 'x', name: 'Ann' },
      ],
      ['is a list in place of an object', user, [entity()], [shown]],
      ['is an object in place of a list', { type: 'array', items: user }, { rows: [entity()] }, {}],
      ['has an entity in place of an id', object({ owner: integer }), { owner: entity() }, { owner: {} }],
    ])('lets no secret out of a response that %s', async (_, schema, value, sent) => {
      const { status, body } = await get(() => value, [MapResponse(schema)], {
        undeclared: 'drop',
        validate,
      });
      if (validate === 'enforce') expect(status).toBe(500);
      else expect([body, logged('warn').length]).toEqual([sent, validate === 'log' ? 2 : 0]);
    });
  });

  it('never reads what is undeclared, or what the tag rules out', async () => {
    const make = () => {
      const cat = { kind: 'cat', lives: 1, size: 5n };
      for (const name of ['lazy', 'bark'])
        Object.defineProperty(cat, name, { enumerable: true, get: () => expect.unreachable() });
      return [Object.assign(cat, { self: cat })];
    };
    expect((await get(make, [MapResponse({ items: pet })])).body).toEqual([{ kind: 'cat', lives: 1 }]);
  });

  it.each(['drop', 'keep'])('answers 500 to a declared cycle or BigInt under "%s"', async (undeclared) => {
    const loop = {};
    loop.next = loop;
    for (const value of [loop, { next: 5n }])
      expect(
        (await get(() => value, [MapResponse(object({ next: { $ref: '#' } }))], { undeclared })).status,
      ).toBe(500);
  });

  it.each(['drop', 'keep'])('makes JSON text once under "%s", and calls toJSON once', async (undeclared) => {
    let calls = 0;
    const marker = { toJSON: () => `call ${++calls}` };
    const api = await start(adapter, {
      kit: { responses: { undeclared } },
      controllers: [returning(() => ({ at: marker }), MapResponse(object({ at: string })))],
    });
    const { stringify } = JSON;
    let written = 0;
    JSON.stringify = (value, ...rest) => (
      (written += value?.constructor === Object && 'at' in value ? 1 : 0),
      stringify(value, ...rest)
    );
    const { text } = await api.get('/').finally(() => (JSON.stringify = stringify));
    expect([text, written]).toEqual(['{"at":"call 1"}', 1]);
  });

  it('cuts after ClassSerializerInterceptor, inside the envelope', async () => {
    class User {
      id = 1;
      hash = 'h';
      @Exclude() name = 'Ann';
      @Expose() get title() {
        return 'Dr';
      }
    }
    const decorators = [
      MapResponse(object({ id: integer, name: string, title: string })),
      Enveloped(),
      UseInterceptors(ClassSerializerInterceptor),
    ];
    const { body } = await get(() => respondSuccess(new User(), 200, { total: 1 }), decorators, {
      undeclared: 'drop',
      timestamp: false,
    });
    expect(body).toEqual({ success: true, data: { id: 1, title: 'Dr' }, meta: { total: 1 } });
  });

  it("lets a route's option outrank the app's, and cuts JSON text too", async () => {
    const value = { id: 1, x: 2 };
    expect((await get(() => value, [MapResponse(user, { undeclared: 'drop' })], {})).body).toEqual({ id: 1 });
    expect((await get(() => value, [MapResponse(user, { undeclared: 'keep' })])).body).toEqual(value);
    const asText = [MapResponse(user), Header('Content-Type', 'application/json')];
    expect((await get(() => JSON.stringify(value), asText)).body).toEqual({ id: 1 });
  });

  it('advises once of the first undeclared property, by name, unless the option is stated', async () => {
    const values = [{ id: 1 }, { id: 1, gone: undefined }, { id: 1, 'hash\n': 'h4sh' }, { id: 1, other: 1 }];
    for (const responses of [{}, { undeclared: 'keep' }]) {
      const left = [...values];
      const api = await start(adapter, {
        kit: { strict: true, responses },
        controllers: [returning(() => [left.shift()], MapResponse({ items: user }))],
      });
      for (const value of values) expect((await api.get('/')).text).toBe(JSON.stringify([value]));
    }
    expect(logged('warn')).toEqual([
      expect.stringContaining('(Returning.handle) sends the property "hash\\n"'),
    ]);
    expect(logged('warn')[0]).not.toContain('h4sh');
  });

  it('gives a list view and a detail view of one file, in the document too', async () => {
    const schemas = {
      'user.json': {
        ...object({ id: { readOnly: true } }),
        $groups: { detail: object({ name: string }, { required: ['name'] }) },
      },
    };
    const views = [];
    for (const validationGroups of [[], ['detail']]) {
      const controllers = [returning(entity, MapResponse('user.json', { validationGroups }))];
      const api = await start(adapter, { kit: { schemas, responses: { undeclared: 'drop' } }, controllers });
      const { paths, components } = ApiKitSwagger.createDocument(api.app);
      const name = paths['/'].get.responses[200].content['application/json'].schema.$ref.split('/').at(-1);
      views.push([
        (await api.get('/')).body,
        name,
        JSON.stringify(components.schemas[name]).includes('"name"'),
      ]);
    }
    expect(views).toEqual([
      [{ id: 1 }, 'User', false],
      [shown, 'UserDetailOutput', true],
    ]);
    const controllers = [returning(entity, MapResponse('user.json', { validationGroups: ['detial'] }))];
    expect(await bootError({ kit: { schemas }, controllers })).toContain('Did you mean "detail"?');
  });

  it("cuts a method's response", async () => {
    const list = () => [
      { name: 'me', schema: { properties: { parameter: {}, response: user } }, handle: entity },
    ];
    const imports = [ApiMethodsModule.register({ path: 'rpc', provider: { list } })];
    const api = await start(adapter, { kit: { responses: { undeclared: 'drop' } }, imports });
    expect((await api.post('/rpc', { json: { method: 'me', parameter: 1 } })).body.data).toEqual(shown);
  });

  describe.each([{ undeclared: 'drop' }, {}, { validate: 'off' }])('with %j', (responses) => {
    it.each([
      [null, 'null'],
      [undefined, 'null'],
      [5, '5'],
      [false, 'false'],
      ['<b>"', '"<b>\\""'],
      [new Date(0), '"1970-01-01T00:00:00.000Z"'],
    ])('sends %j as JSON', async (value, text) => {
      const { status, headers, text: sent } = await get(() => value, [MapResponse({})], responses);
      expect([status, headers['content-type'], sent]).toEqual([200, 'application/json; charset=utf-8', text]);
    });
  });

  it.each([
    [[MapResponse(string)], { schema: string }],
    [[Enveloped(), MapResponse(string)], { schema: string }],
  ])('sends and documents the content type that a route sets', async (decorators, media) => {
    const api = await start(adapter, {
      controllers: [returning(() => 'a,b', Header('Content-Type', 'text/csv'), ...decorators)],
    });
    expect(await api.get('/')).toMatchObject({
      text: 'a,b',
      headers: { 'content-type': expect.stringContaining('text/csv') },
    });
    expect(ApiKitSwagger.createDocument(api.app).paths['/'].get.responses[200].content).toEqual({
      'text/csv': media,
    });
  });

  describe.each(['drop', 'keep'])('the app\'s own serialiser under "%s"', (undeclared) => {
    function replacer(key, value) {
      if (this[key] instanceof Date) return this[key].getTime();
      return typeof value === 'bigint'
        ? String(value)
        : value instanceof Map
          ? Object.fromEntries(value)
          : value;
    }
    const install = (app) => {
      const instance = app.getHttpAdapter().getInstance();
      if (adapter === 'express') instance.set('json replacer', replacer);
      else instance.setReplySerializer((value) => JSON.stringify(value, replacer));
    };
    const schema = object({
      id: string,
      at: integer,
      byName: { additionalProperties: object({ n: string }) },
    });
    const extra = undeclared === 'drop' ? { hash: 'h' } : {};
    const make = () => ({ id: 5n, at: new Date(7), byName: new Map([['a', { n: 1n, ...extra }]]), ...extra });
    const sent = { id: '5', at: 7, byName: { a: { n: '1' } } };

    it('writes what is checked and sent', async () => {
      expect((await get(make, [MapResponse(schema)], { undeclared }, install)).body).toEqual(sent);
      expect((await get(() => 5n, [MapResponse(string)], { undeclared }, install)).body).toBe('5');
      expect((await get(make, [MapResponse(object({ id: integer }))], { undeclared }, install)).status).toBe(
        500,
      );
    });

    it('writes an indented envelope', async () => {
      const responses = { undeclared, prettyPrint: true, timestamp: false };
      const indented = (data) => JSON.stringify({ success: true, data }, undefined, 2);
      expect((await get(make, [MapResponse(schema), Enveloped()], responses, install)).text).toBe(
        indented(sent),
      );
      const odd = { id: 5n, text: '"{,:[\\', none: [], empty: {} };
      expect((await get(() => odd, [Enveloped()], responses, install)).text).toBe(
        indented({ ...odd, id: '5' }),
      );
    });
  });
});

it("shows Fastify's preSerialization hooks the handler's own objects, where nothing is dropped", async () => {
  const value = { at: new Date(0) };
  const seen = [];
  const before = (app) =>
    app
      .getHttpAdapter()
      .getInstance()
      .addHook('preSerialization', async (_request, _reply, payload) => seen.push(payload) && payload);
  await (
    await start('fastify', {
      controllers: [returning(() => value, MapResponse(object({ at: string })))],
      before,
    })
  ).get('/');
  expect(seen[0]).toBe(value);
});
