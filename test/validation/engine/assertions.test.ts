import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createCompiler } from '../../../lib/validation/engine/ajv-setup.js';
import { assertionsOf, exactIntegerAssertions } from '../../../lib/validation/engine/assertions.js';
import { ValueIds } from '../../../lib/validation/engine/value-ids.js';

const TYPES = ['null', 'boolean', 'integer', 'number', 'string', 'array', 'object'];
const NUMBERS = [-0, 0, 1, 1.5, 2, 3, -1, 2 ** 53 - 1, 2 ** 53, -(2 ** 53), 1e308];
const SCALARS = [...NUMBERS, null, true, false, '', 'a', '1', 'ab', 'abc', '😀', '😀😀', 'a😀', '\ud800'];
const VALUES = [...SCALARS, Infinity, -Infinity, NaN, [], [1], [1, 2, 3], {}, { a: 1 }, { a: 1, b: 2, c: 3 }];

const each = (names, value) => Object.fromEntries(names.split(' ').map((name) => [name, value]));
const keywords = fc.record(
  {
    type: fc.subarray(TYPES, { minLength: 1 }),
    enum: fc.subarray(SCALARS),
    const: fc.constantFrom(...SCALARS),
    pattern: fc.constantFrom('^a', '^.$', '\\d', '\\p{L}'),
    ...each('minimum maximum exclusiveMinimum exclusiveMaximum', fc.constantFrom(...NUMBERS)),
    ...each('minLength maxLength minItems maxItems minProperties maxProperties', fc.nat(3)),
  },
  { requiredKeys: [] },
);

it('gives each keyword the same verdict in the search for violations as in compiled code', () => {
  const compile = createCompiler();
  const compared = new Set();
  const agrees = (written) => {
    const all = [
      ...assertionsOf(written, undefined, () => new ValueIds()),
      ...exactIntegerAssertions(written),
    ];
    for (const { test, ajv } of all.filter((assertion) => assertion.ajv)) {
      const compiled = compile(ajv);
      compared.add(Object.keys(ajv)[0]);
      expect(
        VALUES.filter((value) => test(value) !== compiled(value)),
        JSON.stringify(ajv),
      ).toEqual([]);
    }
  };
  fc.assert(fc.property(keywords, agrees), { seed: 7, numRuns: 120 });
  expect(compared.size).toBe(15);
});
