import { Body, Controller, Post } from '@nestjs/common';
import { MapResponse } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, echo, part, start } from '../../support/app.js';
import { object, outcomeOf } from '../../support/shaping.js';

const schemas = {
  'secret.json': { type: 'string', writeOnly: true },
  'id.json': { type: 'integer', readOnly: true },
};
const [secret, id] = [{ $ref: 'secret.json' }, { $ref: 'id.json' }];
const nullable = (schema) => ({ ...schema, nullable: true });
const tagged = (kind, properties, required = []) =>
  object({ kind: { const: kind }, ...properties }, { required: ['kind', ...required] });
const isAdmin = object({ role: { const: 'admin' } }, { required: ['role'] });
const approval = object(
  { role: { readOnly: true }, approver: {} },
  { if: isAdmin, else: { required: ['approver'] } },
);

describe.each(ADAPTERS)('on %s', (adapter) => {
  it.each([
    [
      'behind a nullable $ref',
      object({ owner: nullable(id) }, { required: ['owner'] }),
      [
        [{ owner: 7 }, {}],
        [{ owner: null }, {}],
        [{ owner: 'x' }, {}],
        [{}, {}],
      ],
    ],
    [
      'in one branch of a value',
      object({ n: { anyOf: [id, { type: 'string' }] } }),
      [
        [{ n: 7 }, {}],
        [{ n: 'x' }, { n: 'x' }],
      ],
    ],
    [
      'unless it is lifted beside the $ref',
      object({ n: { ...nullable(id), readOnly: false } }),
      [[{ n: 7 }, { n: 7 }]],
    ],
    [
      'before a condition reads it',
      approval,
      [
        [{ role: 'admin' }, ['/body/approver required']],
        [{ role: 'admin', approver: 1 }, { approver: 1 }],
      ],
    ],
    [
      'before a condition of a nullable object reads it',
      object({ o: nullable({ allOf: [approval] }) }),
      [[{ o: { role: 'admin' } }, ['/body/o/approver required']]],
    ],
    [
      "before a parent's condition reads it",
      object(
        { user: object({ role: { readOnly: true } }) },
        { if: object({ user: isAdmin }), else: { required: ['approver'] } },
      ),
      [[{ user: { role: 'admin' } }, ['/body/approver required']]],
    ],
    [
      'before it is counted',
      object({ id, a: {} }, { minProperties: 1, maxProperties: 1 }),
      [
        [{ id: 1 }, ['/body minProperties']],
        [{ id: 1, a: 1 }, { a: 1 }],
      ],
    ],
    ['before "not" reads it', object({ id }, { not: { required: ['id'] } }), [[{ id: 1 }, {}]]],
    [
      'where a oneOf requires it',
      object({ id, name: {} }, { oneOf: [{ required: ['id'] }, { required: ['name'] }] }),
      [
        [{ name: 'a' }, { name: 'a' }],
        [{ id: 1, name: 'a' }, { name: 'a' }],
      ],
    ],
    [
      'where every branch requires one',
      object({ id, at: id, name: {} }, { oneOf: [{ required: ['id'] }, { required: ['name', 'at'] }] }),
      [[{ name: 'a' }, { name: 'a' }]],
    ],
    [
      'but a real tie stays one',
      object({ id }, { oneOf: [{ required: ['id'] }, { required: ['a'] }, { required: ['b'] }] }),
      [[{ a: 1, b: 1 }, [expect.stringMatching(/^\/body/)]]],
    ],
    [
      'in the branch that the tag picks',
      { required: ['id'], oneOf: [tagged('a', { id }), tagged('b', { id: { type: 'integer' } })] },
      [
        [{ kind: 'a', id: 1 }, { kind: 'a' }],
        [{ kind: 'a' }, { kind: 'a' }],
        [
          { kind: 'b', id: 1 },
          { kind: 'b', id: 1 },
        ],
        [{ kind: 'b' }, ['/body/id required']],
        [{ kind: 'b', id: 'x' }, ['/body/id type']],
      ],
    ],
    [
      'but not for a branch that fails',
      {
        anyOf: [
          object({ id }, { required: ['a'] }),
          object({ id: { type: 'integer' } }, { required: ['b'] }),
        ],
      },
      [
        [{ b: 1, id: 'x' }, ['/body/id type']],
        [
          { b: 1, id: 2 },
          { b: 1, id: 2 },
        ],
      ],
    ],
    [
      'where another parent requires it',
      { allOf: [object({ o: { required: ['id'] } }), object({ o: nullable({ allOf: [object({ id })] }) })] },
      [
        [{ o: { id: 1 } }, { o: {} }],
        [{ o: {} }, { o: {} }],
      ],
    ],
    [
      "under a parent's condition",
      object(
        { o: { required: ['id'] } },
        { if: { required: ['auto'] }, then: object({ o: object({ id }) }) },
      ),
      [
        [
          { auto: 1, o: { id: 1 } },
          { auto: 1, o: {} },
        ],
        [{ o: {} }, ['/body/o/id required']],
      ],
    ],
    [
      'where a dependency requires it',
      object({ id, a: {} }, { dependentRequired: { a: ['id'] } }),
      [[{ a: 1, id: 1 }, { a: 1 }]],
    ],
    [
      'by pattern and as an extra',
      {
        patternProperties: { '^_': id },
        additionalProperties: { additionalProperties: id },
        required: ['_v'],
      },
      [[{ _v: 1, m: { k: 2 } }, { m: {} }]],
    ],
    [
      'as an unevaluated property',
      object({ a: {} }, { unevaluatedProperties: id }),
      [[{ a: 1, b: 2 }, { a: 1 }]],
    ],
    [
      'in a list',
      object({ ids: { items: id }, mixed: { contains: id, minContains: 0 } }),
      [
        [
          { ids: [1], mixed: ['a', 1, 'b'] },
          { ids: [], mixed: ['a', 'b'] },
        ],
      ],
    ],
    [
      'in a tuple, unless others would move up',
      object({ last: { prefixItems: [{}, id] }, first: { prefixItems: [id, {}] } }),
      [
        [{ last: [1, 2] }, { last: [1] }],
        [{ first: [1, 2] }, ['/body/first/0 readOnly']],
      ],
    ],
    [
      'inside a default',
      object({ o: object({ id, a: {} }, { default: { id: 1, a: 2 } }), n: { ...id, default: 1 } }),
      [[{}, { o: { a: 2 } }]],
    ],
  ])('a readOnly value is taken out %s', async (_, schema, exchanges) => {
    const outcome = await outcomeOf(adapter, schema, { schemas });
    for (const [sent, expected] of exchanges)
      expect(await outcome(sent), JSON.stringify(sent)).toEqual(expected);
  });

  it('takes a readOnly value out of the branch that a filter picks, and hides it from filters', async () => {
    const seen = [];
    const vip = async (code, { sentId }) => seen.push(sentId) && code === 'v';
    const $filters = { $func: 'vip', $vars: { sentId: { $ref: '/body/id' } } };
    const schema = object(
      { id, code: {}, perk: {} },
      { if: object({ code: { $filters } }), then: object({ perk: id }) },
    );
    const outcome = await outcomeOf(adapter, schema, { schemas, filters: { vip } });
    expect(await outcome({ id: 1, code: 'v', perk: 1 })).toEqual({ code: 'v' });
    expect(await outcome({ id: 1, code: 'x', perk: 1 })).toEqual({ code: 'x', perk: 1 });
    expect(seen).toEqual([undefined, undefined]);
  });

  it('checks and passes a route parameter whose schema is readOnly', async () => {
    const api = await start(adapter, {
      kit: { schemas },
      controllers: [echo(':id', part('params', { id }))],
    });
    expect((await api.get('/7')).body.params).toEqual({ id: 7 });
    expect((await api.get('/x')).faults).toEqual(['/params/id type']);
  });

  it.each([
    [
      'behind a nullable $ref',
      object({ pin: nullable(secret) }, { required: ['pin'] }),
      [{ pin: 'x' }],
      [{}],
    ],
    ['beside null', object({ pin: { anyOf: [secret, { type: 'null' }] } }), [{ pin: 'x' }], [{}]],
    [
      'in one branch of a value',
      object({ pin: { anyOf: [secret, { type: 'integer' }] } }),
      [{ pin: 'x' }],
      [{ pin: 1 }],
    ],
    [
      'beside a looser branch',
      { anyOf: [object({ pin: secret }), object({ name: {} })] },
      [{ pin: 'x' }, { pin: 5 }],
      [{ name: 'a' }],
    ],
    [
      'where its own branch fails',
      { anyOf: [object({ user: object({ pin: secret }) }, { required: ['a'] }), object({ user: {} })] },
      [{ user: { pin: 'x' } }],
      [{ user: {} }],
    ],
    [
      'in the branch that the tag picks',
      { oneOf: [tagged('a', { pin: secret }), tagged('b', { pin: { type: 'string' } })] },
      [{ kind: 'a', pin: 'x' }],
      [{ kind: 'b', pin: 'x' }],
    ],
    ['in a condition', { if: object({ pin: secret }), then: {} }, [{ pin: 'x' }], [{}]],
    [
      'in a list or a map',
      object({ pins: { items: secret }, byUser: { additionalProperties: secret } }),
      [{ pins: ['x'] }, { byUser: { a: 'x' } }],
      [{ pins: [], byUser: {} }],
    ],
    ['as the whole response', { writeOnly: true }, [{ a: 1 }], []],
    [
      'where a oneOf requires it',
      object({ pin: secret }, { oneOf: [{ required: ['pin'] }, { required: ['name'] }] }),
      [{ pin: 'x' }],
      [{ name: 'a' }],
    ],
  ])('a writeOnly value is refused %s', async (_, schema, refused, sent) => {
    @Controller()
    class Returning {
      @Post()
      @MapResponse(schema)
      answer(@Body() body) {
        return body;
      }
    }
    const api = await start(adapter, { kit: { schemas }, controllers: [Returning] });
    for (const json of refused)
      expect((await api.post('/', { json })).status, JSON.stringify(json)).toBe(500);
    for (const json of sent) expect(await api.post('/', { json })).toMatchObject({ status: 201, body: json });
  });
});
