import { expect, it, vi } from 'vitest';
import { faultsOf, messagesOf, refusalOf } from '../../support/validator.js';

const even = { type: 'integer', validate: async (n) => n % 2 === 0 };

it('takes a name, an object with $vars and $error, or a list', async () => {
  const filters = { even, min: (n, { min }) => n >= min };
  const schema = { $filters: ['even', { $func: 'min', $vars: { min: 8 }, $error: 'From {min} on' }] };
  expect(await faultsOf(schema, 3, { filters })).toEqual(['even', 'min']);
  expect(await messagesOf(schema, 2, { filters })).toEqual(['From 8 on']);
  expect(await faultsOf({ $filters: 'even' }, 'another type', { filters })).toEqual([]);
});

it('reads data by absolute and relative pointers', async () => {
  const spy = vi.fn(() => true);
  const $vars = {
    top: { $ref: '/top' },
    nested: [{ $ref: '1/b' }],
    index: { $ref: '1#' },
    self: { $ref: '0' },
    none: { $ref: '9/x' },
  };
  const data = { top: 't', list: [{ a: 1, b: 2 }] };
  await faultsOf(
    { properties: { list: { items: { properties: { a: { $filters: { $func: 'spy', $vars } } } } } } },
    data,
    { filters: { spy } },
  );
  expect(spy.mock.calls).toEqual([
    [1, { top: 't', nested: [2], index: 0, self: 1, none: undefined }, { pointer: '/list/0/a', root: data }],
  ]);
  expect(
    await refusalOf({ $filters: { $func: 'spy', $vars: { a: { $ref: 'top' } } } }, { filters: { spy } }),
  ).toContain('"top" in $vars is not a data pointer');
});

it('runs none while a static rule is broken anywhere, or in a branch that cannot match', async () => {
  const spy = vi.fn(() => true);
  const filters = { spy };
  expect(
    await faultsOf(
      { properties: { a: { $filters: 'spy' }, b: { type: 'string' } } },
      { a: 1, b: 1 },
      { filters },
    ),
  ).toEqual(['/b type']);
  expect(await faultsOf({ anyOf: [{ minimum: 5, $filters: 'spy' }, { const: 1 }] }, 1, { filters })).toEqual(
    [],
  );
  expect(
    await faultsOf({ if: { $filters: 'spy' }, then: { minimum: 5 }, else: { minimum: 6 } }, 1, { filters }),
  ).toEqual(['minimum']);
  expect(spy).not.toHaveBeenCalled();
});

it.each([
  [{ not: { $filters: 'even' } }, [1], [2]],
  [{ oneOf: [{ $filters: 'even' }, { minimum: 10 }] }, [2, 11], [1, 12]],
  [
    { if: { $filters: 'even' }, then: { minimum: 10 }, else: { not: { $filters: 'big' } } },
    [10, 1],
    [2, 101],
  ],
])('is right in %j', async (schema, good, bad) => {
  const filters = { even, big: (n) => n > 100 };
  for (const value of [...good, ...bad])
    expect((await faultsOf(schema, value, { filters })).length === 0, String(value)).toBe(
      good.includes(value),
    );
});

const hundred = Array.from({ length: 100 }, (_, i) => i);

it('asks validateMany once for a hundred values, and once more for other arguments', async () => {
  const validateMany = vi.fn(async (values) => values.map((n) => n !== 42));
  const use = (table) => ({ $filters: { $func: 'known', $vars: { table } } });
  const schema = { properties: { a: { items: use('a') }, b: use('a'), c: use('c') } };
  expect(
    await faultsOf(
      schema,
      { a: hundred, b: 1, c: 1 },
      { filters: { known: { validate: () => false, validateMany } } },
    ),
  ).toEqual(['/a/42 known']);
  expect(validateMany.mock.calls.map(([values, args]) => [values.length, args])).toEqual([
    [101, { table: 'a' }],
    [1, { table: 'c' }],
  ]);
});

it("tells validateMany each value's pointer", async () => {
  const validateMany = vi.fn((values) => values.map(() => true));
  const data = { a: ['x', 'y'], b: 'z' };
  const schema = { properties: { a: { items: { $filters: 'known' } }, b: { $filters: 'known' } } };
  await faultsOf(schema, data, { filters: { known: { validate: () => false, validateMany } } });
  const [[values, , { pointers, root }]] = validateMany.mock.calls;
  expect([values, pointers, root]).toEqual([['x', 'y', 'z'], ['/a/0', '/a/1', '/b'], data]);
});

it('otherwise runs ten at a time', async () => {
  let [running, most] = [0, 0];
  const slow = async () => {
    most = Math.max(most, ++running);
    await new Promise(setImmediate);
    return running-- > 0;
  };
  expect([await faultsOf({ items: { $filters: 'slow' } }, hundred, { filters: { slow } }), most]).toEqual([
    [],
    10,
  ]);
});

it.each([
  ['gives no boolean', () => 'yes'],
  ['gives too few answers', { validate: () => true, validateMany: () => [] }],
  ['throws', () => JSON.parse('')],
])('never passes when a filter %s', async (_, broken) => {
  await expect(faultsOf({ not: { $filters: 'broken' } }, 1, { filters: { broken } })).rejects.toThrow(
    'The filter "broken"',
  );
});

it('runs none for a scalar that another branch of an anyOf accepts', async () => {
  const spy = vi.fn(() => false);
  const schema = { items: { anyOf: [{ $filters: 'spy' }, { const: 'new' }] } };
  expect(await faultsOf(schema, ['new', 'old'], { filters: { spy } })).toHaveLength(1);
  expect(spy.mock.calls.map(([value]) => value)).toEqual(['old']);
});
