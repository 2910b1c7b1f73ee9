import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { routeFiles } from '../../bench/bound-routes.mjs';
import { ACCEPTED, MISSPELT_OPTIONS, OPERATION, REFUSED, RELEASED, SCHEMAS } from './bound-cases.js';
import {
  compilerOf,
  COMPILERS,
  inSchemas,
  integer,
  object,
  ref,
  request,
  string,
  workspace,
} from './workspace.js';

const refused = Object.fromEntries(Object.entries(REFUSED).map(([name, [code]]) => [name, code]));
const complaints = (errors, names = Object.keys(errors)) =>
  Object.fromEntries(names.filter((name) => errors[name] !== '').map((name) => [name, errors[name]]));

describe.each(Object.keys(COMPILERS))('TypeScript %s', (version) => {
  it('holds handlers to their schemas with --bind', () => {
    const { types, diagnose } = workspace(SCHEMAS);
    types('--bind', '--groups', 'named,mailed');
    const { errors } = diagnose(version, { ...ACCEPTED, ...refused, ...MISSPELT_OPTIONS, OPERATION });
    expect.soft(complaints(errors, [...Object.keys(ACCEPTED), 'OPERATION', 'api.ts'])).toEqual({});
    for (const [name, [, expected]] of Object.entries(REFUSED))
      expect.soft(errors[name], name).toMatch(expected);
    expect([errors.request, errors.response]).toEqual([
      expect.stringContaining('consume'),
      expect.stringContaining('descripton'),
    ]);
  });

  it('takes any name and any handler without --bind, but no misspelt option', () => {
    const { types, diagnose } = workspace(SCHEMAS);
    types();
    const { errors } = diagnose(version, { ...RELEASED, ...refused, ...MISSPELT_OPTIONS });
    expect(Object.keys(complaints(errors)), JSON.stringify(complaints(errors))).toEqual([
      'request',
      'response',
    ]);
  });

  it("works in an ES module project that has only Nest's default checks", () => {
    const { types, diagnose, write } = workspace(SCHEMAS);
    write('package.json', { type: 'module' });
    types('--bind', '--groups', 'named,mailed');
    const options = { strict: false, strictNullChecks: true, declaration: true };
    const { errors } = diagnose(version, { ...ACCEPTED, ...refused }, options);
    expect(Object.keys(complaints(errors))).toEqual(Object.keys(REFUSED));
  });
});

it('accepts the same handlers without strictNullChecks, and still finds a slip', () => {
  const { types, diagnose } = workspace(SCHEMAS);
  types('--bind', '--groups', 'named,mailed');
  const slips = [
    'an unknown name',
    'a misspelt property',
    'a result that lacks a property',
    'import type beside part',
  ];
  const modules = { ...ACCEPTED, ...Object.fromEntries(slips.map((name) => [name, refused[name]])) };
  const found = complaints(diagnose('5.9', modules, { strict: false }).errors);
  expect(Object.keys(found), JSON.stringify(found)).toEqual(slips);
});

it('offers the names of the schemas in an editor', () => {
  const { types, folder, write, nestOptions } = workspace(SCHEMAS);
  types('--bind');
  const code = "import { MapRequest } from 'nestjs-api-kit'; MapRequest('";
  write('use.ts', `${code}');`);
  const ts = compilerOf('6.0');
  const options = nestOptions(ts);
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => options,
    getScriptFileNames: () => ['api.ts', 'use.ts'].map((name) => join(folder, name)),
    getScriptVersion: () => '1',
    getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(ts.sys.readFile(file) ?? ''),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const { entries } = service.getCompletionsAtPosition(join(folder, 'use.ts'), code.length, {});
  expect(entries.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['login.json', 'shared/common.json#/$defs/show']),
  );
});

it('costs the compiler the same for each route, however many there are', () => {
  const costOf = (count) => {
    const { schemas, controllers } = routeFiles(count);
    const { types, diagnose } = workspace(inSchemas(schemas));
    types('--bind');
    const { errors, instantiations } = diagnose('6.0', controllers);
    expect(complaints(errors)).toEqual({});
    return instantiations;
  };
  const [few, more, many] = [10, 20, 60].map(costOf);
  const [early, late] = [(more - few) / 10, (many - more) / 40];
  expect(late).toBeLessThan(early * 1.1);
  // At about 800 for a route, bench/types.mjs reaches its limit.
  expect(late).toBeLessThan(800);
  // Nor may the first route pay for every name.
  expect(few - 10 * early).toBeLessThan(3000);
});

describe('the file of types', () => {
  const book = object(
    { id: { ...integer, readOnly: true }, title: string, stock: { ...integer, default: 0 } },
    ['id', 'title'],
    {
      $groups: { detail: { required: ['stock'] }, list: { required: ['title'] } },
    },
  );
  const files = inSchemas({
    'book.json': book,
    'show-book.json': request({ params: object({ id: integer }) }),
  });

  it('binds nothing, and leaves route parameters optional, unless the flag or the config asks', () => {
    const { types, write } = workspace(files);
    expect(types()).not.toMatch(/nestjs-api-kit|Output/);
    expect(types()).toMatch(/params: \{\s+id\?: number/);
    const bound = types('--bind');
    expect(bound).toMatch(/params: \{\s+id: number/);
    write('api-kit.config.json', { types: { bind: true } });
    expect(types()).toBe(bound);
  });

  it('has the types of responses for the groups that are asked for, and with --bind for all', () => {
    const { types, compile, write, run } = workspace(files);
    const outputsIn = (text) => text.match(/(?<=export type )\w+Output/g);
    const text = types('--response-groups', 'detail');
    expect(outputsIn(text)).toEqual(['BookDetailOutput']);
    expect(compile('same<T.BookDetailOutput, { id: number; title: string; stock: number }>(true);')).toBe('');
    expect(outputsIn(types('--bind'))).toEqual(['BookDetailOutput', 'BookListOutput']);
    expect(run('types', '--out', 'api.ts', '--response-groups', 'detial')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"detail"'),
    });
    write('api-kit.config.json', { types: { responseGroups: ['detail'] } });
    expect(types()).toBe(text);
  });

  it('names what a $partial refers to, and keeps the name of the whole', () => {
    const { types, compile } = workspace({
      ...files,
      ...inSchemas({
        'change-book.json': request({ body: { $ref: 'book.json', $partial: true } }),
        'create-book.json': request({ body: ref('book.json') }),
      }),
    });
    const text = types();
    expect(text).toMatch(/type ChangeBook = \{\s+body: BookPartial;/);
    expect(text).toMatch(/type CreateBook = \{\s+body: BookInput;/);
    const errors = compile(`
      same<T.BookPartial, { title?: string; stock?: number }>(true);
      same<T.BookPartialOutput, { id?: number; title?: string; stock?: number }>(true);
      same<T.BookDetailPartial, T.BookPartial>(true);
      same<T.Book, { id: number; title: string; stock?: number }>(true);`);
    expect(errors, text).toBe('');
  });
});
