import { Patch, Put } from '@nestjs/common';
import { type } from 'arktype';
import { ApiKitSwagger, SchemaValidator } from 'nestjs-api-kit';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { ADAPTERS, bootError, echo, formOf, part, postEcho, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';
import { object, outcomeOf } from '../../support/shaping.js';

const paging = object(
  { page: { default: 1 }, limit: { default: 10 }, cursor: {} },
  { not: { required: ['page', 'cursor'] } },
);
const mode = (value) => object({ mode: { const: value } }, { required: ['mode'] });

describe.each(ADAPTERS)('on %s', (adapter) => {
  it.each([
    [
      'too few properties are left',
      object({ bio: {} }, { minProperties: 1 }),
      [
        [{ boi: 'x' }, ['/body minProperties']],
        [{ bio: 'x', boi: 'x' }, { bio: 'x' }],
      ],
    ],
    [
      'items become equal',
      { items: object({ a: {} }), uniqueItems: true },
      [
        [
          [
            { a: 1, x: 1 },
            { a: 1, x: 2 },
          ],
          ['/body uniqueItems'],
        ],
      ],
    ],
    [
      '"not" depends on a name',
      object({ a: {} }, { not: object({ mode: { const: 'x' } }) }),
      [
        [
          { a: 1, mode: 'y', z: 1 },
          { a: 1, mode: 'y' },
        ],
      ],
    ],
    [
      '"if" depends on a nested name',
      object({ o: object({ a: {} }) }, { if: object({ o: { required: ['b'] } }), else: false }),
      [[{ o: { b: 1, z: 1 } }, { o: { b: 1 } }]],
    ],
    [
      '"contains" depends on a name',
      { items: object({ a: {} }), contains: { required: ['main'] } },
      [[[{ main: true, z: 1 }], [{ main: true }]]],
    ],
    [
      '"oneOf" depends on a name',
      { oneOf: [object({ a: { type: 'string' } }), object({ b: { type: 'string' } })] },
      [
        [
          { a: 'x', b: 5, z: 1 },
          { a: 'x', b: 5 },
        ],
      ],
    ],
    [
      '"const" compares all of it',
      object({ o: object({ a: {} }) }, { const: { o: { z: 1 } } }),
      [[{ o: { z: 1 } }, { o: { z: 1 } }]],
    ],
    [
      'a default stands behind a nullable $ref',
      object({ n: { $ref: '#/$defs/n', nullable: true } }, { $defs: { n: { type: 'integer', default: 3 } } }),
      [
        [{}, { n: 3 }],
        [{ n: null }, { n: null }],
      ],
    ],
    [
      'a default excludes what was sent',
      paging,
      [
        [{ cursor: 'c' }, { cursor: 'c', limit: 10 }],
        [{}, { page: 1, limit: 10 }],
      ],
    ],
    [
      'that is so for one item of a list',
      { items: paging },
      [
        [
          [{ cursor: 'c' }, {}],
          [
            { cursor: 'c', limit: 10 },
            { page: 1, limit: 10 },
          ],
        ],
      ],
    ],
    [
      'a default breaks its own schema',
      object({ o: { type: 'object', default: null }, n: { default: 1 } }),
      [[{}, { n: 1 }]],
    ],
    [
      'a default lacks what it requires',
      object({ o: object({}, { required: ['a'], default: {} }) }),
      [[{}, {}]],
    ],
    [
      'a default needs another',
      object(
        { a: { default: 1 }, b: { default: 2 }, c: { default: 3 } },
        { dependentRequired: { a: ['b'], c: ['d'] } },
      ),
      [[{}, { a: 1, b: 2 }]],
    ],
    [
      'a default makes items equal',
      { items: object({ a: { default: 1 }, b: { default: 2 } }), uniqueItems: true },
      [
        [
          [{}, { a: 1 }],
          [{ b: 2 }, { a: 1, b: 2 }],
        ],
      ],
    ],
    [
      'a default switches a branch on',
      object(
        { mode: { default: 'a' } },
        { if: mode('a'), then: object({ x: { type: 'integer' } }, { required: ['x'] }) },
      ),
      [
        [{}, {}],
        [{ x: 5 }, { mode: 'a', x: 5 }],
      ],
    ],
  ])('the handler gets what meets the schema where %s', async (_, schema, exchanges) => {
    const outcome = await outcomeOf(adapter, schema);
    for (const [sent, expected] of exchanges)
      expect(await outcome(sent), JSON.stringify(sent)).toEqual(expected);
  });

  it('leaves out a default of one part for the sake of another', async () => {
    const schema = {
      properties: {
        query: object({ page: { default: 1 }, limit: { default: 10 } }),
        body: object({ cursor: {} }),
      },
      not: { properties: { query: { required: ['page'] }, body: { required: ['cursor'] } } },
    };
    const api = await start(adapter, { controllers: [echo('s', schema)] });
    expect((await api.post('/s', { json: { cursor: 'c' } })).body.query).toEqual({ limit: 10 });
  });

  it('asks no filter twice, and none about a default, when it checks the shaped data', async () => {
    const asked = [];
    const banned = async (value) => asked.push(value) && value === 'bad';
    const schema = object(
      { name: { not: { $filters: 'banned' } }, n: { default: 1, $filters: 'banned' } },
      { minProperties: 1 },
    );
    const outcome = await outcomeOf(adapter, schema, { filters: { banned } });
    expect(await outcome({ name: 'ok', z: 1 })).toEqual({ name: 'ok', n: 1 });
    expect(asked).toEqual(['ok']);
  });

  it('refuses an integer that cannot be read exactly, and says so in every part', async () => {
    const integers = {
      id: { type: 'integer' },
      ids: { items: { type: ['integer', 'null'] } },
      big: { format: 'int64' },
    };
    const properties = { query: object(integers), body: object({ ...integers, real: { type: 'number' } }) };
    const api = await start(adapter, {
      kit: { validation: { includeValues: true } },
      controllers: [postEcho('s', { properties }, { consumes: ['application/json', 'multipart/form-data'] })],
    });
    const post = (body, path = '/s') =>
      api.post(path, { body, headers: { 'content-type': 'application/json' } });
    const message = 'is too large to be read exactly; such a number can be sent as a string';
    const told = ({ violations }) =>
      violations.map((violation) => [violation.pointer, violation.message, violation.value]);
    const huge = '9007199254740993';
    expect(told(await post(`{"id":${huge},"ids":[1,-${huge}],"big":${huge},"real":1e300}`))).toEqual(
      ['id', 'ids/1', 'big'].map((field) => [`/body/${field}`, message, undefined]),
    );
    expect(told(await post('{}', `/s?id=${huge}`))).toEqual([['/query/id', message, huge]]);
    expect(told(await api.post('/s', { form: formOf([['id', huge]]) }))).toEqual([
      ['/body/id', message, huge],
    ]);
    expect(told(await post(`{"id":"${huge}"}`))).toEqual([['/body/id', 'must be an integer', huge]]);
    expect((await post('{"id":9007199254740991}')).body.body).toEqual({ id: 9007199254740991 });
    expect((await api.app.get(SchemaValidator).check({ type: 'integer' }, 2 ** 60)).valid).toBe(true);
  });

  it('checks an int64 or int32 that is sent as a string', async () => {
    const outcome = await outcomeOf(
      adapter,
      object({ a: { type: 'string', format: 'int64' }, b: { format: 'int32' } }),
    );
    for (const a of ['9223372036854775807', '-9223372036854775808'])
      expect(await outcome({ a })).toEqual({ a });
    for (const a of ['abc', '', '1.5', ' 1', '9223372036854775808'])
      expect(await outcome({ a })).toEqual(['/body/a format']);
    expect(await outcome({ b: '2147483648' })).toEqual(['/body/b format']);
  });
});

describe('the boot', () => {
  it('advises once of a default that can never be used, also under strict', async () => {
    const book = object(
      { o: { type: 'object', default: null }, n: { default: 1 }, fine: { default: 1 } },
      { required: ['n'] },
    );
    await start('express', {
      kit: { strict: true, schemas: { 'book.json': book } },
      controllers: ['a', 'b'].map((path) => postEcho(path, 'book.json', { part: 'body' })),
    });
    expect(logged('warn')).toEqual([
      expect.stringContaining('#/properties/o/default): The default of "o" breaks its schema'),
      expect.stringContaining(
        '#/properties/n/default): "n" is required, so a request never gets its default',
      ),
    ]);
  });

  it.each([
    ['z.toJSONSchema', z.object({ a: z.string() })],
    ['z.toJSONSchema', { properties: { a: z.string() } }],
    ['@valibot/to-json-schema', v.object({ a: v.string() })],
    ['toJsonSchema()', type({ a: 'string' })],
    ['Give a JSON Schema', class Dto {}],
  ])('stops at a validator of another library, and names %s', async (conversion, schema) => {
    expect(await bootError({ controllers: [postEcho('s', schema, { part: 'body' })] })).toContain(conversion);
    await expect((await SchemaValidator.create()).check(schema, 1)).rejects.toThrow(conversion);
  });

  it.each([
    ['Zod', z.toJSONSchema(z.object({ a: z.string() }))],
    ['ArkType', type({ a: 'string' }).toJsonSchema()],
  ])('takes what %s converts', async (_, schema) => {
    expect(await (await outcomeOf('express', schema))({ a: 1 })).toEqual(['/body/a type']);
  });

  it('documents no default in a PATCH body', async () => {
    const schemas = {
      'book.json': object({ n: { default: 1 }, size: { $ref: 'size.json' } }),
      'size.json': { default: 'M' },
    };
    const schema = {
      properties: { ...part('query', { dry: { default: false } }).properties, body: { $ref: 'book.json' } },
    };
    const { app } = await start('express', {
      kit: { schemas },
      controllers: [echo('s', schema, {}, Patch), echo('s', schema, {}, Put)],
    });
    const { paths, components } = ApiKitSwagger.createDocument(app);
    const bodyOf = (verb) => paths['/s'][verb].requestBody.content['application/json'].schema.$ref;
    expect([bodyOf('patch'), bodyOf('put')]).toEqual([
      '#/components/schemas/BookPatch',
      '#/components/schemas/Book',
    ]);
    expect(components.schemas.BookPatch.properties).toEqual({
      n: {},
      size: { $ref: '#/components/schemas/SizePatch' },
    });
    expect([components.schemas.SizePatch, components.schemas.Size]).toEqual([{}, { default: 'M' }]);
    expect(paths['/s'].patch.parameters[0].schema.default).toBe(false);
  });
});
