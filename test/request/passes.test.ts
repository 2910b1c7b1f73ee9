import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PayloadCheck } from '../../lib/request/payload-check.js';
import { toRequestSchema } from '../../lib/request/request-schema.js';
import { exceedsDepth } from '../../lib/validation/depth.js';
import { SchemaCompiler } from '../../lib/validation/schema-compiler.js';
import { randomModel, randomObject } from '../support/random-models.js';

async function checkOf(schema, validation = {}) {
  const compiler = new SchemaCompiler({ validation });
  const { root } = toRequestSchema(await compiler.load(schema), 'body');
  const check = new PayloadCheck(root, ['body'], compiler);
  return (body) => {
    const payload = { headers: {}, cookies: {}, query: {}, params: {}, body };
    return { report: check.run(payload, { method: 'POST' }), body: payload.body };
  };
}

const FLAGS = ['readOnly'];
const nested = (levels) => (levels === 0 ? 1 : [nested(levels - 1)]);
const item = { type: 'object', properties: { sku: { type: 'string' }, count: { type: 'integer' } } };

describe('the passes over a valid list', () => {
  /** How often the keys of the last item are listed, and how often one of its values is read. */
  async function workOn(items) {
    const work = { listings: 0, reads: 0 };
    const watched = new Proxy(
      { sku: 'b', count: 2 },
      {
        ownKeys: (target) => (work.listings++, Reflect.ownKeys(target)),
        get: (target, key) => ((work.reads += Number(key === 'sku')), target[key]),
      },
    );
    const body = [{ sku: 'a', count: 1 }, watched];
    const result = (await checkOf({ type: 'array', items }))(body);
    expect(result.report).toBeUndefined();
    expect(result.body === body).toBe(true);
    return work;
  }

  it('are the checks alone for a closed schema', async () => {
    // Ajv reads a property once to see that it is there, and once for its value.
    expect(await workOn({ ...item, additionalProperties: false })).toEqual({ listings: 1, reads: 2 });
  });

  it('are the checks and one more for an open schema, with no second check', async () => {
    expect(await workOn(item)).toEqual({ listings: 1, reads: 3 });
  });
});

describe('the depth limit', () => {
  it.each([
    ['a property that is dropped', item, { extra: nested(8) }],
    ['a free-form value', { properties: { any: {} } }, { any: nested(8) }],
    ['a map', { additionalProperties: true }, { any: nested(8) }],
    ['a value of the wrong type', item, { sku: nested(8) }],
    ['a closed object', { ...item, additionalProperties: false }, { extra: nested(8) }],
    [
      'a closed object with an untyped property',
      { properties: { a: {} }, additionalProperties: false },
      { a: nested(8) },
    ],
    ['a readOnly value', { properties: { id: { readOnly: true } } }, { id: nested(8) }],
    ['an item after its like', { items: item }, [{ sku: 'a' }, { sku: 'b' }, { sku: 'c', more: nested(8) }]],
    ['unique items', { uniqueItems: true }, JSON.parse(`[1,${'['.repeat(1e5)}${']'.repeat(1e5)}]`)],
  ])('holds in %s', async (_, schema, body) => {
    for (const undeclared of ['drop', 'keep']) {
      const run = await checkOf(schema, { maxDepth: 8, undeclared });
      expect(() => run(body)).toThrow('The body is nested');
    }
  });

  it('refuses just the bodies that are too deep, whatever the schema', async () => {
    const seen = new Set();
    for (const [i, schema] of fc.sample(randomModel(FLAGS), { seed: 19, numRuns: 60 }).entries()) {
      const maxDepth = 3 + (i % 4);
      const run = await checkOf(schema, { maxDepth });
      const values = fc.sample(randomObject, { seed: i, numRuns: 12 });
      for (const [j, value] of values.entries()) {
        const body = { ...value, [['a', 'b', 'other'][j % 3]]: nested(maxDepth - (j % 2)) };
        let isRefused = false;
        try {
          run(body);
        } catch (cause) {
          isRefused = cause.message.startsWith('The body is nested');
        }
        expect(isRefused, JSON.stringify({ schema, body })).toBe(exceedsDepth(body, maxDepth));
        seen.add(isRefused);
      }
    }
    expect(seen.size).toBe(2);
  });
});
