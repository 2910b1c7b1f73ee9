import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isOfType } from '../../lib/http/file-type.js';
import { sampleFile } from '../../lib/generation/scalars/files.js';
import { FORMAT_TEXTS } from '../../lib/generation/scalars/format-text.js';
import { shrink } from '../../lib/generation/shrink.js';
import { ValueGenerator } from '../../lib/generation/value-generator.js';
import { SchemaCompiler } from '../../lib/validation/schema-compiler.js';
import { STANDARD_FORMATS } from '../../lib/validation/engine/standard-formats.js';
import { independentTest } from '../support/independent-validator.js';
import { randomData, randomSchema } from '../support/random-schemas.js';

const link = (schema) => new SchemaCompiler({ schemasPath: [] }).load(schema);
const object = (properties, rest = {}) => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
  ...rest,
});
const systematic = async (schema) =>
  [...new ValueGenerator().systematic(await link(schema))].map(({ value }) => value);
const broken = async (schema) =>
  [...new ValueGenerator().invalid(await link(schema))].map(
    ({ path, keyword }) => `${path.join('.')} ${keyword}`,
  );

const TREE = object({ name: { type: 'string' }, children: { type: 'array', items: { $ref: '#' } } });

describe('valid values', () => {
  it.each([
    { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 0.001 },
    { type: 'integer', allOf: [{ multipleOf: 6 }, { multipleOf: 10 }], exclusiveMinimum: 1000 },
    { type: 'integer', maximum: -5 },
    { type: 'string', pattern: '^[A-Z]{2}-\\d{3,5}(/[a-f]+)?$', minLength: 12 },
    { type: 'string', pattern: '^(?=.*[A-Z])(?=.*\\d)(?=.*[^\\w]).{8,}$' },
    { type: 'string', pattern: '^(a|bc)-\\1$' },
    { type: 'string', pattern: '^\\p{Script=Thai}+$' },
    { type: 'string', pattern: '\\.png$', minLength: 30 },
    { type: 'array', items: { enum: [1, 2, 3, 4] }, uniqueItems: true, minItems: 4 },
    { type: 'array', items: { type: 'integer' }, contains: { minimum: 900 }, minContains: 2 },
    { type: 'array', prefixItems: [{ const: 'a' }, { type: 'null' }], items: false, minItems: 2 },
    { type: 'object', propertyNames: { pattern: '^x-' }, minProperties: 3 },
    {
      type: 'object',
      patternProperties: { '^\\d+$': { const: 1 } },
      additionalProperties: false,
      minProperties: 2,
    },
    {
      type: 'object',
      required: ['a'],
      dependentRequired: { a: ['b'] },
      dependentSchemas: { b: object({ c: { const: 1 } }) },
    },
    {
      ...object({ a: { type: 'boolean' } }),
      if: object({ a: { const: true } }),
      then: { required: ['b'] },
      else: false,
    },
    { type: 'object', properties: { a: {}, b: {} }, oneOf: [{ required: ['a'] }, { required: ['b'] }] },
    { not: { type: ['string', 'number', 'object', 'null'] } },
    { oneOf: [object({ left: { $ref: '#' }, right: { $ref: '#' } }), { type: 'integer' }] },
    TREE,
  ])('meet %j in every style, as an independent validator confirms', async (schema) => {
    const [node, isValid] = [await link(schema), await independentTest(schema)];
    for (const seed of [1, 2, 3]) {
      const generator = new ValueGenerator({ seed });
      for (const style of ['least', 'plain', 'fullest', 'random']) {
        const value = generator.valid(node, style);
        expect(value, style).toBeDefined();
        expect(isValid(value), JSON.stringify(value)).toBe(true);
      }
    }
  });

  it.each(Object.keys(STANDARD_FORMATS))('meet and break the format %s', async (format) => {
    const node = await link({ type: 'string', format });
    const generator = new ValueGenerator();
    const { edges, nearMisses } = FORMAT_TEXTS.get(format);
    expect(generator.valid(node, 'plain')).toBeTypeOf('string');
    expect(edges.filter((text) => !generator.accepts(node, text))).toEqual([]);
    expect(nearMisses.filter((text) => generator.accepts(node, text))).toEqual([]);
  });

  it('include files that pass for their type', async () => {
    for (const type of [
      'image/*',
      'image/jpeg',
      'image/gif',
      'image/webp',
      'application/pdf',
      'application/zip',
      'audio/*',
      'video/*',
      'text/csv',
    ])
      expect(isOfType(sampleFile(type).buffer, type), type).toBe(true);
    const node = await link({ $file: { mimeTypes: ['application/pdf'] } });
    expect(new ValueGenerator().valid(node).mimetype).toBe('application/pdf');
  });

  it('vary an example to meet a format of the app', async () => {
    const compiler = new SchemaCompiler({
      schemasPath: [],
      formats: { code: (text) => /^C\d{6}$/.test(text) && text.slice(1) % 7 === 0 },
    });
    const node = await compiler.load({ type: 'string', format: 'code', examples: ['C000007'] });
    const generator = new ValueGenerator({ engine: compiler.plainEngine });
    expect(new Set(Array.from({ length: 10 }, () => generator.valid(node, 'plain'))).size).toBeGreaterThan(5);
  });

  it.each([
    false,
    { type: 'string', minLength: 2, maxLength: 1 },
    object({ next: { $ref: '#' } }),
    { type: 'array', minItems: 1e9 },
    { type: 'string', pattern: '^a{999999999}$' },
  ])('are not found for %j', async (schema) => {
    const node = await link({ allOf: [schema], type: ['string', 'object', 'array'] });
    expect(new ValueGenerator().valid(node)).toBeUndefined();
  });

  it('are the same for the same seed', async () => {
    const node = await link(TREE);
    const run = (seed) => {
      const generator = new ValueGenerator({ seed });
      return [generator.valid(node), ...generator.systematic(node), ...generator.invalid(node)];
    };
    expect(run(5)).toEqual(run(5));
    expect(run(5)).not.toEqual(run(6));
  });

  it('take known values that fit, and leave out what goes the other way', async () => {
    const node = await link({
      type: 'object',
      properties: { id: { readOnly: true }, owner: { type: 'integer' } },
    });
    const generator = new ValueGenerator({
      omit: 'readOnly',
      known: (name) => (name === 'owner' ? ['x', 4711] : []),
    });
    expect(generator.valid(node, 'fullest')).toEqual({ owner: 4711 });
  });

  it('can hold a given value at a given path, in the branch that allows it', async () => {
    const branch = (kind, size) => object({ kind: { const: kind }, sizes: { type: 'array', items: size } });
    const node = await link({ oneOf: [branch('a', { maximum: 5 }), branch('b', { maximum: 50 })] });
    const generator = new ValueGenerator();
    expect(generator.validWith(node, ['sizes', 0], 20)).toEqual({ kind: 'b', sizes: [20] });
    expect(generator.validWith(node, ['sizes', 0], 51)).toBeUndefined();
  });
});

describe('systematic values', () => {
  it('have each bound and its neighbour', async () => {
    expect(await systematic({ type: 'integer', minimum: 3, exclusiveMaximum: 900 })).toEqual(
      expect.arrayContaining([3, 4, 898, 899]),
    );
    expect(await systematic({ type: 'number', multipleOf: 0.01, maximum: 19.99 })).toEqual(
      expect.arrayContaining([19.98, 19.99]),
    );
    const lengths = async (schema) => (await systematic(schema)).map(({ length }) => length);
    expect(await lengths({ type: 'string', pattern: '^[a-z]+(-[a-z]+)*$', maxLength: 200 })).toEqual(
      expect.arrayContaining([1, 199, 200]),
    );
    expect(
      await lengths({ type: 'array', items: { type: 'integer' }, uniqueItems: true, maxItems: 150 }),
    ).toEqual(expect.arrayContaining([0, 1, 149, 150]));
  });

  it('have each example, member, branch and null, at any depth', async () => {
    const leaf = {
      anyOf: [{ enum: ['a', 'b', 'c'] }, { type: 'null' }, { type: 'integer', examples: [4711] }],
    };
    const values = await systematic({ properties: { list: { items: { properties: { leaf } } } } });
    expect(values.map((value) => value?.list?.[0]?.leaf)).toEqual(
      expect.arrayContaining(['a', 'b', 'c', null, 4711]),
    );
  });

  it('have awkward text', async () => {
    const all = (await systematic({ type: 'string', minLength: 2, maxLength: 9 })).join();
    for (const piece of ['Ж', '😀', '"', "'", ' ', '\0']) expect(all).toContain(piece);
  });
});

describe('invalid values', () => {
  it('break each rule, at every depth', async () => {
    const line = object(
      {
        count: { type: 'integer', minimum: 1, maximum: 9, multipleOf: 1 },
        step: { type: 'integer', multipleOf: 5 },
        code: { type: 'string', pattern: '^[A-Z]+$', minLength: 2, maxLength: 4 },
        day: { type: 'string', format: 'date' },
        kind: { enum: ['a', 'b'] },
        name: { type: 'string', not: { const: 'root' } },
      },
      { additionalProperties: false },
    );
    const lines = { type: 'array', items: line, minItems: 1, maxItems: 3, uniqueItems: true };
    expect(await broken(object({ order: object({ lines }) }))).toEqual(
      expect.arrayContaining([
        ' type',
        'order required',
        ...['minItems', 'maxItems', 'uniqueItems', 'type'].map((keyword) => `order.lines ${keyword}`),
        ...[
          'count minimum',
          'count maximum',
          'count required',
          'step multipleOf',
          'code pattern',
          'code minLength',
          'code maxLength',
          'day format',
          'kind enum',
          'name not',
          'Not declared! additionalProperties',
        ].map((end) => `order.lines.0.${end}`),
      ]),
    );
  });

  it('reach into each branch, and into a recursive schema', async () => {
    const branch = (kind, size) => object({ kind: { const: kind }, size });
    expect(await broken({ oneOf: [branch('a', { minimum: 5 }), branch('b', { maximum: 50 })] })).toEqual(
      expect.arrayContaining(['size minimum', 'size maximum']),
    );
    expect(await broken(TREE)).toContain('children.0.name type');
  });
});

it('labels the values of random schemas as an independent validator does, and seldom finds none', async () => {
  let [satisfiable, found] = [0, 0];
  const data = fc.sample(randomData, { seed: 1, numRuns: 50 });
  for (const schema of fc.sample(randomSchema, { seed: 17, numRuns: 40 })) {
    const node = await link(schema).catch(() => undefined);
    if (!node) continue;
    const isValid = await independentTest(schema);
    const generator = new ValueGenerator();
    const valid = [...generator.systematic(node)];
    expect(
      valid.filter(({ value }) => !isValid(value)),
      JSON.stringify(schema),
    ).toEqual([]);
    expect(
      [...generator.invalid(node)].filter(({ value }) => isValid(value)),
      JSON.stringify(schema),
    ).toEqual([]);
    if (data.some(isValid)) [satisfiable, found] = [satisfiable + 1, found + Math.min(1, valid.length)];
  }
  expect(satisfiable).toBeGreaterThan(20);
  expect(found / satisfiable).toBeGreaterThan(0.97);
});

describe('shrinking', () => {
  it('keeps only what matters', () => {
    const value = { a: 'long text', list: [1, 2, { size: 98765, note: 'x' }, 4], text: 'ab\0cd' };
    const fails = (one) => one.list?.some((item) => item.size > 1000) && one.text?.includes('\0');
    expect(shrink(value, (one) => Boolean(fails(one)))).toEqual({ list: [{ size: 1001 }], text: '\0' });
  });

  it('tests no more values than it may', () => {
    let tests = 0;
    shrink(
      Array.from({ length: 500 }, () => 'text'),
      () => ++tests < 0,
      25,
    );
    expect(tests).toBe(25);
  });
});
