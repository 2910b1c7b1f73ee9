import fc from 'fast-check';

const NAMES = ['a', 'b', 'kind'];
const name = fc.constantFrom(...NAMES);
const few = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 });
const scalar = fc.constantFrom(null, true, false, 0, 1, 2, 1.5, -3, '', 'a', 'ab', 'cat', '1');
const small = fc.integer({ min: 0, max: 2 });
const TYPES = ['string', 'integer', 'number', 'boolean', 'null', 'array', 'object'];
const mapOf = (key, value) => few(fc.tuple(key, value)).map(Object.fromEntries);

/** Small values over few names, so that they often meet and often break a random schema. */
export const randomData = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    scalar,
    few(tie('data')),
    mapOf(fc.constantFrom(...NAMES, 'c'), tie('data')),
  ),
})).data;

/** Draft 2020-12 schemas with every applicator, a shared definition and a recursive one. */
export const randomSchema = (() => {
  const leaf = fc.oneof(
    fc.record({ type: fc.constantFrom(...TYPES) }),
    fc.record({ type: fc.subarray(TYPES, { minLength: 2, maxLength: 4 }) }),
    fc.record({ const: randomData }),
    fc.record({ enum: fc.uniqueArray(scalar, { minLength: 1, maxLength: 4 }) }),
    fc.record(
      {
        minimum: small,
        exclusiveMaximum: small,
        exclusiveMinimum: small,
        multipleOf: fc.constantFrom(2, 0.5),
      },
      { requiredKeys: [] },
    ),
    fc.record(
      {
        minLength: small,
        pattern: fc.constant('^a'),
        maxItems: small,
        uniqueItems: fc.boolean(),
        minProperties: small,
      },
      { requiredKeys: [] },
    ),
    fc.record({ required: fc.subarray(NAMES, { minLength: 1 }) }),
    fc.record({ dependentRequired: mapOf(name, fc.subarray(NAMES)) }),
  );
  const build = (depth, refs) => {
    if (depth === 0) return leaf;
    const same = fc.oneof(build(depth - 1, refs), ...(refs ? [fc.constant({ $ref: '#/$defs/shared' })] : []));
    const inner = fc.oneof(
      { weight: 6, arbitrary: same },
      fc.boolean(),
      fc.constant({ $ref: '#/$defs/shared' }),
    );
    const applicator = fc.oneof(
      fc.record(
        {
          properties: mapOf(name, inner),
          additionalProperties: inner,
          patternProperties: mapOf(fc.constant('^[bc]'), inner),
        },
        { requiredKeys: ['properties'] },
      ),
      fc.record({ prefixItems: few(inner, 1), items: inner }, { requiredKeys: [] }),
      fc.record({ contains: inner, minContains: small, maxContains: small }, { requiredKeys: ['contains'] }),
      ...['allOf', 'anyOf', 'oneOf'].map((keyword) => fc.record({ [keyword]: few(same, 1) })),
      fc.record({ not: same }),
      fc.record({ if: same, then: same, else: same }, { requiredKeys: ['if'] }),
      fc.record({ dependentSchemas: mapOf(name, same), propertyNames: leaf }, { requiredKeys: [] }),
      fc.record({ unevaluatedProperties: inner, unevaluatedItems: inner }, { requiredKeys: [] }),
    );
    return few(fc.oneof(leaf, applicator, applicator), 1).map((parts) => Object.assign({}, ...parts));
  };
  return fc
    .tuple(build(3, true), build(2, false))
    .map(([root, shared]) => JSON.parse(JSON.stringify({ ...root, $defs: { shared } })));
})();
