import { SchemaValidator, ValidationException } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { logged } from '../../support/logs.js';
import { faultsOf, refusalOf } from '../../support/validator.js';

describe('multipleOf', () => {
  it.each([
    [0.01, 19.99, true],
    [0.01, 12345678.91, true],
    [0.01, 19.995, false],
    [0.01, 0.1 + 0.2, false],
    [0.01, 1e21, true],
    [3, 1e21, false],
    [1e-30, 3e-29, true],
    [0.05, -1.15, true],
    [100, 250, false],
  ])('%s of %s is %s', async (multipleOf, value, valid) => {
    expect((await faultsOf({ multipleOf }, value)).length === 0).toBe(valid);
  });

  it('accepts every price up to 1000', async () => {
    expect(
      await faultsOf(
        { items: { multipleOf: 0.01 } },
        Array.from({ length: 100_001 }, (_, cents) => cents / 100),
      ),
    ).toEqual([]);
  });
});

describe('the words of OpenAPI', () => {
  it.each([
    [{ type: 'string' }],
    [{ enum: ['a'] }],
    [{ $ref: '#/$defs/s' }],
    [{ const: 'a' }],
    [{ allOf: [{ type: 'string' }] }],
  ])('nullable adds null to %j', async (schema) => {
    const nullable = { ...schema, nullable: true, $defs: { s: { type: 'string' } } };
    expect([
      await faultsOf(nullable, null),
      await faultsOf(nullable, 'a'),
      (await faultsOf(nullable, 1)).length,
    ]).toEqual([[], [], 1]);
  });

  const $defs = {
    Cat: { properties: { lives: { type: 'integer' } } },
    Dog: { properties: { bark: { type: 'string' } } },
  };
  const oneOf = [{ $ref: '#/$defs/Cat' }, { $ref: '#/$defs/Dog' }];

  it('discriminator picks a branch by mapping, else by its name', async () => {
    const pet = {
      $defs,
      oneOf,
      discriminator: { propertyName: 'kind', mapping: { cat: '#/$defs/Cat', kitten: 'Cat' } },
    };
    for (const kind of ['cat', 'kitten', 'Dog']) expect(await faultsOf(pet, { kind })).toEqual([]);
    expect(await faultsOf(pet, { kind: 'kitten', lives: 'x' })).toEqual(['/lives type']);
    expect(await faultsOf(pet, { kind: 'Cat' })).toEqual(['/kind enum']);
    expect(await faultsOf(pet, {})).toEqual(['/kind required']);
  });

  it.each([
    ['the mapping', 'Cat', 'Alias'],
    ['the branch', 'Alias', 'Cat'],
    ['each', 'Alias', 'Further'],
  ])('discriminator follows bare references, where %s takes one', async (_, branch, target) => {
    const pet = {
      $defs: { ...$defs, Alias: { $ref: '#/$defs/Cat' }, Further: { $ref: '#/$defs/Alias', title: 'Cat' } },
      oneOf: [{ $ref: `#/$defs/${branch}` }, oneOf[1]],
      discriminator: { propertyName: 'kind', mapping: { c: `#/$defs/${target}` } },
    };
    expect(await faultsOf(pet, { kind: 'c', lives: 9 })).toEqual([]);
    expect(await faultsOf(pet, { kind: 'c', lives: 'x' })).toEqual(['/lives type']);
  });

  it('discriminator is refused when it maps to a branch with rules added, which would be lost', async () => {
    const pet = {
      $defs: { ...$defs, Strict: { $ref: '#/$defs/Cat', required: ['lives'] } },
      oneOf,
      discriminator: { propertyName: 'kind', mapping: { c: '#/$defs/Strict' } },
    };
    expect(await refusalOf(pet)).toContain('maps "c" to a schema that is not a branch');
  });

  it('discriminator is refused when it maps to no branch', async () => {
    expect(
      await refusalOf({ $defs, oneOf, discriminator: { propertyName: 'kind', mapping: { cow: 'Cow' } } }),
    ).toContain('maps "cow" to a schema that is not a branch');
  });
});

describe('data with the keys of Object.prototype', () => {
  it.each(['constructor', 'valueOf', '__proto__', 'toString'])('treats %s as data', async (key) => {
    const holding = (value) => JSON.parse(`{"${key}":${JSON.stringify(value)}}`);
    expect(await faultsOf({ required: [key] }, {})).toEqual([`/${key} required`]);
    expect(await faultsOf({ properties: holding({ type: 'string' }) }, {})).toEqual([]);
    expect(
      await faultsOf({ properties: holding({ type: 'string' }), additionalProperties: false }, holding(1)),
    ).toEqual([`/${key} type`]);
    expect(await faultsOf({ uniqueItems: true }, [holding(1), holding(1)])).toEqual(['uniqueItems']);
    expect(await faultsOf({ const: holding(1) }, holding(1))).toEqual([]);
    expect(
      await faultsOf({ anyOf: [{ properties: { a: {} } }], unevaluatedProperties: false }, holding(1)),
    ).toEqual([`/${key} unevaluatedProperties`]);
  });
});

describe('where stock Ajv goes wrong', () => {
  it('holds Infinity to a limit', async () => {
    expect(await faultsOf({ maximum: 10 }, JSON.parse('1e999'))).toEqual(['type']);
  });

  it('checks the keywords after a tuple that is longer than the data', async () => {
    expect(await faultsOf({ prefixItems: [{ type: 'string' }], contains: { type: 'string' } }, [])).toEqual([
      'contains',
    ]);
  });

  it('does not let an empty list inherit the verdict of the one before', async () => {
    expect(await faultsOf({ items: { contains: { const: 1 } } }, [[1], []])).toEqual(['/1 contains']);
  });

  it('reads a pattern that Unicode mode refuses', async () => {
    expect(await faultsOf({ items: { pattern: '^a\\-\\_$' } }, ['a-_', 'b'])).toEqual(['/1 pattern']);
  });
});

describe('formats', () => {
  class Even {
    type = 'integer';
    validate(n) {
      return n % 2 === 0;
    }
  }
  const formats = {
    prime: { type: 'integer', validate: (n) => [2, 3, 5].includes(n) },
    upper: (s) => s === s.toUpperCase(),
    hex: /^[\da-f]+$/g,
    even: Even,
    late: async () => false,
  };

  it.each([
    ['prime', 5, 4],
    ['upper', 'A', 'a'],
    ['hex', 'ff', 'fg'],
    ['even', 2, 3],
    ['int32', 2 ** 31 - 1, 2 ** 31],
    ['byte', 'YQ==', 'YQ'],
    ['date-time', '2030-01-01T00:00:00Z', '2030-01-01T00:00:00Z[UTC]'],
  ])('%s passes %j and other types, and fails %j', async (format, good, bad) => {
    expect(await faultsOf({ items: { format } }, [good, good, null, bad], { formats })).toEqual([
      '/3 format',
    ]);
  });

  it('are off without assertFormats, and cannot be asynchronous', async () => {
    expect(await faultsOf({ format: 'email' }, 'x', { validation: { assertFormats: false } })).toEqual([]);
    await expect(faultsOf({ format: 'late' }, 'x', { formats })).rejects.toThrow('use a filter');
  });

  it('draw a warning when unknown', async () => {
    await faultsOf({ format: 'emial' }, 'x');
    expect(logged('warn')).toEqual([
      expect.stringContaining('Unknown format "emial", so it is not checked. Did you mean "email"?'),
    ]);
  });
});

describe('encoded content', () => {
  const schema = {
    contentEncoding: 'base64',
    contentMediaType: 'application/json',
    contentSchema: { required: ['a'] },
  };
  const on = { validation: { decodeContent: true } };

  it('is checked on request', async () => {
    expect(await faultsOf(schema, '!')).toEqual([]);
    expect(await faultsOf(schema, '!', on)).toEqual(['contentEncoding']);
    expect(await faultsOf(schema, btoa('{'), on)).toEqual(['contentMediaType']);
    expect(await faultsOf(schema, btoa('{}'), on)).toEqual(['/a required']);
    expect(await faultsOf(schema, btoa('{"a":1}'), on)).toEqual([]);
  });

  it("takes the user's encodings and media types", async () => {
    const decodeContent = {
      encodings: { reversed: (text) => [...text].reverse().join('') },
      mediaTypes: { 'text/csv': (text) => text.split(',') },
    };
    const own = {
      contentEncoding: 'reversed',
      contentMediaType: 'text/csv',
      contentSchema: { items: { const: 'ab' } },
    };
    expect(await faultsOf(own, 'ab,ba', { validation: { decodeContent } })).toEqual(['/1 const']);
  });
});

describe('SchemaValidator', () => {
  const schema = {
    properties: { n: { type: 'integer', default: 1 }, list: { items: { type: 'string' } } },
    $groups: { full: { required: ['n'] } },
  };

  it('gives the very data back, or throws', async () => {
    const validator = await SchemaValidator.create();
    const data = { extra: 1 };
    expect(await validator.validate(schema, data)).toBe(data);
    expect(data).toEqual({ extra: 1 });
    const thrown = await validator.validate(schema, { n: '1' }).catch((error) => error);
    expect(thrown).toBeInstanceOf(ValidationException);
    expect(thrown.violations).toEqual([
      { field: 'n', pointer: '/n', keyword: 'type', message: 'must be an integer' },
    ]);
    expect((await validator.check(schema, {}, { validationGroups: ['full'] })).valid).toBe(false);
  });

  it('follows a schema value that was changed', async () => {
    const validator = await SchemaValidator.create();
    const changing = { type: 'string' };
    expect((await validator.check(changing, 1)).valid).toBe(false);
    expect((await validator.check(Object.assign(changing, { type: 'integer' }), 1)).valid).toBe(true);
  });

  it('gives a Standard Schema', async () => {
    const { validate, version } = (await (await SchemaValidator.create()).standard(schema))['~standard'];
    expect([version, validate({ n: 1 }), validate({ list: [1] })]).toEqual([
      1,
      { value: { n: 1 } },
      { issues: [{ message: 'must be a string', path: ['list', 0] }] },
    ]);
  });

  it('names a wrong option', async () => {
    await expect(SchemaValidator.create({ stict: true })).rejects.toThrow('Did you mean "strict"?');
  });
});

it('checks a getter of a class like any other property', async () => {
  class Line {
    get total() {
      return -1;
    }
  }
  const schema = { required: ['total'], properties: { total: { minimum: 0 } } };
  expect(await faultsOf(schema, new Line())).toEqual(['/total minimum']);
});

describe('a pattern written for another language', () => {
  it('keeps its Unicode classes beside needless escapes', async () => {
    const schema = { items: { pattern: "^[\\p{L}\\'\\-\\_ ]+\\\\?$" } };
    expect(await faultsOf(schema, ["Zoë O'Neil-_\\", 'p{L}', ','])).toEqual(['/1 pattern', '/2 pattern']);
  });

  it.each([
    ['\\A\\d+\\z', '\\A'],
    ['^[[:alpha:]]+$', '[:alpha:]'],
    ['^\\p{Alnum}+$', '\\p{Alnum}'],
  ])('draws a warning where %s would silently mean something else', async (pattern, piece) => {
    expect(await refusalOf({ pattern }, { strict: true })).toContain(`${piece} is read as plain text`);
  });
});
