import { Controller, Post } from '@nestjs/common';
import { Expose, Transform, Type } from 'class-transformer';
import { FromBody, FromCookie, FromHeader, FromParam, FromQuery, MapRequest } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, start } from '../../support/app.js';

const openBody = { properties: { body: { type: 'object' } } };

class Typed {
  @Type(() => Date) at;
  @Type(() => Number) n;
  @Type(() => Boolean) flag;
  @Type(() => String) text;
  @Type(() => Buffer) bytes;
  @Type(() => Typed) inner;
}
class Transformed extends Typed {
  @Transform(({ value }) => value) note;
  @Expose({ name: 'due_at' }) @Type(() => Date) due;
  @Type(() => Date) byName: Map<string, Date>;
  @Type(() => Date) set: Set<Date>;
}

describe.each(ADAPTERS)('the values of a DTO on %s', (adapter) => {
  /** Gives a function that posts, and adds to the response the DTO that the handler got, if it ran. */
  async function poster(dto, { schema = openBody, options, route = '', kit } = {}) {
    let received;
    @Controller()
    class Receiver {
      @Post(route) handle(@MapRequest(schema, { dto, ...options }) argument: any) {
        received = argument;
      }
    }
    const api = await start(adapter, { controllers: [Receiver], kit });
    return async (json, path = '/', headers = {}) => {
      received = undefined;
      return { ...(await api.post(path, { json, headers })), dto: received };
    };
  }

  describe.each([Typed, Transformed])('of the class $name', (type) => {
    it('are what the client meant', async () => {
      const post = await poster(type, {
        schema: {
          properties: { body: { properties: { at: { format: 'date-time' } }, additionalProperties: true } },
        },
      });
      for (const [name, sent, meant] of [
        ['at', '2016-12-31T23:59:60Z', new Date('2017-01-01T00:00:00Z')],
        ['at', '2016-12-31t15:59:60.25-08:00', new Date('2017-01-01T00:00:00.250Z')],
        ['at', '2030-01-01t10:00:00.0000000009z', new Date('2030-01-01T10:00:00Z')],
        ['at', 1000, new Date(1000)],
        ['at', null, null],
        ['n', '-1.5e2', -150],
        ['n', '9007199254740991', 9007199254740991],
        ['n', '6.02e23', 6.02e23],
        ['flag', 'false', false],
        ['flag', '0', false],
        ['flag', 'Yes', true],
        ['text', 7, '7'],
        ['bytes', 'hi', Buffer.from('hi')],
        ['bytes', { type: 'Buffer', data: [1] }, Buffer.from([1])],
      ]) {
        const { dto } = await post({ [name]: sent, inner: [{ [name]: [sent] }] });
        expect([dto[name], dto.inner[0][name]], String(sent)).toEqual([meant, [meant]]);
      }
    });

    it('are refused, each at its place, where the type cannot hold them', async () => {
      const post = await poster(type);
      const dateTime = 'must be a date and time such as 2030-12-31T23:59:00Z';
      for (const [name, sent, keyword, message] of [
        ['at', 'soon', 'format', dateTime],
        ['at', 'room 7', 'format', dateTime],
        ['at', '2030-02-30T10:00:00Z', 'format', dateTime],
        ['at', '2030-02-30', 'format', 'must be a date such as 2030-12-31'],
        ['at', 9e15, 'format', dateTime],
        ['at', true, 'format', dateTime],
        ['at', { toString: 1, valueOf: 1 }, 'format', dateTime],
        ['n', 'abc', 'type', 'must be a number'],
        ['n', ' ', 'type', 'must be a number'],
        ['n', '1e999', 'type', 'must be a number'],
        ['n', { toString: 1, valueOf: 1 }, 'type', 'must be a number'],
        ['n', '9007199254740993', 'maximum', 'must be at most 9007199254740991'],
        ['n', '-9007199254740993', 'minimum', 'must be at least -9007199254740991'],
        ['flag', 'maybe', 'type', 'must be a boolean'],
        ['text', { toString: 1 }, 'type', 'must be a string'],
        ['bytes', { length: 5 }, 'type', 'must be a string'],
      ]) {
        const { status, violations, dto } = await post({
          [name]: sent,
          inner: [{}, { [name]: [null, sent] }],
        });
        const said = { in: 'body', keyword, message };
        expect([status, dto, violations], JSON.stringify(sent)).toEqual([
          422,
          undefined,
          [
            { ...said, field: name, pointer: `/body/${name}` },
            { ...said, field: `inner[1].${name}[1]`, pointer: `/body/inner/1/${name}/1` },
          ],
        ]);
      }
    });

    it('keep every key of a free-form object', async () => {
      const free = { constructor: 'a', valueOf: 1, toString: null, list: [{ hasOwnProperty: 1, then: 2 }] };
      const { dto } = await (await poster(type))({ free, note: free, inner: { free } });
      for (const kept of [dto.free, dto.note, dto.inner.free])
        expect(JSON.stringify(kept)).toBe(JSON.stringify(free));
    });
  });

  it('are refused under the name that was sent, and inside a Map or a Set', async () => {
    const { faults } = await (await poster(Transformed))({ due_at: 'x', byName: { 'a/b': 'x' }, set: ['x'] });
    expect(faults).toEqual(['/body/due_at format', '/body/byName/a~1b format', '/body/set/0 format']);
  });

  it('are refused in the part that they came from', async () => {
    class Parts {
      @Type(() => Number) id;
      @FromParam('day') @Type(() => Date) a;
      @FromQuery('from') @Expose({ name: 'other' }) @Type(() => Date) b;
      @FromHeader('X-At') @Type(() => Date) c;
      @FromCookie('seen') @Type(() => Date) d;
      @FromBody('when') @Type(() => Date) e;
    }
    const named = (name) => ({ properties: { [name]: {} } });
    const properties = {
      query: named('from'),
      headers: named('X-At'),
      cookies: named('seen'),
      body: named('when'),
    };
    const post = await poster(Parts, {
      schema: { properties },
      route: ':id/:day',
      kit: { validation: { includeValues: true } },
    });
    const { violations } = await post({ when: 'x' }, '/x/x?from=x', { 'x-at': 'x', cookie: 'seen=x' });
    expect(Object.fromEntries(violations.map(({ pointer, value }) => [pointer, value]))).toStrictEqual({
      '/params/id': 'x',
      '/params/day': 'x',
      '/query/from': 'x',
      '/headers/x-at': undefined,
      '/cookies/seen': undefined,
      '/body/when': 'x',
    });
    const fromQuery = await poster(Typed, { schema: { properties: { query: named('n') } } });
    expect((await fromQuery(undefined, '/?n=x')).faults).toEqual(['/query/n type']);
  });

  it('are refused at their index in a list body', async () => {
    class Batch {
      @FromBody() @Type(() => Typed) rows;
    }
    const list = { type: 'array' };
    for (const post of [
      await poster(Batch, { schema: { properties: { body: list } } }),
      await poster(Typed, { schema: list, options: { part: 'body' } }),
    ])
      expect((await post([{ n: 1 }, { n: 'x' }])).faults).toEqual(['/body/1/n type']);
  });

  it('are refused with the status, the language and the limit of any violation', async () => {
    const post = await poster(Typed, {
      kit: { validation: { status: 400, locale: 'auto', maxViolations: 2 } },
    });
    const { status, headers, error, faults } = await post({ n: [...'abcd'] }, '/', {
      'accept-language': 'de',
    });
    expect([status, headers['content-language'], error.details.truncated, faults]).toEqual([
      400,
      'de',
      true,
      ['/body/n/0 type', '/body/n/1 type'],
    ]);
  });

  it('are refused where a @Transform passes a wrong one on, makes one or trips over one', async () => {
    class Careless {
      @Type(() => Date) @Transform(({ value }) => value) same;
      @Type(() => Date) @Transform(({ value }) => ({ time: value.getTime() })) wrapped;
      @Type(() => Date) @Transform(({ value }) => String(value)) text;
      @Type(() => Date) @Transform(({ value }) => value.toISOString()) trips;
      @Transform(({ value }) => new Date(value.replace('02-30', '13-01'))) made;
    }
    const post = await poster(Careless);
    for (const name of ['same', 'wrapped', 'text', 'trips', 'made'])
      expect((await post({ [name]: '2030-02-30' })).faults).toEqual([`/body/${name} format`]);
    expect((await post({ made: 7 })).status).toBe(500);
  });

  it('pass where a @Transform makes good what its @Type could not read', async () => {
    class Careful {
      @Type(() => Number) @Transform(({ value }) => value || 1) page;
      @Type(() => Boolean) @Transform(({ obj }) => obj.agreed === 'ja') agreed;
    }
    expect((await (await poster(Careful))({ page: 'x', agreed: 'ja' })).dto).toEqual({
      page: 1,
      agreed: true,
    });
  });
});
