import { Body, Controller, Patch, Post, StandardSchemaValidationPipe } from '@nestjs/common';
import { Ajv } from 'ajv';
import { ApiKitSwagger, SchemaValidator } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, bootError, echo, NEST_MAJOR, part, postEcho, start } from '../../support/app.js';
import { independentTest } from '../../support/independent-validator.js';
import { expectValid } from '../../support/openapi.js';
import { object, outcomeOf } from '../../support/shaping.js';

const title = { type: 'string', minLength: 1, $normalize: 'trim' };
const schemas = {
  'genre.json': { enum: ['fiction', 'poetry'], default: 'fiction' },
  'base.json': object({ id: { readOnly: true }, stock: { default: 0 } }, { required: ['id', 'stock'] }),
  'book.json': object(
    { title, genre: { $ref: 'genre.json' }, size: object({ w: {}, h: { default: 1 } }, { required: ['w'] }) },
    { allOf: [{ $ref: 'base.json' }], required: ['title'], $groups: { full: { required: ['size'] } } },
  ),
};
const partial = { $ref: 'book.json', $partial: true };
const tagged = (kind, properties) =>
  object(
    { kind: { const: kind, $normalize: 'lowercase' }, ...properties },
    { required: ['kind', ...Object.keys(properties)] },
  );

describe.each(ADAPTERS)('on %s', (adapter) => {
  it.each([
    [
      '$partial asks for nothing and fills nothing',
      partial,
      [
        [{}, {}],
        [{ id: 1, title: ' a ' }, { title: 'a' }],
        [{ genre: 'x' }, ['/body/genre enum']],
      ],
    ],
    [
      '$partial leaves nested objects as they are',
      partial,
      [
        [{ size: {} }, ['/body/size/w required']],
        [{ size: { w: 1 } }, { size: { w: 1, h: 1 } }],
      ],
    ],
    [
      '$partial leaves the schema that it refers to alone',
      object({ some: partial, all: { $ref: 'book.json' } }),
      [[{ some: {}, all: { stock: 1 } }, ['/body/all/title required']]],
    ],
    [
      '$partial works beside properties',
      object({ a: { default: 1 } }, { required: ['a'], $partial: true }),
      [[{}, {}]],
    ],
    [
      '$partial keeps a required beside its $ref',
      { ...partial, required: ['genre'], nullable: true },
      [
        [{}, ['/body/genre required']],
        [null, null],
      ],
    ],
    [
      '$partial: false changes nothing',
      { ...partial, $partial: false },
      [[{ stock: 1 }, ['/body/title required']]],
    ],
    [
      '$partial reaches the branches of a union',
      {
        oneOf: [tagged('a', { n: { type: 'integer' } }), tagged('b', { s: {} })],
        discriminator: { propertyName: 'kind' },
        $partial: true,
      },
      [
        [{}, {}],
        [{ kind: 'a', n: 'x' }, ['/body/n type']],
      ],
    ],
    [
      '$partial can refer to its own parent',
      object({ name: {}, changes: { $ref: '#', $partial: true } }, { required: ['name'] }),
      [
        [
          { name: 1, changes: { changes: {} } },
          { name: 1, changes: { changes: {} } },
        ],
      ],
    ],
    [
      '$normalize comes before the check',
      object({ title }),
      [
        [{ title: ' \t\n' }, ['/body/title minLength']],
        [{ title: 5 }, ['/body/title type']],
      ],
    ],
    [
      '$normalize takes a list',
      object({
        a: { $normalize: ['trim', 'lowercase'], format: 'email' },
        b: { $normalize: ['uppercase', 'nfc'] },
      }),
      [
        [
          { a: ' Ann@X.example ', b: 'e\u0301' },
          { a: 'ann@x.example', b: 'É' },
        ],
      ],
    ],
    [
      '$normalize reaches items, maps and nullable references',
      object({
        l: { items: title, uniqueItems: true },
        m: { additionalProperties: { $ref: 'book.json#/properties/title', nullable: true } },
      }),
      [
        [
          { l: [' a'], m: { ' k': ' b', n: null } },
          { l: ['a'], m: { ' k': 'b', n: null } },
        ],
        [{ l: ['a', ' a'] }, ['/body/l uniqueItems']],
      ],
    ],
    [
      '$normalize follows the branch, and can be on the tag',
      { oneOf: [tagged('a', { s: title }), tagged('b', { s: {} })] },
      [
        [
          { kind: 'A', s: ' x' },
          { kind: 'a', s: 'x' },
        ],
        [
          { kind: 'b', s: ' x' },
          { kind: 'b', s: ' x' },
        ],
      ],
    ],
  ])('%s', async (_, schema, exchanges) => {
    const outcome = await outcomeOf(adapter, schema, { schemas, strict: true });
    for (const [sent, expected] of exchanges)
      expect(await outcome(sent), JSON.stringify(sent)).toEqual(expected);
  });

  it('normalises text parts, and says so in the document', async () => {
    const api = await start(adapter, {
      controllers: [echo('q', part('query', { q: { ...title, $normalize: ['trim', 'lowercase'] } }))],
    });
    expect((await api.get('/q?q=+Emma+')).body.query).toEqual({ q: 'emma' });
    const document = ApiKitSwagger.createDocument(api.app);
    // For `@All`, @nestjs/swagger 11 also writes a `search` operation, which OpenAPI does not have.
    await expectValid({ ...document, paths: { '/q': { get: document.paths['/q'].get } } });
    expect(document.paths['/q'].get.parameters[0].description).toBe(
      'In a request, the text is trimmed, then put in lower case before it is checked.',
    );
    expect(JSON.stringify(document)).not.toContain('$normalize');
  });
});

it('documents a $partial as BookPartial, with no demand and no default of its own', async () => {
  const api = await start('express', {
    kit: { schemas },
    controllers: [echo('b', { properties: { body: partial } }, {}, Patch)],
  });
  const { paths, components } = await expectValid(ApiKitSwagger.createDocument(api.app));
  expect(paths['/b'].patch.requestBody.content['application/json'].schema).toEqual({
    $ref: '#/components/schemas/BookPartial',
  });
  const { BookPartial, BasePartial } = components.schemas;
  expect([BookPartial.required, BookPartial.properties.size.required, BasePartial.required]).toEqual([
    undefined,
    ['w'],
    undefined,
  ]);
  expect(JSON.stringify([BookPartial, BasePartial])).not.toMatch(/"default"|\$partial/);
});

it('stops the boot at an unknown step, and leaves data outside a request as it is', async () => {
  expect(
    await bootError({ controllers: [postEcho('s', { $normalize: 'strip' }, { part: 'body' })] }),
  ).toContain('"trim", "lowercase"');
  expect(await (await SchemaValidator.create()).validate(title, '  ')).toBe('  ');
});

describe('Standard JSON Schema', () => {
  const schema = object(
    {
      book: { $ref: 'book.json' },
      pair: { prefixItems: [{ type: 'integer' }], items: false },
      next: { $ref: '#' },
    },
    { dependentRequired: { pair: ['next'] } },
  );
  const standardOf = async (value) => (await SchemaValidator.create({ schemas })).standard(value);

  it('accepts what the schema accepts, in both drafts', async () => {
    const { validate, jsonSchema } = (await standardOf(schema))['~standard'];
    const modern = await independentTest(jsonSchema.input({ target: 'draft-2020-12' }));
    const legacy = new Ajv({ strict: false }).compile(jsonSchema.output({ target: 'draft-07' }));
    const values = [
      { book: { id: 1, stock: 1, title: 'a' } },
      { book: {} },
      { pair: [1], next: {} },
      { pair: [1] },
      { next: { pair: [1, 2], next: {} } },
    ];
    expect(values.map((value) => !validate(value).issues)).toEqual([true, false, true, false, false]);
    for (const test of [modern, legacy])
      expect(values.map((value) => test(value))).toEqual([true, false, true, false, false]);
  });

  it('refuses a target that it cannot serve', async () => {
    const { input } = (await standardOf({ unevaluatedProperties: false }))['~standard'].jsonSchema;
    expect(() => input({ target: 'draft-04' })).toThrow('draft-2020-12, draft-07, openapi-3.0');
    expect(() => input({ target: 'draft-07' })).toThrow('unevaluatedProperties');
  });

  it.runIf(NEST_MAJOR === 12)("documents Nest's own @Body({ schema })", async () => {
    const standard = await standardOf('book.json');
    @Controller()
    class Books {
      @Post()
      create(@Body({ schema: standard }) book: object) {
        return book;
      }
    }
    const api = await start('express', {
      controllers: [Books],
      before: (app) => app.useGlobalPipes(new StandardSchemaValidationPipe()),
    });
    expect((await api.post('/', { json: {} })).status).toBe(400);
    const { paths, components } = await expectValid(ApiKitSwagger.createDocument(api.app));
    const body = paths['/'].post.requestBody.content['application/json'].schema;
    expect([body.required, body.properties.genre.$ref]).toEqual([['title'], '#/components/schemas/Genre']);
    expect(components.schemas.Genre.enum).toEqual(['fiction', 'poetry']);
  });
});
