import { ApiKitSwagger } from 'nestjs-api-kit';
import { expect, it } from 'vitest';
import { NEST_MAJOR, postEcho, start } from '../../support/app.js';
import { object, outcomeOf } from '../../support/shaping.js';

// Work is counted, not timed: a format is called whenever a value is checked.
async function checksFor(schema, sent) {
  let count = 0;
  const got = await (await outcomeOf('fastify', schema, { formats: { counted: () => ++count > 0 } }))(sent);
  return { count, got };
}

const mark = { format: 'counted' };

it.each(['oneOf', 'anyOf'])('checks one branch of a tagged %s, however many it has', async (keyword) => {
  const branch = (_, i) =>
    object({ mark, id: { readOnly: true }, kind: { const: i } }, { required: ['kind'] });
  const of = (length) =>
    checksFor({ [keyword]: Array.from({ length }, branch) }, { mark: 'm', kind: 9, id: 1, z: 1 });
  const [narrow, wide] = [await of(10), await of(500)];
  expect(narrow.got).toEqual({ mark: 'm', kind: 9 });
  expect(wide).toEqual(narrow);
});

it('checks a request once where nothing is dropped or filled', async () => {
  const schema = object({ mark, id: { readOnly: true }, n: { default: 1 } }, { minProperties: 1 });
  expect((await checksFor(schema, { mark: 'm', n: 2 })).count).toBe(1);
});

it('takes twice the work for twice the depth of a recursive union with readOnly values and defaults', async () => {
  const branch = (op) =>
    object({ mark, id: { readOnly: true }, n: { default: 1 }, of: { $ref: '#' }, op: { pattern: op } });
  const schema = { oneOf: [...'abc'].map(branch) };
  const nest = (length) =>
    Array.from({ length }).reduce((of) => ({ mark: 'm', id: 1, op: 'c', of }), { op: 'c' });
  const [shallow, deep] = [await checksFor(schema, nest(25)), await checksFor(schema, nest(50))];
  expect(JSON.stringify(deep.got).match(/"(id|n)"/g)).toEqual(Array(51).fill('"n"'));
  expect(deep.count).toBeLessThanOrEqual(shallow.count * 2.1);
});

it.runIf(NEST_MAJOR === 12)(
  'boots and documents 5000 models that refer to each other',
  { timeout: 180_000 },
  async () => {
    const count = 5000;
    const model = (_, i) => [
      `m${i}.json`,
      object(
        { id: { readOnly: true }, n: { default: 1 }, next: { $ref: `m${(i + 1) % count}.json` } },
        { required: ['id'], $groups: { named: { required: ['name'] } } },
      ),
    ];
    const Route = postEcho('m', 'm0.json', { part: 'body', validationGroups: ['named'] });
    const api = await start('fastify', {
      kit: { schemas: Object.fromEntries(Array.from({ length: count }, model)) },
      controllers: [Route],
    });
    expect(
      (await api.post('/m', { json: { id: 1, name: 'a', next: { id: 2, name: 'b' } } })).body.body,
    ).toEqual({
      name: 'a',
      n: 1,
      next: { name: 'b', n: 1 },
    });
    expect(Object.keys(ApiKitSwagger.createDocument(api.app).components.schemas).length).toBeGreaterThan(
      count,
    );
  },
);
