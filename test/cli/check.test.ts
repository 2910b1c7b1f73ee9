import { describe, expect, it } from 'vitest';
import { inSchemas, integer, object, ref, request, string, workspace } from './workspace.js';

const check = (schemas, ...args) => workspace(inSchemas(schemas)).run('check', ...args);

describe('api-kit check', () => {
  it('tells each fault of JSON and YAML as file:line:column, in order', () => {
    const { status, stdout } = check({
      'b.yaml': 'properties:\n  age:\n    type: integer\n    default: old\nrequired: [age, aeg]\n',
      'a.json': '{\n  "minLenght": 1,\n  "$ref": "c.jsn"\n}',
      'c.json': '{\n  "type": \n}',
    });
    expect(stdout.split('\n')).toEqual([
      'schemas/a.json:2:3: warning: Unknown keyword "minLenght". Did you mean "minLength"?',
      expect.stringMatching(/^schemas\/a.json:3:3: error: The schema "c.jsn" was not found.*"c.json"\?$/),
      expect.stringMatching(/^schemas\/b.yaml:4:5: error: This default breaks its own schema: it must be/),
      'schemas/b.yaml:5:17: warning: "aeg" is required, but no schema of this object declares it. Did you mean "age"?',
      expect.stringMatching(/^schemas\/c.json:3:1: error: Invalid JSON/),
      'Checked 3 files: 3 errors, 2 warnings.',
      '',
    ]);
    expect(status).toBe(1);
  });

  it('passes with warnings, unless it is strict', () => {
    const schemas = { 'a.json': { pattern: '^(a+)+$', format: 'emial' } };
    expect(check(schemas)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/warning.*backtrack.*\n.*warning.*"email"/),
    });
    expect(check(schemas, '--strict')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('2 errors, 0 warnings'),
    });
  });

  it('tells the fault of a shared file once', () => {
    const { stdout } = check({
      'a.json': ref('c.json'),
      'b.json': ref('c.json'),
      'c.json': { type: 'text' },
    });
    expect(stdout).toContain('1 error,');
  });

  it.each([
    ['a dead reference in unused $defs', { $defs: { 'a%/b#': ref('#/$defs/gone') } }, 'has no schema at'],
    [
      'a bad example in unused $defs',
      { $defs: { a: { $defs: { b: { ...string, examples: ['x', 1] } } } } },
      'This example',
    ],
    ['a loop in unused $defs', { $defs: { a: ref('#/$defs/a') } }, 'without end'],
    [
      'a default beside a reference',
      { $ref: '#/$defs/a', default: 'c', $defs: { a: { enum: ['a'] } } },
      'This default',
    ],
    ['null as the default of a string', { ...string, default: null }, 'This default'],
    ['a misspelt part', request({ body: string, querry: object({}) }), 'Did you mean "query"?'],
    ['a misspelt only part', request({ bdy: object({}) }), 'Did you mean "body"'],
    [
      'a misspelt part in a group',
      request({ body: string }, { $groups: { a: { required: ['bod'] } } }),
      'not a part',
    ],
    [
      'a stated request with no part',
      { $schema: '../meta/request.json', ...object({ a: string }) },
      'no part of a request',
    ],
    ['a file in the query', request({ query: object({ a: { $file: {} } }) }), '"$file" cannot stand'],
    [
      'a misspelt half of a method',
      request({ parameter: string, respons: object({}) }),
      'Did you mean "response"?',
    ],
    ['a bad data pointer', { $filters: { $func: 'f', $vars: { a: ref('id') } } }, 'not a data pointer'],
    [
      'an undeclared name in a group',
      object({ name: string }, [], { $groups: { a: { required: ['nmae'] } } }),
      '"nmae" is required',
    ],
    [
      'an undeclared name in a branch',
      object({ name: string }, [], { oneOf: [{ required: ['nmae'] }] }),
      '"nmae" is required',
    ],
  ])('finds %s', (_, schema, message) => {
    expect(check({ 'a.json': schema }, '--strict')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(message),
    });
  });

  it('raises no alarm over common idioms', () => {
    const { stdout } = check({
      'contact.json': object({ email: string, phone: string, kind: string }, undefined, {
        oneOf: [{ required: ['email'] }, { required: ['phone'] }],
        not: { required: ['email', 'phone'] },
        if: { required: ['kind'] },
        then: { required: ['email'] },
        $groups: { create: { required: ['kind'] } },
      }),
      'extended.json': { allOf: [ref('contact.json'), ref('mixin.json'), { required: ['phone'] }] },
      'mixin.json': object({ note: string }, ['email']),
      'nested.json': object({ to: ref('contact.json') }, [], {
        $groups: { a: request({ to: object({ x: string }, ['kind']) }) },
      }),
      'bare.json': { required: ['anything'] },
      'map.json': object({ a: string }, ['en', 'x-1'], {
        patternProperties: { '^x-': string },
        additionalProperties: string,
      }),
      'nullable.json': object({
        a: { ...string, nullable: true, default: null },
        b: { $ref: 'contact.json', nullable: true, default: null },
        c: { enum: ['x'], nullable: true, default: null },
      }),
      'paging.json': object({ page: { ...integer, default: 1 } }, ['page'], { default: {} }),
      'user.json': object(
        { id: { ...integer, readOnly: true }, password: { ...string, writeOnly: true } },
        ['id', 'password'],
        {
          examples: [{ id: 1 }, { password: 'x' }, { id: 1, password: 'x' }],
        },
      ),
      'upload.json': request({ body: object({ f: { $file: {}, example: 'cover.png' } }) }),
      'auth.json': request(
        { headers: object({ 'X-Key': string }, ['x-key']), path: object({}) },
        { required: ['params'] },
      ),
      'comment.json': object({ body: string, data: object({}) }),
      'search.json': object({ query: string, path: string }),
      'named-defs.json': object({ definitions: { type: 'array', items: string } }),
      'openapi.yaml': 'openapi: 3.1.0\npaths: {}\n',
    });
    expect(stdout).toBe('Checked 14 files: 0 errors, 0 warnings.\n');
  });

  it('takes filters on trust, and says so, until it is told their names', () => {
    const schemas = { 'a.json': { $filters: ['unique', 'exsts'] } };
    expect(check(schemas)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('the filters exsts, unique'),
    });
    expect(check(schemas, '--filters', 'unique,exists')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('Unknown filter "exsts". Did you mean "exists"?'),
    });
  });

  it('can be told that a file is not the request that it looks like', () => {
    const schemas = { 'mail.json': object({ header: object({}), body: string }) };
    expect(check(schemas).stdout).toContain('--kind mail.json=schema');
    expect(check(schemas, '--kind', 'mail.json=schema').status).toBe(0);
  });

  it('warns of a file that an earlier folder hides', () => {
    const { run } = workspace({ 'one/a.json': string, 'two/a.json': integer });
    expect(run('check', 'one', 'two').stdout).toContain(
      'two/a.json:1:1: warning: This file is hidden by one/a.json',
    );
  });
});
