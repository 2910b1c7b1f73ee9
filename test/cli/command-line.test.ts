import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MAIN, node, object, ref, ROOT, string, workspace } from './workspace.js';

describe('the command line', () => {
  it('lists the commands, and the options of each', () => {
    const { run } = workspace();
    expect(run('--help')).toMatchObject({ status: 0, stdout: expect.stringMatching(/check .*\n +types /) });
    expect(run('types', '-h')).toMatchObject({ status: 0, stdout: expect.stringContaining('--watch') });
    expect(run('help', 'check')).toMatchObject({ status: 0, stdout: expect.stringContaining('--strict') });
  });

  it('documents every flag', () => {
    const { run } = workspace();
    const manual = readFileSync(join(ROOT, 'docs/command.md'), 'utf8');
    const flags = ['types', 'check', 'embed']
      .map((command) => run(command, '-h').stdout)
      .join()
      .match(/--\w+/g)!;
    expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
  });

  it('documents the flags of init', () => {
    const flags = workspace()
      .run('init', '-h')
      .stdout.match(/--(?!help)[\w-]+/g)!;
    const manual = readFileSync(join(ROOT, 'docs/init.md'), 'utf8');
    expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
  });

  it('shows the version of the package', () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(workspace().run('--version').stdout).toBe(`${version}\n`);
  });

  it('loads no part of Nest, and the root entry loads no part of it', () => {
    const { folder } = workspace({
      'schemas/a.json': string,
      'tell.cjs': `process.on('exit', () => console.log(Object.keys(require.cache).join('\\n')));`,
    });
    const loaded = node(folder, '-r', './tell.cjs', MAIN, 'types', '--out', 'a.ts').stdout;
    expect(loaded).toContain('schema-graph.js');
    expect(loaded).not.toContain('@nestjs');
    const byRoot = node(folder, '-r', './tell.cjs', join(ROOT, 'dist/cjs/index.js')).stdout;
    expect(byRoot).toContain('schema-graph.js');
    expect(byRoot).not.toMatch(/cjs[\\/]cli[\\/]/);
  });

  it.each([
    ['', 'Usage: api-kit'],
    ['chekc', 'Did you mean "check"?'],
    ['check --strcit', 'Did you mean "--strict"?'],
    ['check --strict=yes', 'takes no value'],
    ['check nowhere', 'The folder nowhere does not exist'],
    ['check schemas/a.json', 'is a file'],
    ['check empty', 'no JSON or YAML schema in empty'],
    ['check --draft 4', '"--draft" must be one of'],
    ['check --domain example', 'must be an absolute URL'],
    ['check --root shared', 'must be <url>=<folder>'],
    ['check --kind a.json=reqest', '"--kind" must be one of'],
    ['check --kind b.json=request', 'Did you mean "a.json"?'],
    ['check --config none.json', 'does not exist'],
    ['types', 'Name the file to write'],
    ['types --out --check', '--out needs a value'],
    ['types --out a.ts --out b.ts', 'only once'],
    ['types --out a.json', 'must end in .ts'],
    ['types --out a.ts --check --watch', 'not both'],
    ['types --out a.ts --groups admin', 'has the group "admin"'],
    ['init --dryrun', 'Did you mean "--dry-run"?'],
    ['sync', 'Run "api-kit init"'],
    ['sync tsc', 'Only the Nest CLI can follow'],
    ['embed', 'as "embed.out" in the config'],
    ['embed --out a.js', 'must end in .ts'],
    ['embed --out a.ts --check --watch', 'not both'],
    ['embed empty --out a.ts', 'no JSON or YAML schema in empty'],
  ])('refuses "%s" with exit code 2', (line, message) => {
    const { run } = workspace({ 'schemas/a.json': string, 'empty/notes.txt': '' });
    expect(run(...line.split(' ').filter(Boolean))).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});

describe('the config', () => {
  const remote = {
    'app/defs/a.json': object({
      b: ref('https://api.example/b.json'),
      c: ref('https://shared.example/c.json'),
    }),
    'app/defs/b.json': { items: [string] },
    'app/shared/c.json': { type: 'string', format: 'sku' },
  };

  it('is JSON with comments, and its paths count from the file', () => {
    const { run, read } = workspace({
      ...remote,
      'app/kit.json': `\uFEFF{ // for the command
        "schemasPath": "defs", "schemaDomain": "https://api.example", "defaultDraft": "07", "strict": true,
        "schemaRoots": { "https://shared.example": "shared" }, "formats": ["sku"], "types": { "out": "gen/api.ts" } }`,
    });
    expect(run('check', '--config', 'app/kit.json').stdout).toBe('Checked 2 files: 0 errors, 0 warnings.\n');
    expect(run('types', '--config', 'app/kit.json').status).toBe(0);
    expect(read('app/gen/api.ts')).toContain('export type C = string;');
  });

  it('can be given as flags, which win over the file', () => {
    const { run } = workspace({
      ...remote,
      'api-kit.config.json': { schemasPath: 'gone', defaultDraft: '2020-12' },
    });
    const flags =
      '--domain https://api.example --root https://shared.example=app/shared --draft 07 --formats sku';
    expect(run('check', 'app/defs', ...flags.split(' ')).stdout).toBe(
      'Checked 2 files: 0 errors, 0 warnings.\n',
    );
  });

  const options = `{
    statusMap: new Map([[RangeError, 400]]),
    filters: { unique: class { constructor(db) { db.connect(); } validate() {} } },
    formats: { sku: /^S/, known: class { constructor(db) { db.connect(); } validate() {} } },
    loader: (uri) => (uri === 'urn:id' ? { type: 'integer' } : undefined),
  }`;
  it.each([
    ['api-kit.config.mjs', `export default ${options};`],
    ['api-kit.config.cjs', `module.exports = ${options};`],
    ['api-kit.config.js', `exports.__esModule = true; exports.apiKitOptions = ${options};`],
  ])("may be the module's own options in %s, whose classes are never made", (name, content) => {
    const { run } = workspace({
      [name]: content,
      'schemas/a.json': object({
        sku: { format: 'sku', example: 'X1' },
        name: { format: 'known', $filters: 'unique', example: 'x' },
        id: ref('urn:id'),
      }),
    });
    expect(run('check').stdout).toMatch(
      /^schemas\/a.json:6:7: error: This example.*\nChecked 1 file: 1 error, 0 warn/,
    );
  });

  it.each([
    [{ 'api-kit.config.json': { schemaPath: 'x' } }, 'Did you mean "schemasPath"?'],
    [{ 'api-kit.config.json': { types: { ot: 'x' } } }, 'Did you mean "out"?'],
    [{ 'api-kit.config.json': { embed: { ot: 'x' } } }, '"embed.ot" is not an option'],
    [{ 'api-kit.config.json': '{\n  "strict" true }' }, 'api-kit.config.json:2:12'],
    [{ 'api-kit.config.mjs': 'throw new Error("no database")' }, 'could not be loaded: no database'],
    [{ 'api-kit.config.mjs': 'export const other = {};' }, 'its default export'],
    [{ 'api-kit.config.mjs': '', 'api-kit.config.json': {} }, 'Choose one with --config'],
  ])('is refused with its fault named: %j', (files, message) => {
    expect(workspace(files).run('check')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });

  it('is not read as a schema when it lies among them', () => {
    const { run } = workspace({ 'api-kit.config.json': { schemasPath: '.' }, 'a.json': string });
    expect(run('check').stdout).toBe('Checked 1 file: 0 errors, 0 warnings.\n');
  });
});
