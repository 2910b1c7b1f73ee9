import { describe, expect, it, vi } from 'vitest';
import { faultsOf } from '../support/validator.js';

// Work is counted, not timed: a format is called whenever validation visits its value.
async function visits(schema, data, extra = {}) {
  let count = 0;
  const faults = await faultsOf(schema, data, {
    formats: { counted: () => ++count > 0 },
    filters: { yes: () => true },
    ...extra,
  });
  return { count, faults };
}

const nest = (depth, leaf) =>
  Array.from({ length: depth }).reduce((of) => ({ mark: 'm', of, op: 'c' }), leaf);

describe.each([
  ['tagged', (op) => ({ op: { const: op } })],
  ['untagged', (op) => ({ op: { pattern: op } })],
  ['filtered', (op) => ({ op: { pattern: op, $filters: 'yes' } })],
])('a recursive %s union', (_, tag) => {
  const branch = (op) => ({
    type: 'object',
    properties: { mark: { format: 'counted' }, of: { $ref: '#' }, ...tag(op) },
  });
  const schema = { oneOf: [...'abc'].map(branch).concat({ type: 'integer' }), unevaluatedProperties: false };

  it.each([
    ['valid', 1, 0],
    ['invalid', 'leaf', 1],
  ])('takes twice the work for twice the depth of a %s value', async (_name, leaf, violations) => {
    const [shallow, deep] = [await visits(schema, nest(30, leaf)), await visits(schema, nest(60, leaf))];
    expect(deep.faults).toHaveLength(violations);
    expect(shallow.count).toBeGreaterThanOrEqual(30);
    expect(deep.count).toBeLessThanOrEqual(shallow.count * 2.1);
  });
});

it('stops looking once it has enough violations', async () => {
  const schema = {
    items: { $ref: '#/$defs/a' },
    $defs: { a: { properties: { mark: { format: 'counted' } }, $ref: '#/$defs/b' }, b: { required: ['x'] } },
  };
  const { count, faults } = await visits(
    schema,
    Array.from({ length: 50_000 }, () => ({ mark: 'm' })),
  );
  expect(faults).toHaveLength(100);
  expect(count).toBeLessThan(300);
});

it('refuses data past maxDepth, and a cycle, without overflowing the stack', async () => {
  const cycle = [];
  cycle.push(cycle);
  const lists = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth));
  const schema = { items: { $ref: '#' }, minItems: 1 };
  for (const data of [lists(65), lists(100_000), cycle])
    expect(await faultsOf(schema, data)).toEqual(['maxDepth']);
  expect(await faultsOf(schema, lists(64))).toEqual([`${'/0'.repeat(63)} minItems`]);
  expect(
    await faultsOf({ oneOf: [{ allOf: [schema] }, false] }, lists(256), { validation: { maxDepth: 256 } }),
  ).toHaveLength(1);
});

/** A value that counts how often it is read. */
function watched() {
  const reads = { count: 0 };
  return [Object.defineProperty({}, 'a', { enumerable: true, get: () => ++reads.count * 0 }), reads];
}

it.each([
  ['valid', []],
  ['invalid', [1]],
])('reads a leaf of a %s tree no more often for uniqueItems on more levels', async (_, repeated) => {
  const readsAt = async (depth) => {
    const [leaf, reads] = watched();
    const tree = Array.from({ length: depth }).reduce((inner) => [inner, 1], [leaf, 1, ...repeated]);
    expect(await faultsOf({ items: { $ref: '#' }, uniqueItems: true }, tree)).toHaveLength(repeated.length);
    return reads.count;
  };
  expect(await readsAt(60)).toBe(await readsAt(2));
});

it('compares bytes by content under uniqueItems', async () => {
  const files = (...texts) => texts.map((text) => ({ buffer: Buffer.alloc(2 ** 22, text) }));
  expect(await faultsOf({ uniqueItems: true }, files('a', 'b'))).toEqual([]);
  expect(await faultsOf({ uniqueItems: true }, files('a', 'a'))).toEqual(['uniqueItems']);
});

it('reads data that nested $vars point at no more often for more values', async () => {
  const filters = { all: { validate: () => true, validateMany: (values) => values.map(() => true) } };
  const $vars = { where: { owner: { $ref: '/owner' } } };
  const readsFor = async (length) => {
    const [owner, reads] = watched();
    const schema = { properties: { list: { items: { $filters: { $func: 'all', $vars } } } } };
    await faultsOf(schema, { owner, list: Array(length).fill(1) }, { filters });
    return reads.count;
  };
  expect(await readsFor(50)).toBe(await readsFor(2));
});

it('escapes a key once for all the filtered values below it', async () => {
  const key = 'long/key';
  const replaceAll = vi.spyOn(String.prototype, 'replaceAll');
  await visits({ additionalProperties: { items: { $filters: 'yes' } } }, { [key]: Array(50).fill(1) });
  const escapes = replaceAll.mock.contexts.filter((text) => String(text) === key).length;
  replaceAll.mockRestore();
  expect(escapes).toBeLessThanOrEqual(2);
});

it('does not try a pattern on a long text that breaks maxLength', async () => {
  const schema = { maxLength: 5, pattern: '\\S+@\\S+' };
  expect(await faultsOf(schema, 'a'.repeat(1000))).toEqual(['maxLength']);
  expect(await faultsOf(schema, 'a'.repeat(6))).toEqual(['maxLength', 'pattern']);
});

describe('a schema that is thousands wide', () => {
  const names = Array.from({ length: 3000 }, (_, i) => `n${i}`);

  it.each(['anyOf', 'oneOf'])('works as %s', async (keyword) => {
    const schema = { items: { [keyword]: [...names, 'n0'].map((name) => ({ const: name })) } };
    expect(await faultsOf(schema, ['n2999', 'other', 'n0'])).toEqual(
      keyword === 'oneOf' ? ['/1 enum', '/2 oneOf'] : ['/1 enum'],
    );
  });

  it('works as properties', async () => {
    const properties = Object.fromEntries(names.map((name) => [name, { type: 'string' }]));
    const schema = { items: { properties, additionalProperties: false } };
    const data = [{ n2999: 1 }, { other: 1 }, ...Array(8).fill({ n300: 'a' })];
    expect(await faultsOf(schema, data)).toEqual(['/0/n2999 type', '/1/other additionalProperties']);
  });
});

describe('a size limit', () => {
  const [long, pattern] = ['@'.repeat(1000), '^@+x$'];
  const of = (a) => ({ properties: { a } });

  it.each([
    ['beside the pattern', { maxLength: 5, pattern }, long],
    ['beside a $ref to it', { maxLength: 5, $ref: '#/$defs/p', $defs: { p: { pattern } } }, long],
    ['behind a $ref', { pattern, $ref: '#/$defs/m', $defs: { m: { maxLength: 5 } } }, long],
    ['later in an allOf', { allOf: [{ pattern }, { maxLength: 5 }] }, long],
    ['beside branches', { maxLength: 5, anyOf: [{ pattern }, { not: { pattern } }] }, long],
    ['in a nullable schema', { maxLength: 5, allOf: [{ pattern }], nullable: true }, long],
    ['in another parent', { allOf: [of({ pattern }), of({ maxLength: 5 })] }, { a: long }],
    [
      "beside a parent's condition",
      { ...of({ maxLength: 5 }), if: of({ pattern }), then: false },
      { a: long },
    ],
    [
      'on the items of another parent',
      { allOf: [{ items: { pattern } }, { items: { maxLength: 5 } }] },
      [long],
    ],
    [
      'on the names',
      { propertyNames: { maxLength: 5 }, patternProperties: { [pattern]: {} } },
      { [long]: 1 },
    ],
  ])('%s keeps a long text from the pattern', async (_, schema, data) => {
    const test = vi.spyOn(RegExp.prototype, 'test');
    const faults = await faultsOf(schema, data);
    const tried = test.mock.calls.filter(
      ([text], i) => text === long && test.mock.contexts[i].source === pattern,
    );
    test.mockRestore();
    expect([faults, tried]).toEqual([[expect.stringMatching(/maxLength|propertyNames/)], []]);
  });

  const item = {
    anyOf: [{ properties: { mark: { format: 'counted', $filters: 'yes' } } }, { required: ['b'] }],
  };
  const items = Array.from({ length: 1000 }, () => ({ mark: 'm' }));

  it.each([
    ['maxItems', { maxItems: 100, items: item }, items],
    ['maxItems', { allOf: [{ items: item }], maxItems: 100 }, items],
    ['maxProperties', { maxProperties: 100, additionalProperties: item }, { ...items }],
  ])('%s keeps the members of a large value from being visited', async (keyword, schema, data) => {
    expect(await visits(schema, data)).toEqual({ count: 0, faults: [keyword] });
  });
});

it('takes the compiled way through items that meet no filter', async () => {
  const items = {
    anyOf: [
      { required: ['id'], properties: { id: { $filters: 'yes' } } },
      { properties: { mark: { format: 'counted' } } },
    ],
  };
  expect((await visits({ items }, Array(100).fill({ mark: 'm' }))).count).toBe(100);
});
