import { spawn } from 'node:child_process';
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { ApiKitSwagger, SchemaValidator } from 'nestjs-api-kit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { postEcho, start } from '../support/app.js';
import { folderWith } from '../support/files.js';
import { integer, MAIN, node, object, ref, string, workspace } from './workspace.js';

/** The export of a generated module. */
function load(text) {
  const module = { exports: {} };
  new Function('module', transformSync(text, { loader: 'ts', format: 'cjs' }).code)(module);
  return module.exports.schemas;
}

function embed(folder, ...args) {
  const { status, stdout, stderr } = node(folder, MAIN, 'embed', '--out', 'src/schemas.ts', ...args);
  if (status !== 0) throw new Error(stdout + stderr);
  const text = readFileSync(join(folder, 'src/schemas.ts'), 'utf8');
  return { text, schemas: load(text) };
}

const faultsOf = async (options, name, value = 1) =>
  (await (await SchemaValidator.create(options)).check(name, value)).violations.map(({ keyword }) => keyword);

describe('an app with embedded schemas', () => {
  const only = (value) => ({ const: value });
  const ODD_TEXT = '`${process.exit(9)}` */ \'"\\ </script> \u2028\u202e 😀';
  const properties = {
    comments: 'comments.jsonc',
    yaml: 'deep/er/a.yml',
    utf16: 'utf16.json',
    oddName: 'a%20b%25%23.json',
    protoName: '__proto__/constructor.json',
    second: 'second.json',
    hidden: 'twice.json',
    acrossFolders: '../more/twice.json',
    byDomain: 'https://api.example/v1/second.json',
    byRoot: 'https://shared.example/money.json',
    nestedRoot: 'https://deep.example/er/a.yml',
    byId: 'urn:example:moved',
    pathBesideId: 'deep/moved.json#/$defs/beside',
    openApi: 'openapi.yaml#/components/schemas/Pet',
    unlisted: '.private/p.schema',
    link: 'linked/er/a.yml',
    text: 'text.json',
  };
  const files = {
    'schemas/all.json': object(
      Object.fromEntries(Object.entries(properties).map(([key, to]) => [key, ref(to)])),
    ),
    'schemas/comments.jsonc': '\uFEFF// one\r\n{ /* two */ "const": "comments", }\r\n',
    'schemas/deep/er/a.yml': 'x-base: &base\n  const: yaml\n<<: *base\ndescription: |\n  two\n\n  lines\n',
    'schemas/utf16.json': Buffer.from(`\uFEFF${JSON.stringify(only('größe'))}`, 'utf16le'),
    'schemas/a b%#.json': only('odd name'),
    'schemas/__proto__/constructor.json': '{ "properties": { "__proto__": { "const": 1 } } }',
    'schemas/twice.json': only('first'),
    'schemas/deep/moved.json': {
      $id: 'urn:example:moved',
      const: 'moved',
      $defs: { beside: ref('er/a.yml') },
    },
    'schemas/openapi.yaml': `openapi: 3.1.0\ncomponents:\n  schemas:\n    Pet: { const: pet }\n    Tag: { $ref: .private/tag }\n`,
    'schemas/.private/p.schema': only('unlisted'),
    'schemas/.private/tag': only('tag'),
    'schemas/.private/secret.json': { password: 'unreferenced' },
    'schemas/text.json': { description: ODD_TEXT, const: ODD_TEXT },
    'more/second.json': only('second'),
    'more/twice.json': only('hidden'),
    'shared/money.json': only('money'),
    'shared/unused.json': only('unused'),
    'shared/binary.json': Buffer.from([0, 0, 0, 1]),
  };

  it.each(['express', 'fastify'])('validates and documents as with the files, on %s', async (adapter) => {
    const options = (top) => ({
      schemasPath: [join(top, 'schemas'), join(top, 'more')],
      schemaDomain: 'https://api.example/v1',
      schemaRoots: {
        'https://shared.example': join(top, 'shared'),
        'https://deep.example': join(top, 'schemas/deep'),
      },
    });
    const folder = folderWith({ ...files, 'api-kit.config.json': options('.') });
    symlinkSync('deep', join(folder, 'schemas/linked'));
    symlinkSync('..', join(folder, 'schemas/deep/loop'));
    symlinkSync(folderWith({ 'x.json': { title: 'beyond the folders' } }), join(folder, 'schemas/out'));
    // What only a route names.
    const direct = [
      'linked/moved.json',
      'openapi.yaml#/components/schemas/Tag',
      'https://shared.example/unused.json',
    ];
    const observe = async (kit) => {
      const controllers = ['all.json', ...direct].map((name, i) => postEcho(`r${i}`, name, { part: 'body' }));
      const api = await start(adapter, {
        kit,
        controllers,
        fastify: { onProtoPoisoning: 'ignore' },
        before: (app) => ApiKitSwagger.setup('docs', app, {}, { ui: false }),
      });
      const json = Object.fromEntries(Object.keys(properties).map((key) => [key, { ['__proto__']: 2 }]));
      const violations = [];
      for (const i of controllers.keys()) violations.push(...(await api.post(`/r${i}`, { json })).violations);
      return { violations, document: (await api.get('/docs-json')).text };
    };
    const fromFiles = await observe(options(folder));
    expect(fromFiles.violations).toHaveLength(Object.keys(properties).length + direct.length);

    const { schemas, text } = embed(folder);
    rmSync(folder, { recursive: true });
    expect(await observe({ schemas })).toEqual(fromFiles);
    // Options that still name the absent folders do no harm.
    expect(await observe({ ...options(folder), schemas })).toEqual(fromFiles);
    expect(text).not.toMatch(/unreferenced|beyond the folders|[\u2028\u202e]|kit-test-/);
  });

  it.each([
    ['a.json', '// note\r\n{\r\n  "minLenght": 1\r\n}', 'defs/sub/a.json:3:3 (at #/minLenght)'],
    [
      'a.yaml',
      Buffer.from('\uFEFFitems:\n    minLenght: 1', 'utf16le'),
      'defs/sub/a.yaml:2:5 (at #/items/minLenght)',
    ],
  ])('names the file, line and column of a fault in %s', async (name, content, place) => {
    const { schemas } = embed(folderWith({ [`defs/sub/${name}`]: content }), 'defs');
    const { message } = await faultsOf({ schemas, strict: true }, `sub/${name}`).catch((error) => error);
    expect(message.slice(0, place.length)).toBe(place);
  });

  it('says that a missing schema may need embedding, and reads no default folder', async () => {
    const folder = folderWith({ 'schemas/book.json': string });
    const { schemas } = embed(folder);
    writeFileSync(join(folder, 'schemas/books.json'), '{}');
    const cwd = vi.spyOn(process, 'cwd').mockReturnValue(folder);
    onTestFinished(() => cwd.mockRestore());
    expect(await faultsOf({}, 'books.json')).toEqual([]);
    await expect(faultsOf({ schemas }, 'books.json')).rejects.toThrow(
      /embedded from schemas; .* run "api-kit embed" again. Did you mean "book.json"/,
    );
  });

  it('ranks them below schemas in memory and above files, whose $id they do not repeat', async () => {
    const folder = folderWith({ 'schemas/a.json': { $id: 'urn:a', ...string } });
    const { schemas } = embed(folder);
    writeFileSync(join(folder, 'schemas/a.json'), '{ "$id": "urn:a", "minimum": 5 }');
    writeFileSync(join(folder, 'schemas/b.json'), '{ "$ref": "urn:a" }');
    expect(await faultsOf({ schemas, schemasPath: join(folder, 'schemas') }, 'b.json')).toEqual(['type']);
    expect(await faultsOf({ schemas: { ...schemas, 'a.json': { maximum: 0 } } }, 'a.json')).toEqual([
      'maximum',
    ]);
  });

  it("takes the app's own schemaDomain", async () => {
    const { schemas } = embed(folderWith({ 'schemas/a.json': string }));
    expect(
      await faultsOf({ schemas, schemaDomain: 'https://a.example' }, 'https://a.example/a.json'),
    ).toEqual(['type']);
  });

  it('may have an OpenAPI file and nothing else', async () => {
    const { schemas } = embed(
      folderWith({ 'schemas/api.json': { openapi: '3.1.0', components: { schemas: { A: string } } } }),
    );
    expect(await faultsOf({ schemas }, 'api.json#/components/schemas/A')).toEqual(['type']);
  });
});

describe('the stored format', () => {
  // As the first release of the command wrote it. Every later release must read this.
  const VERSION_1 = {
    'api-kit-embed:schemas': {
      version: 1,
      path: 'schemas',
      domain: 'https://api.example',
      files: [{ name: 'a.yaml', lines: ['$ref: https://shared.example/.b', ''] }],
    },
    'api-kit-embed:https://shared.example=shared': {
      version: 1,
      path: 'shared',
      root: 'https://shared.example',
      files: [{ name: '.b', unlisted: true, lines: ['{ "type": "string" }'] }],
    },
  };

  it('is version 1', async () => {
    const folder = folderWith({
      'schemas/a.yaml': '$ref: https://shared.example/.b\n',
      'shared/.b': '{ "type": "string" }',
    });
    const { schemas } = embed(
      folder,
      '--domain',
      'https://api.example',
      '--root',
      'https://shared.example=shared',
    );
    expect(schemas).toEqual(VERSION_1);
    expect(await faultsOf({ schemas: VERSION_1 }, 'https://api.example/a.yaml')).toEqual(['type']);
  });

  it.each([
    [{ version: 2 }, /version 2, and this release reads 1\. Run "api-kit embed" again/],
    [{ version: 1, path: 'schemas', files: [{ name: 'a.json' }] }, /"files\[0\].lines" must be a list/],
  ])('stops the boot at %j', async (folder, message) => {
    await expect(SchemaValidator.create({ schemas: { 'api-kit-embed:schemas': folder } })).rejects.toThrow(
      message,
    );
  });
});

describe('api-kit embed', () => {
  const OUT = ['embed', '--out', 'schemas.ts'];

  it('writes the same bytes in any checkout, from any working directory, with any line ends', () => {
    const checkout = (end) =>
      folderWith({
        'app/package.json': {},
        'app/kit.json': { schemasPath: ['schemas', '../shared'], embed: { out: 'src/schemas.ts' } },
        'app/schemas/a.json': `{${end}"$ref": "../../shared/b.json"}${end}`,
        'shared/b.json': string,
      });
    const [first, second] = ['\n', '\r\n'].map(checkout);
    expect(node(second, MAIN, 'embed', '--config', 'app/kit.json').stdout).toBe(
      'Wrote app/src/schemas.ts.\n',
    );
    const { text, schemas } = embed(join(first, 'app'), '--config', 'kit.json');
    expect(readFileSync(join(second, 'app/src/schemas.ts'), 'utf8')).toBe(text);
    expect(Object.values(schemas).map(({ path }) => path)).toEqual(['schemas', '../shared']);
  });

  it('writes no path of the machine for folders that are given as absolute paths', () => {
    const { text } = embed(
      folderWith({}),
      join(folderWith({ 'defs/a.json': string }), 'defs'),
      '--root',
      `https://meta.example=${join(MAIN, '../../../../meta')}`,
    );
    expect(text).toContain('"path": "defs"');
    expect(text).not.toContain(join(MAIN, '../../../..'));
  });

  it('tells with --check whether the file is current, and writes nothing', () => {
    const { run, write, read, folder } = workspace({ 'schemas/a.json': string });
    expect(run(...OUT, '--check')).toMatchObject({ status: 1, stdout: expect.stringContaining('missing') });
    expect(existsSync(join(folder, 'schemas.ts'))).toBe(false);
    run(...OUT);
    const text = read('schemas.ts').replaceAll('\n', '\r\n');
    write('schemas.ts', text);
    expect(run(...OUT, '--check').status).toBe(0);
    write('schemas/a.json', integer);
    expect(run(...OUT, '--check')).toMatchObject({ status: 1, stdout: expect.stringContaining('stale') });
    expect(read('schemas.ts')).toBe(text);
  });

  it("leaves alone a user's file and that of types, as types does its", () => {
    const { run, read, types } = workspace({ 'schemas/a.json': string, 'mine.ts': 'export {};' });
    types();
    run(...OUT);
    for (const [command, file] of [
      ['embed', 'mine.ts'],
      ['embed', 'api.ts'],
      ['types', 'schemas.ts'],
    ]) {
      const before = read(file);
      expect(run(command, '--out', file)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('left alone'),
      });
      expect(read(file)).toBe(before);
    }
  });

  it.each([
    ['bad syntax', () => '{ "type" }', 'Invalid JSON'],
    ['a dead reference', () => ref('gone.json'), 'was not found'],
    ['a bad default', () => ({ ...string, default: 1 }), 'default'],
    ['a reference by absolute path', (folder) => ref(join(folder, 'schemas/a.json')), 'on this machine only'],
  ])('keeps the last good file after %s', (_, schema, message) => {
    const { run, write, read, folder } = workspace({ 'schemas/a.json': string });
    run(...OUT);
    const before = read('schemas.ts');
    write('schemas/b.json', schema(folder));
    expect(run(...OUT)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(`^schemas/b.json:.*${message}`),
    });
    expect(read('schemas.ts')).toBe(before);
  });

  it("reads the files, not an earlier embedding in the app's own options", () => {
    const { run, write, read } = workspace({ 'schemas/a.json': string });
    run(...OUT);
    write('api-kit.config.mjs', `export default { schemas: ${JSON.stringify(load(read('schemas.ts')))} };`);
    write('schemas/a.json', integer);
    expect(run('check').stdout).toBe('Checked 1 file: 0 errors, 0 warnings.\n');
    run(...OUT);
    expect(read('schemas.ts')).toContain('integer');
  });

  it('writes again after a change with --watch', async () => {
    const { write, read, folder } = workspace({ 'schemas/a.json': string });
    const child = spawn(process.execPath, [MAIN, ...OUT, '--watch'], { cwd: folder });
    onTestFinished(() => void child.kill());
    await vi.waitFor(() => expect(read('schemas.ts')).toContain('a.json'), { timeout: 30_000 });
    write('schemas/b.json', integer);
    await vi.waitFor(() => expect(read('schemas.ts')).toContain('b.json'), { timeout: 30_000 });
  });
});
