import fc from 'fast-check';
import { expect, it } from 'vitest';
import { splitPointer, valueAt } from '../../lib/schema/json-pointer.js';
import { Cutters } from '../../lib/shaping/cutting/cutter.js';
import { ResponseShaper } from '../../lib/shaping/cutting/response-shaper.js';
import { forDirection } from '../../lib/shaping/directions.js';
import { SchemaCompiler } from '../../lib/validation/schema-compiler.js';
import { independentAnnotations } from '../support/independent-validator.js';
import { randomModel, randomObject } from '../support/random-models.js';

const SCHEMAS = Number(process.env.RANDOM_SCHEMAS ?? 150);
const NAMES = ['a', 'b', 'kind', 'z', '0', '__proto__', 'constructor', '"\\\n'];
const few = (item) => fc.array(item, { maxLength: 3 });

class Entity {
  get b() {
    return 'inherited';
  }
}

function objectOf([prototype, entries]) {
  const value = Object.create(prototype);
  for (const [name, member, enumerable] of entries)
    Object.defineProperty(value, name, { value: member, enumerable, configurable: true });
  return value;
}

/** All that a handler may return and JSON can write. */
const returned = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, undefined, 1, -0, NaN, Infinity, 'x', 'y', true, Symbol.iterator, () => 1),
    fc.constantFrom(
      new Date(0),
      new Date(NaN),
      Object(1),
      Object('xy'),
      Object(false),
      new Map([[1, 2]]),
      Buffer.from('a'),
      Array(2),
    ),
    tie('object'),
    tie('object'),
    few(tie('value')),
    tie('value').map((inner) => ({ hidden: 1, toJSON: (key) => (key === 'b' ? key : inner) })),
  ),
  object: fc
    .tuple(
      fc.constantFrom(Object.prototype, Object.prototype, null, Entity.prototype, { a: 'inherited' }),
      few(
        fc.tuple(fc.constantFrom(...NAMES, 'a', 'b'), tie('value'), fc.constantFrom(true, true, true, false)),
      ),
    )
    .map(objectOf),
})).object;

/** Schemas in which the plain rule is easy to state: records, maps, lists, `allOf`, and unions that a tag or a type settles. */
const plainSchema = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom({}, { writeOnly: true }),
    tie('record'),
    tie('record').map((record) => ({ ...record, additionalProperties: false })),
    fc.record({ additionalProperties: tie('record'), items: tie('record') }),
    fc.record({ allOf: fc.tuple(tie('record'), tie('record')) }),
  ),
  record: fc
    .tuple(fc.array(fc.tuple(fc.constantFrom(...NAMES), tie('value')), { minLength: 1, maxLength: 4 }))
    .map(([entries]) => ({ properties: Object.fromEntries(entries), items: {} })),
})).record;

/** The rule of the manual, on parsed JSON. */
function dropPlainly(schemas, value) {
  const nodes = schemas.flatMap((schema) => schema.allOf ?? schema);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value))
    return value.map((item) =>
      dropPlainly(
        nodes.flatMap(({ items }) => items ?? []),
        item,
      ),
    );
  const entries = Object.entries(value).flatMap(([name, member]) => {
    const isNamed = ({ properties = {} }) => Object.hasOwn(properties, name);
    const isOpen =
      nodes.every(({ properties }) => !properties) ||
      (nodes.some(({ additionalProperties: rest }) => rest) &&
        nodes.every(({ additionalProperties: rest }) => rest !== false));
    const own = nodes.flatMap((node) =>
      isNamed(node) ? node.properties[name] : node.additionalProperties || [],
    );
    const stays = (nodes.some(isNamed) || isOpen) && !own.some(({ writeOnly }) => writeOnly);
    return stays ? [[name, dropPlainly(own, member)]] : [];
  });
  return Object.fromEntries(entries);
}

const compiler = new SchemaCompiler({});
const shaperOf = async (schema, drops) =>
  new ResponseShaper(
    forDirection(await compiler.load(schema), 'response'),
    new Cutters(drops),
    compiler.plainEngine,
  );
const viaText = (value) => JSON.parse(JSON.stringify(value) ?? 'null');

it('gives what stringify, parse and drop give, in the same order', async () => {
  let changed = 0;
  for (const [i, schema] of fc.sample(plainSchema, { seed: 1, numRuns: SCHEMAS }).entries()) {
    const [dropping, keeping] = [await shaperOf(schema, true), await shaperOf(schema, false)];
    // Each twice: the second time, an object of its kind has compiled code.
    for (const value of fc.sample(returned, { seed: i, numRuns: 15 }).flatMap((one) => [one, one])) {
      const [whole, cut] = [viaText(value), dropPlainly([schema], viaText(value))];
      const context = JSON.stringify({ whole, schema });
      for (const [shaper, expected] of [
        [keeping, whole],
        [dropping, cut],
      ]) {
        const { data } = shaper.shape(value);
        expect(JSON.stringify(data), context).toBe(JSON.stringify(expected));
        // What is validated is JSON already, with nothing left for JSON to change.
        expect(
          JSON.stringify(data, function (key, inner) {
            return this[key] === inner && inner !== undefined && !Number.isNaN(inner) ? inner : 'not JSON';
          }),
        ).toBe(JSON.stringify(expected));
      }
      if (JSON.stringify(whole) !== JSON.stringify(cut)) changed++;
    }
  }
  expect(changed).toBeGreaterThan(SCHEMAS * 5);
});

it('sends no secret, loses nothing declared and reads JavaScript as its JSON, under every applicator', async () => {
  let valid = 0;
  for (const [i, schema] of fc
    .sample(fc.oneof(randomModel(['writeOnly']), randomModel([])), { seed: 2, numRuns: SCHEMAS * 2 })
    .entries()) {
    const [shaper, annotations] = [await shaperOf(schema, true), await independentAnnotations(schema)];
    // A name that only a `not` or a rule on unnamed properties looks at is dropped, which may change the branch.
    const text = JSON.stringify(schema);
    const isPlain =
      !/"(writeOnly|not)"/.test(text) &&
      !(/"(if|oneOf|contains)"/.test(text) && /[ln]Properties|dProperties|propertyNames/.test(text));
    for (const value of fc.sample(fc.oneof(randomObject, returned), { seed: i, numRuns: 20 })) {
      const { data } = shaper.shape(value);
      const sent = viaText(value);
      const context = JSON.stringify({ sent, data, schema });
      expect(JSON.stringify(data), context).toBe(JSON.stringify(shaper.shape(sent).data));
      if (/__proto__|constructor|"\\"/.test(JSON.stringify(sent))) continue;
      // In a tuple, null holds the place of a secret item.
      const secrets = (annotations(data, 'writeOnly') ?? []).filter(
        (pointer) => !/\d$/.test(pointer) || valueAt(data, splitPointer(pointer)) !== null,
      );
      expect(secrets, context).toEqual([]);
      const declared = annotations(sent, 'title');
      if (!declared || !isPlain) continue;
      valid++;
      if (!/oneOf|minProperties|uniqueItems/.test(text))
        expect(annotations(data, 'title'), context).toBeDefined();
      for (const keys of declared.map(splitPointer)) expect(valueAt(data, keys), context).toBeDefined();
    }
  }
  expect(valid).toBeGreaterThan(SCHEMAS / 3);
});
