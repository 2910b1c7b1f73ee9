import { describe, expect, it } from 'vitest';
import {
  alarmsOf,
  carrying,
  changesOf,
  documentOf,
  integer,
  json,
  linesOf,
  object,
  ref,
  string,
} from './documents.js';

const request = (schema, schemas?, openapi?) => carrying('request', schema, schemas, openapi);
const response = (schema, schemas?, openapi?) => carrying('response', schema, schemas, openapi);
const text = (more) => ({ ...string, ...more });
const number = (more?) => ({ type: 'number', ...more });
const list = (items, more?) => ({ type: 'array', items, ...more });
const closed = { additionalProperties: false };
const tagged = (kind, properties = {}) => object({ kind: { const: kind }, ...properties }, ['kind']);
const when = (then, more?) =>
  object({ a: { enum: [1, 2] }, b: string }, ['a'], {
    if: { properties: { a: { const: 1 } } },
    then,
    ...more,
  });

describe('a rule that is tightened', () => {
  const cases = [
    [text({ maxLength: 200 }), text({ maxLength: 120 }), ': maxLength went from 200 to 120'],
    [text({ maxLength: 200_000 }), text({ maxLength: 100_000 }), ': maxLength went from 200000 to 100000'],
    [string, text({ minLength: 1 }), ': minLength 1 is new'],
    [string, text({ format: 'email' }), ': format "email" is new'],
    [string, text({ pattern: '^[^/]*$' }), ': pattern "^[^/]*$" is new'],
    [string, text({ enum: ['a'] }), ': enum ["a"] is new'],
    [number({ maximum: 5 }), number({ exclusiveMaximum: 5 }), ': maximum 5 became exclusiveMaximum 5'],
    [number({ minimum: 0.001 }), number({ minimum: 0.002 }), ': minimum went from 0.001 to 0.002'],
    [number({ multipleOf: 0.01 }), number({ multipleOf: 0.1 }), ': multipleOf went from 0.01 to 0.1'],
    [number(), integer, ': type went from number to integer'],
    [
      { ...integer, format: 'int64' },
      { ...integer, format: 'int32' },
      ': format went from "int64" to "int32"',
    ],
    [{ type: ['string', 'null'] }, string, ': type went from string or null to string'],
    [{}, string, ': type went from any to string'],
    [list(string), list(string, { maxItems: 5000 }), ': maxItems 5000 is new'],
    [list(string), list(string, { minItems: 1 }), ': minItems 1 is new'],
    [list(string), list(string, { uniqueItems: true }), ': uniqueItems true is new'],
    [list(string), list(text({ maxLength: 3 })), '[]: maxLength 3 is new'],
    [
      list(string),
      list(string, { prefixItems: [string, text({ maxLength: 3 })] }),
      '[1]: maxLength 3 is new',
    ],
    [list(string), list(string, { contains: { const: 'a' } }), ': what "contains" demands differs'],
    [
      list(string, { contains: { const: 'a' } }),
      list(string, { contains: { const: 'a' }, maxContains: 2 }),
      ': what "contains" demands differs',
    ],
    [object({ a: string }), object({ a: string }, ['a']), '.a: '],
    [object({ a: string }), object({ a: string }, undefined, closed), '.*: '],
    [object({ a: string }), { allOf: [object({ a: string })], unevaluatedProperties: false }, '.*: '],
    [
      object({ a: string }),
      object({ a: string }, undefined, { maxProperties: 1 }),
      ': maxProperties 1 is new',
    ],
    [
      object({}, undefined, { additionalProperties: number() }),
      object({}, undefined, { additionalProperties: integer }),
      '.*: type',
    ],
    [
      object({}, undefined, { patternProperties: { '^x-': number() } }),
      object({}, undefined, { patternProperties: { '^x-': integer } }),
      '[/^x-/]: type',
    ],
    [
      { type: 'object' },
      { type: 'object', propertyNames: { maxLength: 3 } },
      ' (property names): maxLength 3 is new',
    ],
    [
      object({ a: string, b: string }),
      object({ a: string, b: string }, undefined, { dependentRequired: { a: ['b'] } }),
      ': dependentRequired',
    ],
    [
      object({ a: string, b: string }),
      object({ a: string, b: string }, undefined, { dependentSchemas: { a: { required: ['b'] } } }),
      '.b: ',
    ],
    [
      when({ properties: { b: { maxLength: 9 } } }),
      when({ properties: { b: { maxLength: 5 } } }),
      '.b: maxLength went from 9 to 5',
    ],
    [when({}), when({}, { else: { required: ['b'] } }), '.b: '],
    [text({ not: { const: 'a' } }), text({ not: { enum: ['a', 'b'] } }), ': what "not" refuses differs'],
    [
      { oneOf: [integer, text({ maxLength: 9 })] },
      { oneOf: [text({ maxLength: 5 }), integer] },
      ': maxLength went from 9 to 5',
    ],
    [
      { oneOf: [tagged('a'), tagged('b', { n: number() })] },
      { oneOf: [tagged('a'), tagged('b', { n: integer })] },
      '.n: type',
    ],
    [
      { oneOf: [tagged('a'), tagged('b'), tagged('c')] },
      { oneOf: [tagged('a'), tagged('c')] },
      ': the branch with kind "b" is',
    ],
    [
      { anyOf: [object({ a: string }, ['a']), object({ b: string }, ['b'])] },
      { anyOf: [object({ a: string }, ['a'])] },
      ': the branch anyOf/1 is',
    ],
  ];

  it.each(cases)('breaks a request, and is safe in a response: %j to %j', async (loose, tight, words) => {
    const found = (await changesOf(request(loose), request(tight))).filter(
      ({ severity }) => severity !== 'safe',
    );
    expect(found).toEqual([
      expect.objectContaining({
        severity: 'breaking',
        message: expect.stringContaining(`body${words}`),
        example: expect.anything(),
      }),
    ]);
    const alarms = await alarmsOf(response(loose), response(tight));
    expect(alarms).toEqual([]);
  });

  it.each(cases)(
    'is safe to loosen in a request, and not in a response: %j from %j',
    async (loose, tight) => {
      expect(await alarmsOf(request(tight), request(loose))).toEqual([]);
      const [first] = await changesOf(response(tight), response(loose));
      expect(first).toMatchObject({ severity: 'breaking', example: { direction: 'response' } });
    },
  );

  it('is shown by the least value beyond the new limit, in a whole body', async () => {
    const book = (maxLength) =>
      request(object({ title: text({ maxLength }), year: integer, note: string }, ['title', 'year']));
    const [{ example }] = await changesOf(book(200), book(120));
    expect(example.value).toEqual({ title: expect.stringMatching(/^.{121}$/), year: expect.any(Number) });
  });

  it('has the same example on every run', async () => {
    const run = () => changesOf(request(text({ maxLength: 30 })), request(text({ maxLength: 20 })));
    expect(await run()).toEqual(await run());
  });

  it('is possible for a format that is not built in', async () => {
    expect(await linesOf(request(string), request(text({ format: 'isbn' })))).toEqual([
      'possible body: format "isbn" is new',
    ]);
  });

  it('is told as safe when it is loosened', async () => {
    expect(await linesOf(request(text({ maxLength: 5 })), request(text({ maxLength: 9 })))).toEqual([
      'safe body: maxLength went from 5 to 9',
    ]);
  });

  it('is no break where another branch takes the value', async () => {
    const union = (maxLength) => request({ anyOf: [text({ maxLength }), text({ maxLength: 50 })] });
    expect(await alarmsOf(union(9), union(5))).toEqual([]);
  });

  it('is possible where there is neither an example nor a proof', async () => {
    const [before, after] = ['^[a-z]+$', '^[a-z0-9]+$'].map((pattern) => request(text({ pattern })));
    expect(await alarmsOf(before, after)).toEqual([
      'possible body: pattern went from "^[a-z]+$" to "^[a-z0-9]+$"',
    ]);
    expect(await alarmsOf(after, before)).toEqual([
      'breaking body: pattern went from "^[a-z0-9]+$" to "^[a-z]+$"',
    ]);
  });
});

describe('the same meaning in other words', () => {
  const base = object({ id: integer }, ['id']);
  it.each([
    [{ allOf: [base, object({ a: string }, ['a'])] }, object({ id: integer, a: string }, ['a', 'id'])],
    [
      { ...integer, exclusiveMinimum: 0 },
      { ...integer, minimum: 1 },
    ],
    [{ type: ['string', 'integer'] }, { oneOf: [integer, string] }],
    [{ enum: ['a', 'b'] }, { oneOf: [{ const: 'b' }, { const: 'a', title: 'A' }] }],
    [{ const: 'a' }, text({ enum: ['a'] })],
    [{ type: 'boolean' }, { enum: [true, false] }],
    [{ ...integer, minimum: 1, maximum: 3 }, { enum: [1, 2, 3] }],
    [{ anyOf: [tagged('a'), tagged('b')] }, { oneOf: [tagged('b'), tagged('a')] }],
    [
      { allOf: [base, { oneOf: [tagged('a'), tagged('b')] }] },
      { oneOf: ['a', 'b'].map((kind) => ({ allOf: [base, tagged(kind)] })) },
    ],
    [object({ kind: { enum: ['a', 'b'] } }, ['kind']), { oneOf: [tagged('a'), tagged('b')] }],
    [
      { allOf: [base], unevaluatedProperties: false },
      { ...base, ...closed },
    ],
    [base, { ...base, additionalProperties: true, description: 'New words', deprecated: true, 'x-a': 1 }],
    [string, text({ minLength: 0, format: 'password' })],
  ])('is no change: %j and %j', async (one, other) => {
    for (const carry of [request, response]) {
      expect(await linesOf(carry(one), carry(other))).toEqual([]);
      expect(await linesOf(carry(other), carry(one))).toEqual([]);
    }
  });

  it.each([
    [text({ nullable: true }), { type: ['string', 'null'] }],
    [text({ nullable: true, default: 'a' }), { anyOf: [string, { type: 'null' }], default: 'a' }],
    [text({ nullable: true, enum: ['a', null] }), { enum: ['a', null] }],
    [{ nullable: true, allOf: [ref('Base')] }, { oneOf: [ref('Base'), { type: 'null' }] }],
    [number({ minimum: 0, exclusiveMinimum: true }), number({ exclusiveMinimum: 0 })],
    [text({ format: 'byte' }), text({ contentEncoding: 'base64' })],
    [text({ format: 'binary' }), text({ contentMediaType: 'application/octet-stream' })],
  ])('is no change from 3.0 to 3.1: %j', async (old, now) => {
    for (const carry of [request, response]) {
      const [before, after] = [carry(old, { Base: base }, '3.0.3'), carry(now, { Base: base })];
      expect([await linesOf(before, after), await linesOf(after, before)]).toEqual([[], []]);
    }
  });
});

describe('properties', () => {
  it('break when they are forbidden, also where only a condition declared them', async () => {
    const conditional = when({ properties: { c: string } });
    expect(await alarmsOf(request(conditional), request({ ...conditional, ...closed }))).toContain(
      'breaking body.c: is no longer accepted',
    );
    for (const c of [false, { not: {} }])
      expect(await alarmsOf(request(object({})), request(object({ c })))).toEqual([
        expect.stringMatching(/^breaking body.c: /),
      ]);
  });

  it('get an example with a name that the map allows', async () => {
    const prices = (additionalProperties) =>
      request({ type: 'object', propertyNames: { pattern: '^[A-Z]{3}$' }, additionalProperties });
    const [{ example }] = await changesOf(prices(number()), prices(integer));
    expect(Object.keys(example.value)).toEqual([expect.stringMatching(/^[A-Z]{3}$/)]);
  });

  const [one, two] = [object({ a: string }), object({ a: string, b: integer })];

  it('may be added where they are optional', async () => {
    expect(await linesOf(request(one), request(two))).toEqual(['safe body.b: is new']);
    expect(await linesOf(response(one), response(two))).toEqual(['safe response 200 body.b: is new']);
    expect(await linesOf(request(one), request({ ...two, required: ['b'] }))).toEqual([
      'breaking body.b: is new and required',
    ]);
  });

  it('may leave a request that allows others, and never a response', async () => {
    expect(await linesOf(request(two), request(one))).toEqual(['safe body.b: is no longer declared']);
    expect(await linesOf(request({ ...two, ...closed }), request({ ...one, ...closed }))).toEqual([
      'breaking body.b: is no longer accepted',
    ]);
    for (const required of [[], ['b']])
      expect(await linesOf(response({ ...two, required }), response(one))).toEqual([
        'breaking response 200 body.b: is gone',
      ]);
  });

  it('break a client that was told that there are no others', async () => {
    expect(await linesOf(response({ ...one, ...closed }), response({ ...two, ...closed }))).toEqual([
      'breaking response 200 body.b: may be sent, and was forbidden',
    ]);
  });

  it('count only in the direction in which they travel', async () => {
    const user = (id, password) =>
      object({ id: { ...id, readOnly: true }, password: { ...password, writeOnly: true } }, [
        'id',
        'password',
      ]);
    const [before, after] = [user(integer, string), user(string, integer)];
    expect(await linesOf(request(before), request(after))).toEqual([
      'breaking body.password: type went from string to integer',
    ]);
    expect(await linesOf(response(before), response(after))).toEqual([
      'breaking response 200 body.id: type went from integer to string',
    ]);
    const flagged = (flag) => object({ a: string, b: { ...integer, [flag]: true } }, ['b']);
    expect(await linesOf(request(one), request(flagged('readOnly')))).toEqual([]);
    expect(await linesOf(response(flagged('writeOnly')), response(one))).toEqual([]);
    expect(await alarmsOf(request(flagged('readOnly')), request({ ...two, required: ['b'] }))).toEqual([
      'breaking body.b: became required',
    ]);
    expect(await alarmsOf(request(two), request(flagged('readOnly')))).toEqual([
      'possible body.b: became readOnly, so it is ignored or refused',
    ]);
    expect(await alarmsOf(response(two), response(flagged('writeOnly')))).toEqual([
      'breaking response 200 body.b: became writeOnly',
    ]);
  });

  it('may have the names of what every object inherits', async () => {
    const named = (schema) =>
      request({
        type: 'object',
        properties: Object.fromEntries([
          ['__proto__', schema],
          ['constructor', schema],
        ]),
      });
    expect(await linesOf(named(string), named(integer))).toEqual(
      ['__proto__', 'constructor'].map((name) => `breaking body.${name}: type went from string to integer`),
    );
  });

  it('keep their defaults', async () => {
    const paged = (more) => request(object({ size: { ...integer, ...more } }));
    expect(await linesOf(paged({ default: 20 }), paged({ default: 50 }))).toEqual([
      'breaking body.size: default went from 20 to 50',
    ]);
    expect(await linesOf(paged({ default: 20 }), paged({}))).toEqual([
      'breaking body.size: default 20 is gone',
    ]);
    expect(await linesOf(paged({}), paged({ default: 20 }))).toEqual(['safe body.size: default 20 is new']);
  });
});

describe('an enum', () => {
  const [few, many] = [{ enum: ['a', 'b'] }, { enum: ['a', 'b', 'c'] }];
  it('may gain a member in a request, and possibly in a response', async () => {
    expect(await linesOf(request(few), request(many))).toEqual(['safe body: enum gained "c"']);
    expect(await linesOf(response(few), response(many))).toEqual([
      'possible response 200 body: enum gained "c"',
    ]);
  });
  it('may lose a member only in a response', async () => {
    expect(await changesOf(request(many), request(few))).toMatchObject([
      { severity: 'breaking', message: 'body: enum lost "c"', example: { value: 'c' } },
    ]);
    expect(await linesOf(response(many), response(few))).toEqual(['safe response 200 body: enum lost "c"']);
  });
  it('breaks a response when it keeps no member', async () => {
    expect(await alarmsOf(response({ const: 'a' }), response({ const: 'b' }))).toEqual([
      'breaking response 200 body: enum gained "b"',
    ]);
  });
  it('breaks a response when it gains null', async () => {
    expect(await changesOf(response(few), response({ enum: ['a', 'b', null] }))).toMatchObject([
      { severity: 'breaking', example: { value: null } },
    ]);
  });
});

describe('a union', () => {
  const [a, b] = [object({ a: string }, ['a']), object({ b: string }, ['b'])];

  it('breaks where a value comes to fit two branches of oneOf', async () => {
    const [change] = await changesOf(request({ anyOf: [a, b] }), request({ oneOf: [a, b] }));
    expect(change).toMatchObject({
      severity: 'breaking',
      example: { value: { a: expect.any(String), b: expect.any(String) } },
    });
    const split = (maximum) =>
      request({
        oneOf: [
          { ...integer, maximum },
          { ...integer, minimum: 10 },
        ],
      });
    expect(await changesOf(split(9), split(10))).toContainEqual(
      expect.objectContaining({ severity: 'breaking', example: { direction: 'request', value: 10 } }),
    );
    expect(await alarmsOf(split(5), split(9))).toEqual([]);
  });

  it('may gain a branch in a request, and a property in a branch', async () => {
    expect(
      await linesOf(request({ oneOf: [a, b] }), request({ oneOf: [a, b, object({ c: string }, ['c'])] })),
    ).toEqual(['safe body: the branch oneOf/2 is new']);
    for (const carry of [request, response])
      expect(
        await alarmsOf(
          carry({ oneOf: [a, b] }),
          carry({ oneOf: [a, object({ b: string, c: integer }, ['b'])] }),
        ),
      ).toEqual([]);
  });

  it('follows its discriminator', async () => {
    const pets = (tag, name = 'Cat') =>
      request(
        {
          oneOf: [ref(name), ref('Dog')],
          discriminator: { propertyName: 'kind', ...(tag && { mapping: { [tag]: ref(name).$ref } }) },
        },
        { [name]: object({ kind: string, lives: integer }), Dog: object({ kind: string }) },
      );
    expect(await linesOf(pets('cat'), pets('cat', 'Feline'))).toEqual([]);
    expect((await changesOf(pets('cat'), pets('kitten')))[0]).toMatchObject({
      severity: 'breaking',
      message: 'body: the branch Cat is gone',
      example: { value: { kind: 'cat' } },
    });
    // With no mapping, the component's name is the tag.
    expect(await alarmsOf(pets(undefined), pets(undefined, 'Feline'))).toEqual([
      'breaking body: the branch Cat is gone',
    ]);
  });

  it('with too many combinations is never called safe', async () => {
    const pairs = (...more) =>
      request({
        type: 'object',
        allOf: Array.from({ length: 14 }, (_, i) => ({
          anyOf: [`a${i}`, `b${i}`, ...more].map((name) => ({ required: [name] })),
        })),
      });
    expect(await alarmsOf(pairs(), pairs('c'))).toEqual([
      expect.stringMatching(/^possible .*too many combinations/),
    ]);
  });

  it('is compared beside many others that did not change', async () => {
    const unions = Array.from({ length: 14 }, (_, i) => ({
      anyOf: [{ required: [`a${i}`] }, { required: [`b${i}`] }],
    }));
    const body = (maxLength) => request({ ...object({ title: text({ maxLength }) }), allOf: unions });
    expect(await linesOf(body(9), body(5))).toEqual(['breaking body.title: maxLength went from 9 to 5']);
    expect(await alarmsOf(body(5), body(9))).toEqual([]);
  });
});

describe('components', () => {
  const tree = (name, maxLength) => ({
    [name]: object({ label: text({ maxLength }), children: list(ref(name)) }, ['label']),
  });

  it('may be recursive, renamed and unrolled', async () => {
    const before = request(ref('Tree'), tree('Tree', 9));
    expect(await linesOf(before, request(tree('Node', 9).Node, tree('Node', 9)))).toEqual([]);
    expect(await linesOf(before, request(ref('Node'), tree('Node', 5)))).toEqual([
      'breaking body.label: maxLength went from 9 to 5',
    ]);
    expect(await linesOf(before, request(tree('Node', 9).Node, tree('Node', 5)))).toEqual([
      'breaking body.children[].label: maxLength went from 9 to 5',
    ]);
  });

  it('may form a long chain', async () => {
    const chain = (last) =>
      request(
        ref('M0'),
        Object.fromEntries(
          Array.from({ length: 101 }, (_, i) => [
            `M${i}`,
            i < 100 ? object({ next: ref(`M${i + 1}`) }) : last,
          ]),
        ),
      );
    expect(await linesOf(chain(string), chain(integer))).toEqual([
      `breaking body${'.next'.repeat(100)}: type went from string to integer`,
    ]);
  });

  it('have a change told once, with the operations that it reaches', async () => {
    const shop = (maxLength) =>
      documentOf(
        {
          '/books': {
            post: { requestBody: json(ref('Book')) },
            get: { responses: { 200: json(ref('Book')) } },
          },
          '/shelves': {
            put: { requestBody: json(list({ allOf: [ref('Book'), object({ place: integer })] })) },
          },
          '/other': { put: { requestBody: json(string) } },
        },
        { schemas: { Book: object({ title: text({ maxLength }) }) } },
      );
    expect(await changesOf(shop(9), shop(5))).toMatchObject([
      { severity: 'breaking', component: 'Book', operations: ['POST /books', 'PUT /shelves'] },
      { severity: 'safe', operations: ['GET /books'] },
    ]);
  });
});
