import { SchemaValidator } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { faultsOf, messagesOf } from '../../support/validator.js';

it.each([
  [{ type: ['integer', 'null'] }, 'x', 'must be an integer or null'],
  [{ type: 'string', enum: ['a'] }, 1, 'must be a string'],
  [{ enum: ['a', 1] }, 2, 'must be one of: "a", 1'],
  [{ const: 'a' }, 2, 'must be "a"'],
  [{ minimum: 0 }, -1, 'must be at least 0'],
  [{ maximum: 0 }, 1, 'must be at most 0'],
  [{ exclusiveMinimum: 0 }, 0, 'must be greater than 0'],
  [{ exclusiveMaximum: 0 }, 0, 'must be less than 0'],
  [{ multipleOf: 2 }, 1, 'must be a multiple of 2'],
  [{ minLength: 1 }, '', 'must be at least 1 character long'],
  [{ maxLength: 2 }, '😀😀😀', 'must be at most 2 characters long'],
  [{ pattern: '^a{limit}' }, 'b', 'must match the pattern ^a{limit}'],
  [{ format: 'email' }, 'b', 'must be a valid email address'],
  [{ format: 'uuid' }, 'b', 'must be a valid uuid'],
  [{ minItems: 2 }, [], 'must have at least 2 items'],
  [{ maxItems: 1 }, [1, 2], 'must have at most 1 item'],
  [{ uniqueItems: true }, [1, 1], 'must not contain duplicates'],
  [{ contains: { const: 1 } }, [2], 'must contain at least 1 matching item'],
  [{ contains: true, maxContains: 1 }, [1, 2], 'must contain at most 1 matching item'],
  [{ prefixItems: [true], items: false }, [1, 2], 'is more than the list allows'],
  [{ minProperties: 2 }, {}, 'must have at least 2 properties'],
  [{ maxProperties: 0 }, { a: 1 }, 'must have at most 0 properties'],
  [{ dependentRequired: { a: ['b'] } }, { a: 1 }, 'is required when a is present'],
  [{ propertyNames: { maxLength: 1 } }, { ab: 1 }, 'is not an allowed property name'],
  [{ not: { const: 1 } }, 1, 'has a value that is not allowed'],
  [{ properties: { a: false } }, { a: 1 }, 'is not allowed'],
  [{ oneOf: [{}, {}] }, 1, 'matches more than one of the allowed forms'],
])('words %j', async (schema, data, message) => {
  expect(await messagesOf(schema, data)).toEqual([message]);
});

it('locates a violation by field and pointer, with long keys shortened', async () => {
  const validator = await SchemaValidator.create();
  const [nested, long] = (
    await validator.check(
      { properties: { 'a/b': { items: { required: ['c~'] } } }, additionalProperties: false },
      { 'a/b': [{}], ['k'.repeat(5000)]: 1 },
    )
  ).violations;
  expect([nested.field, nested.pointer, long.field]).toEqual([
    'a/b[0].c~',
    '/a~1b/0/c~0',
    `${'k'.repeat(100)}…`,
  ]);
});

describe('a union', () => {
  const cat = {
    type: 'object',
    required: ['kind', 'lives'],
    properties: { kind: { const: 'cat' }, lives: { type: 'integer' } },
    additionalProperties: false,
  };
  const dog = {
    type: 'object',
    required: ['kind', 'bark'],
    properties: { kind: { const: 'dog' }, bark: { type: 'string' } },
    additionalProperties: false,
  };

  describe.each([
    [{ oneOf: [dog, cat] }],
    [{ anyOf: [dog, cat] }],
    [{ oneOf: [dog, cat], discriminator: { propertyName: 'kind' } }],
    [{ anyOf: [{ type: 'null' }, { oneOf: [dog, cat] }] }],
  ])('of cat and dog (%#)', (pet) => {
    it.each([
      [{ kind: 'cat' }, ['/lives required']],
      [{ kind: 'cat', lives: 1, bark: 'b' }, ['/bark additionalProperties']],
      [{ kind: 'cow' }, ['/kind enum']],
      [{}, ['/kind required']],
      [5, ['type']],
    ])('reports %j as %j', async (data, faults) => {
      expect(await faultsOf(pet, data)).toEqual(faults);
    });
  });

  it('reports the branch whose properties were sent', async () => {
    const card = { required: ['number', 'cvc'], properties: { number: { type: 'string' }, cvc: {} } };
    expect(await faultsOf({ oneOf: [{ required: ['iban'] }, card] }, { number: 1 })).toEqual([
      '/cvc required',
      '/number type',
    ]);
  });

  it('says what would do where no branch stands out', async () => {
    expect(await messagesOf({ anyOf: [{ required: ['email'] }, { required: ['phone'] }] }, {})).toEqual([
      'must have one of: email, phone',
    ]);
    expect(await messagesOf({ oneOf: [{ const: 'a' }, { const: 'b' }] }, 'c')).toEqual([
      'must be one of: "a", "b"',
    ]);
    expect(await messagesOf({ anyOf: [{ type: 'string' }, { type: 'integer', minimum: 1 }] }, 0)).toEqual([
      'must be at least 1',
    ]);
    expect(await messagesOf({ anyOf: [{ format: 'email' }, { format: 'uuid' }] }, 'x')).toEqual([
      'must match one of the allowed forms',
    ]);
  });

  it('adds no noise from conditions, repeats or unevaluated properties', async () => {
    expect(await faultsOf({ if: {}, then: { required: ['a'] }, allOf: [{ required: ['a'] }] }, {})).toEqual([
      '/a required',
    ]);
    expect(
      await faultsOf({ anyOf: [cat, dog], unevaluatedProperties: false }, { kind: 'cat', lives: 'x' }),
    ).toEqual(['/lives type']);
  });
});

it.each([
  ['all', ['/a required', '/b/c type']],
  ['first', ['/a required']],
  ['bestMatch', ['/b/c type']],
])('lists violations by the strategy %s', async (strategy, faults) => {
  expect(
    await faultsOf(
      { required: ['a'], properties: { b: { properties: { c: { type: 'null' } } } } },
      { b: { c: 1 } },
      { validation: { strategy } },
    ),
  ).toEqual(faults);
});

describe("the author's words", () => {
  const name = {
    type: 'string',
    minLength: 3,
    pattern: '^a',
    $error: { minLength: 'At least {limit}', required: 'Name, please', '*': 'Bad {field}' },
  };

  it('come by keyword, else for all, in any locale', async () => {
    const options = { validation: { locale: 'de', messages: () => 'translated' } };
    expect(await messagesOf({ properties: { name } }, { name: 'b' }, options)).toEqual([
      'At least 3',
      'Bad name',
    ]);
    expect(
      await messagesOf(
        { properties: { name }, allOf: [{ required: ['name'] }], $error: 'Bad object' },
        {},
        options,
      ),
    ).toEqual(['Name, please']);
  });

  it('cover a reference beside them, also in draft-07, but not the properties below', async () => {
    const schema = {
      definitions: { short: { maxLength: 1 } },
      properties: { a: { $ref: '#/definitions/short', $error: 'Mine' }, b: { $ref: '#/definitions/short' } },
      $error: 'Outer',
    };
    expect(await messagesOf(schema, { a: 'xx', b: 'xx' }, { defaultDraft: '07' })).toEqual([
      'Mine',
      'must be at most 1 character long',
    ]);
  });
});

it("puts the user's catalogue over the built-in one, and falls back on English", async () => {
  const schema = { minimum: 5, multipleOf: 2 };
  expect(
    await messagesOf(schema, 1, {
      validation: { locale: 'eo', messages: { eo: { minimum: 'almenaŭ {limit}' } } },
    }),
  ).toEqual(['almenaŭ 5', 'must be a multiple of 2']);
  expect(
    (
      await messagesOf(schema, 1, {
        validation: { locale: 'de-AT', messages: { de: { minimum: 'ab {limit}' } } },
      })
    ).join(),
  ).toMatch(/^ab 5,(?!must)/);
});

it('locates a property that "not" forbids at that property', async () => {
  const schema = { not: { required: ['id'] } };
  expect(await faultsOf(schema, { id: 1 })).toEqual(['/id not']);
  expect(await messagesOf(schema, { id: 1 })).toEqual(['is not allowed']);
  expect(await messagesOf({ ...schema, $error: { not: 'No id' } }, { id: 1 })).toEqual(['No id']);
});
