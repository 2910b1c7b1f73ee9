import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { SchemaValidator } from 'nestjs-api-kit';
import { describe, expect, it, vi } from 'vitest';
import { folderWith } from '../../support/files.js';
import { logged } from '../../support/logs.js';
import { faultsOf, refusalOf } from '../../support/validator.js';

const text = { type: 'string' };
const within = (files, options) => ({ schemasPath: folderWith(files), ...options });
const leadsToText = async (schema, options) =>
  expect([await faultsOf(schema, 'a', options), await faultsOf(schema, 1, options)]).toEqual([[], ['type']]);

describe('a reference', () => {
  it.each([
    [
      'a relative path with a fragment',
      { 'x/a.json': { $ref: '../y/b.yaml#/$defs/s' }, 'y/b.yaml': '$defs:\n  s: { type: string }' },
    ],
    [
      'an anchor',
      { 'x/a.json': { $ref: 'b.json#s' }, 'x/b.json': { $defs: { s: { $anchor: 's', ...text } } } },
    ],
    ['a path from the top', { 'x/a.json': { $ref: '/b.json' }, 'b.json': text }],
    ['a name with spaces and accents', { 'x/a.json': { $ref: 'é b.json' }, 'x/é b.json': text }],
    [
      'an absolute $id',
      { 'x/a.json': { $ref: 'urn:shop:b' }, 'y/z.json': { $id: 'urn:shop:b', ...text }, 'broken.json': '{' },
    ],
    [
      "a relative $id that is not the file's path",
      { 'x/a.json': { $ref: 'name' }, 'y/z.json': { $id: 'name', ...text } },
    ],
    [
      'a path from a file whose $id lies elsewhere',
      { 'x/a.json': { $id: 'https://example.com/q/r', $ref: '../b.json' }, 'b.json': text },
    ],
    [
      'a place under an unknown keyword',
      {
        'x/a.json': { $ref: 'api.yaml#/components/schemas/S' },
        'x/api.yaml': 'openapi: 3.1.0\ncomponents: { schemas: { S: { type: string } } }',
      },
    ],
  ])('follows %s', (_, files) => leadsToText('x/a.json', within(files, { strict: true })));

  it('reaches several folders, the domain, other roots, memory and the loader', async () => {
    const loader = vi.fn(async (uri) => (uri === 'https://far.example/f.json' ? text : undefined));
    const options = {
      schemasPath: [
        folderWith({ 'a.json': { $ref: 'b.json' } }),
        folderWith({
          'b.json': { $ref: 'https://api.example/s/c.json' },
          'c.json': { $ref: 'https://lib.example/d.json' },
        }),
      ],
      schemaDomain: 'https://api.example/s',
      schemaRoots: { 'https://lib.example/': folderWith({ 'd.json': { $ref: 'https://api.example/s/e' } }) },
      schemas: { e: { $ref: 'https://far.example/f.json' } },
      loader,
    };
    await leadsToText('a.json', options);
    expect(new Set(loader.mock.calls.flat())).toEqual(new Set(['https://far.example/f.json']));
  });

  it('may form a cycle across files of different drafts', async () => {
    const options = within({
      'a.json': {
        $schema: 'http://json-schema.org/draft-07/schema',
        items: [{ $ref: 'b.json' }],
        additionalItems: false,
      },
      'b.json': {
        $schema: 'https://json-schema.org/draft/2019-09/schema',
        properties: { c: { $ref: 'c.json' } },
        unevaluatedProperties: false,
      },
      'c.json': { prefixItems: [{ $ref: 'a.json' }] },
    });
    expect(await faultsOf('a.json', [{ c: [[{ x: 1 }, 2]] }], options)).toEqual([
      '/0/c/0/0/x unevaluatedProperties',
      '/0/c/0/1 items',
    ]);
  });

  it('may run through a long chain of files', async () => {
    const schemas = Object.fromEntries(
      Array.from({ length: 600 }, (_, i) => [
        `${i}`,
        { type: 'object', properties: { next: { $ref: `${(i + 1) % 600}` } } },
      ]),
    );
    expect(await faultsOf('0', { next: { next: 1 } }, { schemas })).toEqual(['/next/next type']);
  });

  it('keeps files with a copied $id apart, and refuses to pick one by it', async () => {
    const $id = 'https://example.com/root.json';
    const options = within({
      'a.json': { $id, $ref: '#/$defs/s', $defs: { s: text } },
      'b.json': { $id, $defs: { s: false } },
    });
    await leadsToText('a.json', options);
    expect(await refusalOf($id, options)).toContain('a.json and b.json have the same "$id"');
  });

  it('cannot read outside the configured folders', async () => {
    const top = folderWith({ 'secret.json': text, 'schemas/a.json': {}, 'schemas-too/b.json': text });
    symlinkSync(join(top, 'secret.json'), join(top, 'schemas/link.json'));
    const options = { schemasPath: join(top, 'schemas') };
    for (const $ref of [
      '../secret.json',
      '%2e%2e/secret.json',
      '..%2Fsecret.json',
      '..\\secret.json',
      `${top}/secret.json`,
      `file://${top}/secret.json`,
      'link.json',
      '../schemas-too/b.json',
    ]) {
      expect(await refusalOf($ref, options), $ref).toContain('was not found');
      expect(
        await refusalOf('from.json', { ...options, schemas: { 'from.json': { $ref } } }),
        $ref,
      ).toContain('was not found');
    }
  });

  it.each([
    [{ $ref: 'https://example.com/a.json' }, 'The kit never uses the network'],
    [{ $ref: '#/$defs/nmae', $defs: { name: {} } }, 'Did you mean "#/$defs/name"?'],
    [{ allOf: [{ $ref: '#' }] }, 'refers to itself without end'],
  ])('is refused with a remedy: %j', async (schema, message) => {
    expect(await refusalOf(schema)).toContain(message);
  });

  it('is asked of the loader again after a failure', async () => {
    const loader = vi.fn().mockRejectedValueOnce(new Error('offline')).mockResolvedValue(text);
    const validator = await SchemaValidator.create({ loader, schemas: { a: { $ref: 'b' } } });
    await expect(validator.check('a', 1)).rejects.toThrow('The loader failed: offline');
    expect((await validator.check('a', 1)).valid).toBe(false);
    expect(loader).toHaveBeenLastCalledWith('b');
  });
});

describe('a file', () => {
  const json = '// note\n{\n  "const": "é", /* why */\n}\n';
  const yaml = '# note\nconst: é\n';
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  describe.each([
    ['a.json', json],
    ['a.yml', yaml],
  ])('named %s', (name, content) => {
    it.each([
      ['as it is', (s) => s],
      ['with CRLF', (s) => s.replaceAll('\n', '\r\n')],
      ['with CR', (s) => s.replaceAll('\n', '\r')],
      ['with a byte-order mark', (s) => `\uFEFF${s}`],
      ['as UTF-16LE', (s) => utf16(`\uFEFF${s}`)],
      ['as UTF-16BE', (s) => utf16(`\uFEFF${s}`).swap16()],
      ['as UTF-16 with no mark', utf16],
    ])('is read %s', async (_, save) => {
      const options = within({ [name]: save(content) });
      expect([await faultsOf(name, 'é', options), await faultsOf(name, 'e', options)]).toEqual([
        [],
        ['const'],
      ]);
    });
  });

  it.each([
    ['a.json', '{\r\n  "a": 1\r\n  "b": 2\r\n}', 'a.json:3:3: Invalid JSON: comma expected'],
    ['a.json', '', 'a.json:1:1: Invalid JSON'],
    ['a.yaml', 'type: object\nrequired: [a\n', 'a.yaml:3:1: Invalid YAML'],
    ['a.yaml', '', 'This is not a schema'],
    [
      'a.json',
      Buffer.from('{\n "const": "é" }', 'latin1'),
      'a.json:2:12: The file cannot be read: it is not valid UTF-8. Save it as UTF-8.',
    ],
    ['a.json', Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), 'UTF-32'],
    [
      'a.yaml',
      'properties:\n  a:\n    required: true\n',
      'a.yaml:3:5 (at #/properties/a/required): "required" cannot be true. It must be a list',
    ],
    ['a.json', '{ "$schema": "http://json-schema.org/draft-03/schema#" }', 'is not supported'],
    ['a.json', '{ "items": [{}] }', 'goes in "prefixItems"'],
    [
      'a.json',
      '{ "$defs": { "unused": { "pattern": "(" } } }',
      '(at #/$defs/unused/pattern): Invalid regular expression',
    ],
    ['a.json', '{ "properties": { "a": "string" } }', '(at #/properties/a): This is not a schema'],
    ['a.json', '{ "properties": { "a": ["string"] } }', '(at #/properties/a): This is not a schema'],
    ['a.json', '{ "$file": { "maxSize": "big" } }', '"$file" cannot be'],
  ])('%s with %s is refused at its place', async (name, content, message) => {
    expect(await refusalOf(name, within({ [name]: content }))).toContain(message);
  });

  it.each([
    ['{ "type": "string", "type": "integer" }', 'This key appears twice'],
    ['{ "properties": { "a:\\"": { "title": ":" }, "a:\\"": {} } }', 'This key appears twice'],
    [
      '{ "$schema": "http://json-schema.org/draft-07/schema#", "prefixItems": [{}] }',
      'Draft 07 has no "prefixItems"',
    ],
    ['{ "pattern": "^(a+)+$" }', 'can backtrack catastrophically'],
  ])('with %s draws a warning', async (content, message) => {
    await faultsOf('a.json', 1, within({ 'a.json': content }));
    expect(logged('warn')).toEqual([expect.stringContaining(message)]);
  });

  it("in draft-07 loses a constraint beside $ref with a warning, but keeps the kit's keywords", async () => {
    const schema = {
      definitions: { s: text },
      properties: { a: { $ref: '#/definitions/s', description: 'd', maxLength: 1, $filters: 'no' } },
    };
    expect(
      await faultsOf(schema, { a: 'long' }, { defaultDraft: '07', filters: { no: () => false } }),
    ).toEqual(['/a no']);
    expect(logged('warn')).toEqual([expect.stringContaining('Draft-07 ignores "maxLength" beside a "$ref"')]);
  });
});
