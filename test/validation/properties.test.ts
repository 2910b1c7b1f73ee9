import fc from 'fast-check';
import { SchemaValidator } from 'nestjs-api-kit';
import { expect, it } from 'vitest';
import { independentTest } from '../support/independent-validator.js';
import { randomData, randomSchema } from '../support/random-schemas.js';

const options = { seed: 20261220, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) };
const samples = fc.array(randomData, { minLength: 15, maxLength: 15 });

it('never changes a verdict by linking: an independent validator agrees', async () => {
  const validator = await SchemaValidator.create();
  const verdicts = { true: 0, false: 0 };
  await fc.assert(
    fc.asyncProperty(randomSchema, samples, async (schema, values) => {
      const expected = await independentTest(schema);
      for (const value of values) {
        const { valid } = await validator.check(schema, value);
        expect(valid, JSON.stringify(value)).toBe(expected(value));
        verdicts[valid]++;
      }
    }),
    options,
  );
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(options.numRuns * 3);
});

it('gives the same verdict when a keyword is replaced by a filter that does the same, wherever it stands', async () => {
  const filters = {
    atLeast: { type: 'number', validate: async (value, { limit }) => value >= limit },
    ofType: (value, { type }) => typeof value === type,
  };
  const validator = await SchemaValidator.create({ filters });
  const withFilters = (schema) =>
    JSON.parse(JSON.stringify(schema), (_, node) => {
      if (node?.minimum !== undefined)
        return (({ minimum, ...rest }) => ({
          ...rest,
          $filters: { $func: 'atLeast', $vars: { limit: minimum } },
        }))(node);
      if (!['string', 'boolean', 'number'].includes(node?.type)) return node;
      const { type, ...rest } = node;
      return { ...rest, $filters: { $func: 'ofType', $vars: { type } } };
    });
  await fc.assert(
    fc.asyncProperty(randomSchema, samples, async (schema, values) => {
      const filtered = withFilters(schema);
      for (const value of values)
        expect((await validator.check(filtered, value)).valid, JSON.stringify(value)).toBe(
          (await validator.check(schema, value)).valid,
        );
    }),
    options,
  );
});

it('never throws on any JSON, never changes it, and never repeats a violation', async () => {
  const validator = await SchemaValidator.create({ validation: { includeValues: true } });
  const key = fc.constantFrom(
    'a',
    'kind',
    '',
    '__proto__',
    'constructor',
    'valueOf',
    'toString',
    'hasOwnProperty',
    'length',
    'then',
  );
  const odd = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.jsonValue({ maxDepth: 1 }),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(key, tie('value')),
    ),
  })).value;
  await fc.assert(
    fc.asyncProperty(
      randomSchema,
      fc.array(odd, { minLength: 10, maxLength: 10 }),
      async (schema, values) => {
        for (const value of values) {
          const before = JSON.stringify(value);
          const { violations } = await validator.check(schema, value);
          expect(JSON.stringify(value)).toBe(before);
          expect(new Set(violations.map((violation) => JSON.stringify(violation))).size).toBe(
            violations.length,
          );
        }
      },
    ),
    options,
  );
});
