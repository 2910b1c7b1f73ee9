import { describe, expect, it } from 'vitest';
import { ADAPTERS, echo, part, start } from '../../support/app.js';

const object = (properties, rest) => ({ type: 'object', properties, ...rest });

describe.each(ADAPTERS)('what reaches the handler on %s', (adapter) => {
  async function shaper(schema, { kit, options } = {}) {
    const api = await start(adapter, { kit, controllers: [echo('s', schema, { part: 'body', ...options })] });
    return async (json, verb = 'post') => {
      const { status, body, faults } = await api[verb]('/s', { json });
      return status === 200 ? body.body : faults;
    };
  }

  it('drops undeclared properties at any depth', async () => {
    const shape = await shaper(
      object({ a: {}, list: { items: object({ b: {} }) }, tuple: { prefixItems: [object({ c: {} })] } }),
    );
    expect(
      await shape({
        a: 1,
        isAdmin: true,
        list: [{ b: 1, x: 1 }, { b: 2 }],
        tuple: [{ c: 1, x: 1 }, { x: 1 }],
      }),
    ).toEqual({ a: 1, list: [{ b: 1 }, { b: 2 }], tuple: [{ c: 1 }, { x: 1 }] });
  });

  it('keeps them where the schema speaks of extras or names nothing, and under "keep"', async () => {
    const kept = { a: 1, x: { y: 1 } };
    const shape = await shaper(
      object({
        free: { type: 'object' },
        p: object({ a: {} }, { patternProperties: { '^z': {} } }),
        u: object({ a: {} }, { unevaluatedProperties: true }),
        m: { additionalProperties: object({ a: {} }) },
      }),
    );
    expect(await shape({ free: kept, p: kept, u: kept, m: { k: kept } })).toEqual({
      free: kept,
      p: kept,
      u: kept,
      m: { k: { a: 1 } },
    });
    expect(
      await (
        await shaper(object({ a: {} }), { kit: { validation: { undeclared: 'keep' } } })
      )(kept),
    ).toEqual(kept);
  });

  it('loses no declared property under allOf, unions and conditions', async () => {
    const shape = await shaper({
      allOf: [object({ a: {}, nested: object({ x: {} }) }), object({ b: {}, nested: object({ y: {} }) })],
      oneOf: [object({ kind: { const: 'cat' }, lives: {} }), object({ kind: { const: 'dog' }, bark: {} })],
      anyOf: [object({ c: {} }), object({ d: {} })],
      if: object({ country: { const: 'US' } }),
      then: object({ state: {} }),
      dependentSchemas: { a: object({ e: {} }) },
    });
    const declared = {
      a: 1,
      b: 1,
      c: 1,
      d: 1,
      e: 1,
      kind: 'cat',
      lives: 9,
      country: 'DE',
      nested: { x: 1, y: 1 },
    };
    expect(await shape({ ...declared, bark: 'unchecked', state: 'unchecked' })).toEqual(declared);
  });

  it('lets a condition look into an open object without closing it', async () => {
    const shape = await shaper(
      object(
        { meta: { type: 'object' } },
        {
          if: object({ meta: object({ a: { const: 1 }, d: { default: 1 } }) }),
          then: { required: ['meta'] },
        },
      ),
    );
    expect(await shape({ meta: { a: 1, b: 2 } })).toEqual({ meta: { a: 1, b: 2 } });
  });

  it('fills defaults behind $ref and in the branch that matched, but never into a PATCH', async () => {
    const shape = await shaper({
      $defs: { size: { default: 'M' } },
      properties: {
        size: { $ref: '#/$defs/size' },
        note: { default: 'n' },
        options: object({ gift: { default: false } }, { default: {} }),
        lines: { items: object({ n: { default: 1 } }) },
      },
      oneOf: [
        object({ kind: { const: 'cat' }, lives: { default: 9 } }),
        object({ kind: { const: 'dog' }, bark: { default: true } }),
      ],
    });
    const sent = { kind: 'dog', note: null, lines: [{}] };
    expect(await shape(sent)).toEqual({
      kind: 'dog',
      note: null,
      lines: [{ n: 1 }],
      size: 'M',
      options: { gift: false },
      bark: true,
    });
    expect(await shape(sent, 'patch')).toEqual(sent);
  });

  it('fills the query of a PATCH, and ends a recursive default', async () => {
    const api = await start(adapter, { controllers: [echo('q', part('query', { page: { default: 1 } }))] });
    expect((await api.patch('/q')).body.query).toEqual({ page: 1 });
    expect(await (await shaper(object({ next: { $ref: '#', default: {} } })))({})).toEqual({ next: {} });
  });

  it('neither demands nor passes a readOnly property, whatever is sent for it', async () => {
    const schema = {
      $defs: { id: { type: 'integer', readOnly: true } },
      allOf: [
        object({ id: { $ref: '#/$defs/id' }, name: {} }, { additionalProperties: false }),
        { required: ['id', 'name'] },
      ],
    };
    const shape = await shaper(schema, { kit: { validation: { undeclared: 'keep' } } });
    expect(await shape({ name: 'a' })).toEqual({ name: 'a' });
    expect(await shape({ name: 'a', id: 'wrong' })).toEqual({ name: 'a' });
    expect(await shape({ id: 1 })).toEqual(['/body/name required']);
  });

  it('applies the groups that are asked for', async () => {
    const schema = object(
      { name: {} },
      { $groups: { create: { required: ['name'] }, admin: object({ role: { enum: ['boss'] } }) } },
    );
    expect(await (await shaper(schema))({ role: 'x' })).toEqual({});
    expect(
      await (
        await shaper(schema, { options: { validationGroups: ['create', 'admin'] } })
      )({ role: 'x' }),
    ).toEqual(['/body/role enum', '/body/name required']);
  });

  it('shapes by the branch that a filter chose', async () => {
    const schema = {
      properties: { code: {} },
      if: object({ code: { $filters: 'vip' } }),
      then: object({ perk: { default: 1 } }),
    };
    const shape = await shaper(schema, { kit: { filters: { vip: async (code) => code === 'v' } } });
    expect([await shape({ code: 'v' }), await shape({ code: 'x', perk: 5 })]).toEqual([
      { code: 'v', perk: 1 },
      { code: 'x' },
    ]);
  });
});
