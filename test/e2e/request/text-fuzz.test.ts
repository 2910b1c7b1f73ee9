import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, echo, part, serve } from '../../support/app.js';

const text = fc.string({ unit: 'grapheme', maxLength: 8 });
const filled = (item) => fc.array(item, { minLength: 1, maxLength: 5 });
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0);
const e = encodeURIComponent;
const list = (type, $style) => ({ type: 'array', items: { type }, $style });

/** Each field with its schema, its values and its documented encoding. */
const FIELDS = {
  s: [{ type: 'string' }, text, (v) => `s=${e(v)}`],
  i: [{ type: 'integer' }, fc.maxSafeInteger(), (v) => `i=${v}`],
  n: [{ type: 'number' }, number, (v) => `n=${e(v)}`],
  b: [{ type: 'boolean' }, fc.boolean(), (v) => `b=${v}`],
  l: [list('string'), filled(text), (v) => v.map((item) => `l=${e(item)}`).join('&')],
  c: [list('string', 'comma'), filled(text).filter((v) => v.join() !== ''), (v) => `c=${v.map(e).join(',')}`],
  w: [list('number', 'space'), filled(number), (v) => `w=${v.map(e).join('%20')}`],
  p: [list('integer', 'pipe'), filled(fc.integer()), (v) => `p=${v.join('%7C')}`],
  o: [
    { type: 'object', properties: { a: { type: 'integer' }, t: list('string') } },
    fc.record({ a: fc.integer(), t: filled(text) }),
    (v) => [`o[a]=${v.a}`, ...v.t.map((item) => `o[t][]=${e(item)}`)].join('&'),
  ],
};
const column = (i, names = Object.keys(FIELDS)) =>
  Object.fromEntries(names.map((name) => [name, FIELDS[name][i]]));
const encode = (value) =>
  Object.entries(value)
    .map(([name, inner]) => FIELDS[name][2](inner))
    .join('&');
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const options = { seed: 20261220, numRuns: 150 };

describe.each(ADAPTERS)('the text decoder on %s', (adapter) => {
  const recursive = {
    ...column(0),
    r: { anyOf: [{ type: 'integer' }, { type: 'array', items: { $ref: '#/$defs/r' } }] },
  };
  const everywhere = {
    $defs: { r: recursive.r },
    properties: Object.fromEntries(
      ['query', 'cookies', 'headers', 'body'].map((name) => [name, { properties: recursive, default: {} }]),
    ),
  };
  const api = serve(adapter, {
    controllers: [
      echo('q', part('query', column(0))),
      echo('f', part('body', column(0)), { consumes: FORM['content-type'] }),
      echo('any', everywhere, { consumes: FORM['content-type'] }),
    ],
  });

  it('decodes a query in the documented style to the value that was encoded', () =>
    fc.assert(
      fc.asyncProperty(fc.record(column(1), { requiredKeys: [] }), async (value) => {
        expect((await api.get(`/q?${encode(value)}`)).body.query).toEqual({ ...value });
      }),
      options,
    ));

  it('does the same for a form', () =>
    fc.assert(
      // A parsed form no longer tells "," from "%2C".
      fc.asyncProperty(
        fc.record(column(1, ['s', 'i', 'n', 'b', 'l', 'w', 'p', 'o']), { requiredKeys: ['b'] }),
        async (value) => {
          expect((await api.post('/f', { body: encode(value), headers: FORM })).body.body).toEqual({
            ...value,
          });
        },
      ),
      options,
    ));

  it('reads a query of declared names as it does beside an undeclared one, which takes the longer way', () => {
    const values = [
      '',
      '7',
      '007',
      '-1.5',
      '1234567890',
      'off',
      'a+b',
      'a%2Cb,c',
      '1%7C2',
      '%C3%A9',
      '%E9',
      '=',
      '{"a":1}',
    ];
    const pair = fc.tuple(fc.constantFrom(...Object.keys(FIELDS)), fc.constantFrom(...values));
    return fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(pair, { minLength: 1, maxLength: 3, selector: ([name]) => name }),
        async (pairs) => {
          const query = pairs.map((parts) => parts.join('=')).join('&');
          const [short, long] = await Promise.all([api.get(`/q?${query}`), api.get(`/q?other=1&${query}`)]);
          expect([short.status, short.body.query, short.body.error?.details]).toEqual([
            long.status,
            long.body.query,
            long.body.error?.details,
          ]);
        },
      ),
      options,
    );
  });

  it('answers no input with a 500', () => {
    const pieces = [
      ...Object.keys(recursive),
      ...'=&[],|+;%"{}'.split(''),
      '=',
      '&',
      '[]',
      '[0]',
      '[a]',
      '[t]',
      '%2C',
      '%E9',
      '%00',
      '1',
      '-0',
      '1e999',
      'null',
      '__proto__',
      '[__proto__]',
      'constructor',
      '[length]',
      '{"a":1}',
      '[1]',
    ];
    const junk = fc
      .array(fc.constantFrom(...pieces), { maxLength: 14, size: 'max' })
      .map((all) => all.join(''));
    return fc.assert(
      fc.asyncProperty(junk, junk, async (a, b) => {
        const { status } = await api.post(`/any?${a}`, {
          body: b,
          headers: { ...FORM, cookie: b, r: a, o: b, c: a },
        });
        expect([200, 400, 422]).toContain(status);
      }),
      { ...options, numRuns: 400 },
    );
  });
});
