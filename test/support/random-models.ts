import fc from 'fast-check';

const NAMES = ['a', 'b', 'c', 'kind'];
const name = fc.constantFrom(...NAMES);
const few = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 });
const mapOf = (key, value) => few(fc.tuple(key, value), 1).map(Object.fromEntries);
const scalar = fc.constantFrom(null, 1, 2, 'x', 'y');
const some = (fields) => fc.record(fields, { requiredKeys: [] });
const merged = (...parts) => fc.tuple(...parts).map((list) => Object.assign({}, ...list));
const rarely = (weight, arbitrary) =>
  fc.oneof({ weight, arbitrary: fc.constant({}) }, { weight: 1, arbitrary });

/** Objects over few names, with an undeclared `z`, so that they often meet a random model. */
export const randomObject = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2 }, scalar, scalar, tie('object'), few(tie('value'))),
  object: few(fc.tuple(fc.constantFrom(...NAMES, 'z'), tie('value'))).map(Object.fromEntries),
})).object;

/**
 * Schemas of objects from every applicator, with the given `flags` and `default` in every position. Each schema
 * under `properties` has the title "declared".
 */
export function randomModel(flags) {
  const notes = merged(
    ...flags.map((flag) => rarely(7, fc.constant({ [flag]: true }))),
    rarely(3, fc.record({ default: fc.oneof(scalar, scalar, fc.constant({}), randomObject) })),
  );
  const leaf = fc.oneof(
    fc.constant({}),
    fc.record({ type: fc.constantFrom('integer', 'string', ['integer', 'string', 'null']) }),
    fc.record({ const: scalar }),
  );
  const demand = fc.oneof(
    fc.record({ required: fc.subarray(NAMES, { minLength: 1, maxLength: 2 }) }),
    fc.record({ required: fc.subarray(NAMES, { minLength: 1, maxLength: 1 }) }),
    some({ minProperties: fc.constantFrom(1, 2), maxProperties: fc.constantFrom(2, 3) }),
    fc.record({ dependentRequired: mapOf(name, fc.subarray(NAMES, { maxLength: 1 })) }),
  );
  const shared = (refs) => (refs ? [fc.constant({ $ref: '#/$defs/shared' })] : []);

  function value(depth, refs) {
    const plain = merged(leaf, notes);
    if (depth === 0) return plain;
    const inner = value(depth - 1, refs);
    return fc.oneof(
      { weight: 6, arbitrary: plain },
      { weight: 3, arbitrary: merged(object(depth - 1, refs), notes) },
      ...shared(refs).map((ref) => merged(ref, notes)),
      fc.record({ anyOf: fc.tuple(inner, fc.oneof(fc.constant({ type: 'null' }), inner)) }),
      fc.record({ allOf: few(inner, 1) }),
      some({ items: inner, prefixItems: few(inner, 1), uniqueItems: fc.boolean() }),
      some({ contains: inner, unevaluatedItems: inner }),
    );
  }

  function object(depth, refs) {
    const member = value(depth, refs);
    const properties = fc.record({
      properties: mapOf(
        name,
        member.map((schema) => ({ ...schema, title: 'declared' })),
      ),
    });
    if (depth === 0) return fc.oneof(properties, demand, merged(properties, demand));
    const same = fc.oneof({ weight: 5, arbitrary: object(depth - 1, refs) }, ...shared(refs));
    const extra = fc.oneof(member, fc.constant(false));
    const applicator = fc.oneof(
      ...['allOf', 'anyOf', 'oneOf'].map((keyword) => fc.record({ [keyword]: few(same, 1) })),
      fc.record({ not: same }),
      fc.record({ if: same, then: same, else: same }, { requiredKeys: ['if', 'then'] }),
      fc.record({ dependentSchemas: mapOf(name, same) }),
      some({ additionalProperties: extra, patternProperties: mapOf(fc.constant('^[cz]'), member) }),
      some({ unevaluatedProperties: extra, propertyNames: fc.constant({ maxLength: 1 }) }),
      ...shared(refs),
    );
    return merged(properties, rarely(2, demand), applicator, rarely(2, applicator));
  }

  const next = rarely(2, fc.constant({ additionalProperties: { $ref: '#/$defs/shared' } }));
  return fc
    .tuple(object(2, true), merged(object(1, false), next))
    .map(([root, definition]) =>
      JSON.parse(JSON.stringify({ type: 'object', ...root, $defs: { shared: definition } })),
    );
}
