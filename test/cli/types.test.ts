import { describe, expect, it } from 'vitest';
import { PayloadCheck } from '../../lib/request/payload-check.js';
import { PARTS, toRequestSchema } from '../../lib/request/request-schema.js';
import { SchemaCompiler } from '../../lib/validation/schema-compiler.js';
import { inSchemas, integer, object, ref, request, string, workspace } from './workspace.js';

const book = object(
  {
    id: { ...integer, readOnly: true },
    title: string,
    note: string,
    stock: { ...integer, default: 0 },
    secret: { ...string, writeOnly: true },
  },
  ['id', 'title'],
);
const namesIn = (text) => [...text.matchAll(/^export type (\w+)/gm)].map(([, name]) => name);

function expectTypes(schemas, code, ...args) {
  const { types, compile } = workspace(inSchemas(schemas));
  const text = types(...args);
  expect(compile(code), text).toBe('');
  return text;
}

describe('the types of a request', () => {
  it('fit ValidatedRequest, and a misspelt, dropped or upper-case field does not compile', () => {
    const { types, compile } = workspace(
      inSchemas({
        'book.json': book,
        'put-book.json': request({
          path: object({ id: integer }, ['id']),
          headers: { properties: { 'X-Key': string }, required: ['X-Key'] },
          cookies: object({ theme: { enum: ['dark', 'light'], default: 'dark' } }),
          body: ref('book.json'),
        }),
        'upload.json': request({
          body: object({ one: { $file: {} }, many: { type: 'array', $file: {} } }, ['one']),
        }),
      }),
    );
    types();
    const errors = compile(`
      import { RequestFile, ValidatedRequest } from 'nestjs-api-kit';
      declare const { body, headers, params, cookies, query }: ValidatedRequest<T.PutBook>;
      const fine: [number, string, number, 'dark' | 'light'] = [body.stock, headers['x-key'], params.id, cookies.theme];
      same<T.Upload['body'], { one: RequestFile; many?: RequestFile[] }>(true);
      body.titel; body.id; headers['X-Key']; query.page;`);
    expect(errors.match(/error TS.*/g)).toEqual([
      expect.stringContaining("'titel' does not exist on type 'BookInput'"),
      expect.stringContaining("'id' does not exist on type 'BookInput'"),
      expect.stringContaining("'X-Key' does not exist"),
      expect.stringContaining("'page' does not exist"),
    ]);
  });

  it('claim no default in a PATCH body, but those of its query', () => {
    const update = request({
      query: object({ dry: { type: 'boolean', default: false } }),
      body: ref('book.json'),
    });
    const text = expectTypes(
      {
        'book.json': book,
        'update.json': update,
        'books/patchOne.json': update,
        'dispatch.json': update,
        'edit.json': update,
      },
      `same<T.Update['body']['stock'], number>(true);
      same<T.Dispatch, T.Update>(true);
      same<T.UpdatePatch['body']['stock'], number | undefined>(true);
      same<T.UpdatePatch['query'], { dry: boolean }>(true);
      same<T.PatchOne, T.UpdatePatch>(true);
      same<T.Edit, T.UpdatePatch>(true);`,
      '--kind',
      'edit.json=patch',
    );
    expect(text).toContain('there, use UpdatePatch');
  });

  it('have an optional body only where the server lets it be absent', () => {
    expectTypes(
      {
        'nullable.json': request({ body: { type: ['string', 'null'] } }),
        'filled.json': request({ body: { ...string, default: 'x' } }),
        'either.json': {
          oneOf: [
            request({ body: string }, { required: ['body'] }),
            request({ query: object({ q: string }, ['q']) }),
          ],
        },
      },
      `same<T.Nullable, { body?: string | null }>(true);
      same<T.Filled, { body: string }>(true);
      same<T.FilledPatch, { body?: string }>(true);
      same<T.Either['body'], unknown>(true);`,
    );
  });

  it('come for each group, and for the combinations that are asked for', () => {
    const $groups = { create: { required: ['note'] }, admin: object({ owner: string }, ['owner']) };
    const text = expectTypes(
      { 'book.json': { ...book, $groups }, 'save.json': request({ body: ref('book.json') }) },
      `same<T.BookCreate, { title: string; note: string; stock: number; secret?: string }>(true);
      same<T.SaveAdminCreate['body'], T.BookCreate & { owner: string }>(true);
      same<T.BookCreatePatch['stock'], number | undefined>(true);`,
      '--groups',
      'create,admin',
    );
    expect(text).toContain('body: BookCreate;');
  });

  it('cover methods, and files for the headers alone', () => {
    const auth = object({ 'X-Key': string }, ['X-Key']);
    const text = expectTypes(
      {
        'book.json': book,
        'add.json': request({ parameter: ref('book.json'), response: ref('book.json') }),
        'auth.json': auth,
        'alone.json': auth,
        'list.json': request({ headers: ref('auth.json') }),
      },
      `same<T.Add, { parameter: T.BookInput; response: T.Book }>(true);
      same<T.Auth, { 'x-key': string }>(true);
      same<T.Alone, T.Auth>(true);`,
      '--kind',
      'alone.json=headers',
    );
    expect(text).toContain('headers: Auth;');
  });

  it("describe exactly what the server's own shaping gives", async () => {
    const tagged = (kind, more) => object({ kind: { const: kind }, ...more }, ['kind']);
    const cases = [
      [book, { id: 1, title: 'a', isAdmin: true }],
      [
        { allOf: [object({ id: integer, a: string }, ['id']), request({ id: { readOnly: true } })] },
        { id: 1, a: 'x' },
      ],
      [
        { oneOf: [tagged('a', { n: { ...integer, default: 1 } }), tagged('b', { s: string })] },
        { kind: 'a', s: 1 },
        { kind: 'b', n: 'x' },
      ],
      [
        object({ kind: string }, [], {
          if: tagged('a', {}),
          then: object({ n: { ...integer, default: 1 } }),
        }),
        { kind: 'a' },
        { kind: 'b', n: 'x' },
      ],
      [
        object({ kind: string }, ['n'], { if: tagged('a', {}), then: object({ n: integer }) }),
        { kind: 'b', n: 'x' },
      ],
      [
        object({ kind: string, id: integer }, ['id'], {
          if: tagged('a', {}),
          then: request({ id: { readOnly: true } }),
        }),
        { kind: 'a', id: 1 },
      ],
      [
        object({ o: object({ a: string }) }, [], {
          dependentSchemas: { o: request({ o: request({ b: integer }) }) },
        }),
        { o: { a: 'x', b: 1 } },
      ],
      [object({ o: object({ n: { ...integer, default: 1 } }, [], { default: {} }) }), {}],
      [object({ next: { $ref: '#/properties/body', default: {} } }), {}],
      [object({ a: string }, [], { additionalProperties: integer }), { b: 1 }],
      [object({ a: string }, [], { patternProperties: { '^x': integer } }), { x1: 1, other: true }],
    ];
    const compiler = new SchemaCompiler({});
    const lines: string[] = [];
    for (const [index, [body, ...sent]] of cases.entries()) {
      const schema = toRequestSchema(await compiler.load(request({ body })));
      const check = new PayloadCheck(
        schema.root,
        PARTS.filter((part) => schema.parts[part]),
        compiler,
      );
      for (const value of sent) {
        const payload = { headers: {}, cookies: {}, query: {}, params: {}, body: value };
        expect(check.run(payload, { method: 'POST' })).toBeUndefined();
        lines.push(`(${JSON.stringify(payload.body)}) satisfies T.Case${index}['body'];`);
      }
    }
    expectTypes(
      Object.fromEntries(cases.map(([body], i) => [`case${i}.json`, request({ body })])),
      lines.join('\n'),
    );
  });
});

describe('the types of a schema', () => {
  it('have a suffix only for another shape, the same as in the OpenAPI document', () => {
    const text = expectTypes(
      {
        'book.json': book,
        'login.json': object({ name: string, password: { ...string, writeOnly: true } }),
        'tag.json': object({ name: string }),
      },
      `same<T.Book, { id: number; title: string; note?: string; stock?: number }>(true);
      same<T.LoginOutput, { name?: string }>(true);`,
    );
    expect(namesIn(text)).toEqual(['Book', 'BookInput', 'BookPatch', 'Login', 'LoginOutput', 'Tag']);
  });

  it('use a shared file by its name, also where it is extended or only checked further', () => {
    const { types } = workspace(
      inSchemas({
        'tag.json': object({ name: string }),
        'post.json': object({
          plain: ref('tag.json'),
          checked: { allOf: [request({ name: { minLength: 1 } }), ref('tag.json')] },
          extended: { type: 'array', items: { $ref: 'tag.json', properties: { n: integer } } },
          maybe: { $ref: 'tag.json', nullable: true },
        }),
      }),
    );
    expect(types().replace(/\s+/g, ' ')).toContain(
      'Post = { plain?: Tag; checked?: Tag; extended?: (Tag & { n?: number; })[]; maybe?: Tag | null; };',
    );
  });

  it('express unions, tuples, maps, literals and recursion', () => {
    const chain = (key) => object({ next: ref('#'), [key]: string });
    expectTypes(
      {
        'pet.json': {
          oneOf: [ref('#/$defs/cat'), ref('#/$defs/dog')],
          discriminator: { propertyName: 'kind' },
          $defs: { cat: object({ kind: string, lives: integer }, ['lives']), dog: object({ kind: string }) },
        },
        'contact.json': object({ a: string, b: string }, [], {
          anyOf: [{ required: ['a'] }, { required: ['b'] }],
        }),
        'pair.json': {
          type: 'array',
          prefixItems: [string, { type: ['integer', 'null'] }],
          minItems: 1,
          items: false,
        },
        'row.json': {
          $schema: 'http://json-schema.org/draft-07/schema#',
          items: [string],
          minItems: 1,
          additionalItems: integer,
        },
        'prices.json': { type: 'object', additionalProperties: integer },
        'values.json': { enum: [-1.5, `it's "\\`, null, [1], { 'a-b': true }] },
        'tree.json': object({ children: { type: 'array', items: ref('#'), default: [] } }),
        'value.json': {
          anyOf: [
            string,
            { type: 'array', items: ref('#') },
            { type: 'object', additionalProperties: ref('#') },
          ],
        },
        'a.json': chain('a'),
        'b.json': chain('b'),
        'both.json': object({ start: { allOf: [ref('a.json'), ref('b.json')] } }),
        'nothing.json': false,
        'anything.json': {},
      },
      `declare const pet: T.Pet;
      if (pet.kind === 'cat') pet.lives.toFixed();
      same<T.Contact, { a: string; b?: string } | { a?: string; b: string }>(true);
      same<T.Pair, [string, (number | null)?]>(true);
      same<T.Row, [string, ...number[]]>(true);
      same<T.Prices, { [key: string]: number }>(true);
      same<T.Values, -1.5 | 'it\\'s "\\\\' | null | [1] | { 'a-b': true }>(true);
      same<T.TreeInput['children'][0]['children'], T.TreeInput[]>(true);
      ({ a: ['x', { b: 'y' }] }) satisfies T.Value;
      ({ start: { next: { next: { a: 'a', b: 'b' } } } }) satisfies T.Both;
      // @ts-expect-error
      ({ start: { next: { next: { c: 'c' } } } }) satisfies T.Both;
      same<T.Nothing, never>(true);
      same<T.Anything, unknown>(true);`,
    );
  });

  it('stay small where many unions meet', () => {
    const pairs = Array.from({ length: 20 }, (_, i) => ({
      anyOf: [object({ [`a${i}`]: string }), object({ [`b${i}`]: string })],
    }));
    const text = expectTypes(
      { 'wide.json': object({ id: integer }, ['id'], { allOf: pairs }) },
      `same<T.Wide['b19'], string | undefined>(true);`,
    );
    expect(text.split('\n').length).toBeLessThan(60);
  });

  it('keep odd names as names and descriptions as text', () => {
    const names = ['a b', "it's", '1st', '', 'größe', 'line\nbreak\u2028', '__proto__', 'new', '*/'];
    const description = 'Ends */ export const leak = 1; /* here\r\n@internal\u2028@ts-expect-error';
    const text = expectTypes(
      {
        'odd.json': object(
          Object.fromEntries(names.map((name) => [name, { ...string, description, default: '*/' }])),
          [],
          { description, deprecated: true },
        ),
      },
      `same<keyof T.Odd, ${names.map((name) => JSON.stringify(name)).join(' | ')}>(true);
      same<keyof typeof import('./api.js'), never>(true);`,
    );
    expect(text).toContain(' * Ends *\\/ export const leak = 1; /* here\n * \\@internal\n');
    expect(text).toContain(' * @deprecated');
  });

  it('get distinct names that hide no global, and a request never takes that of a component', () => {
    const text = expectTypes(
      {
        '404.json': string,
        'a/item.json': string,
        'b/item.json': integer,
        'book-input.json': string,
        'book.json': book,
        'error.json': string,
        'request-file.json': string,
        'requests/book.json': request({ body: object({ f: { $file: {} } }) }),
      },
      `same<T.BookInput, string>(true);`,
    );
    expect(namesIn(text).join(' ')).toBe(
      'Schema404 AItem BItem BookInput Book BookInput2 BookPatch ErrorSchema RequestFileSchema BookRequest',
    );
  });
});
