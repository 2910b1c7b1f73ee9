import { describe, expect, it } from 'vitest';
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
