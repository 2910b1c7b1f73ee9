// What `api-kit init` writes. `init-apps.test.ts` builds and serves the result.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, getFileInfo } from 'prettier';
import { describe, expect, it } from 'vitest';
import { editJson, installed, nestNew, nestNew11, withBuilder } from './scaffolds.js';
import { workspace } from './workspace.js';

const fresh = await nestNew();
const FOR_ROOT =
  /ApiKitModule\.forRoot\(\{\s+schemasPath: `\$\{import\.meta\.dirname\}\/schemas`,\s+responses: /;

/** Runs init, and gives what it printed, the files after it, and the names of those that it wrote. */
async function initIn(files, ...args) {
  const project = installed(files);
  const before = project.snapshot();
  const { status, output } = await project.init(...args);
  const after = project.snapshot();
  const written = Object.keys(after).filter((name) => after[name] !== before[name]);
  return { ...project, status, output, before, after, written: written.sort() };
}

/** Whether `after` is `before` with text put in, and none taken out. */
function onlyGrew(before, after) {
  let at = 0;
  for (const char of after) if (before.startsWith(char, at)) at += char.length;
  return at === before.length;
}

describe('a fresh project', () => {
  it.each([
    ['ES modules', () => fresh],
    ['observe', () => nestNew({ observe: true })],
    ['one file', () => nestNew({ minimal: true })],
    ['Nest 11', () => nestNew11()],
    ['a monorepo', () => nestNew({}, ['admin'])],
  ])('with %s only gains text, as Prettier would write it, and only once', async (_, scaffold) => {
    const { status, output, before, after, written, folder, init, snapshot } = await initIn(await scaffold());
    expect([status, output]).toEqual([0, expect.stringContaining('Run "npm run start:dev"')]);
    const code = written.map((name) => after[name]).join();
    expect(code).toContain("responses: { undeclared: 'drop' }");
    expect(code).toContain("  ApiKitSwagger.setup('docs', app);\n  await app.listen(");
    expect(code).toContain('"bind": true');
    for (const name of written.filter((name) => name !== '.prettierignore')) {
      const filepath = join(folder, name);
      const { ignored } = await getFileInfo(filepath, { ignorePath: join(folder, '.prettierignore') });
      expect([name, ignored]).toEqual([name, after[name].startsWith('// Generated')]);
      expect([name, onlyGrew(before[name] ?? '', after[name])]).toEqual([name, true]);
      const isPretty = (text = '') => check(text, { filepath, singleQuote: true });
      if (!ignored && (await isPretty(before[name])))
        expect([name, await isPretty(after[name])]).toEqual([name, true]);
    }
    expect(await init()).toEqual({ status: 0, output: 'Nothing to change.\n' });
    expect(snapshot()).toEqual(after);
  });

  it('is only read by --dry-run, which shows each line that a real run adds', async () => {
    const { output, written, before, init, snapshot } = await initIn(fresh, '--dry-run');
    expect(written).toEqual([]);
    expect(output).toContain(
      "Would change src/main.ts:\n  + import { ApiKitSwagger } from 'nestjs-api-kit';\n  +   ApiKitSwagger.setup('docs', app);\n",
    );
    expect(output).toContain('  -     "build": "nest build",\n  +     "build": "api-kit sync nest build",\n');
    await init();
    const changed = Object.entries(snapshot()).filter(([name, text]) => text !== before[name]);
    expect([...output.matchAll(/^Would \w+ (.*)[:.]$/gm)].map(([, name]) => name).sort()).toEqual(
      changed.map(([name]) => name).sort(),
    );
    for (const [name, text] of changed.filter(([name]) => name !== 'src/api.types.ts'))
      for (const line of text.split('\n').filter((line) => !(before[name] ?? '').includes(line)))
        expect(output).toContain(`+ ${line}\n`);
  });

  it('gets assets that each version of the Nest CLI watches as a folder, and a type check for SWC', async () => {
    const optionsAfter = async (files) =>
      JSON.parse((await initIn(files)).after['nest-cli.json']).compilerOptions;
    expect(await optionsAfter(await nestNew11())).toEqual({ deleteOutDir: true, assets: ['schemas'] });
    expect(await optionsAfter(withBuilder(fresh, { type: 'swc' }))).toMatchObject({
      assets: [{ include: 'schemas', restartOnChange: false }],
      typeCheck: true,
    });
  });

  it('is set up in the named apps of a monorepo, and never in a microservice', async () => {
    const files = await nestNew({}, ['admin', 'mail']);
    files['apps/mail/src/main.ts'] = files['apps/mail/src/main.ts'].replace(
      '.create(',
      '.createMicroservice(',
    );
    const { written, output, init } = await initIn(files, 'admin', 'mail');
    expect(new Set(written.flatMap((name) => /^apps\/\w+/.exec(name) ?? []))).toEqual(
      new Set(['apps/admin']),
    );
    expect(output).toContain('Skipped apps/mail/src/main.ts');
    expect(await init('admn')).toEqual({
      status: 2,
      output: expect.stringContaining('Did you mean "admin"?'),
    });
  });
});

describe('a project that has been worked on', () => {
  it('keeps its line ends, byte order marks, tabs, quotes and comments', async () => {
    const restyled = (text) => `\uFEFF${text.replaceAll('  ', '\t').replaceAll('\n', '\r\n')}`;
    const own = (text) => restyled(text.replaceAll("'", '"').replaceAll(';', ''));
    const { after } = await initIn({
      ...fresh,
      '.prettierignore': 'a\r\nb',
      'nest-cli.json': restyled(fresh['nest-cli.json'].replace('true', 'true,\n    "assets": ["*.hbs"]')),
      'src/main.ts': own(
        fresh['src/main.ts'].replace(
          '(AppModule);',
          '(AppModule); // made\n\n  // SwaggerModule.setup() is gone',
        ),
      ),
      'src/app.module.ts': own(fresh['src/app.module.ts'].replace('[]', '[\n    Db // imports: []\n  ]')),
    });
    expect(after['.prettierignore']).toBe('a\r\nb\r\nsrc/api.types.ts\r\n');
    expect(after['nest-cli.json']).toMatch(/^\uFEFF\{\r\n/);
    expect(after['nest-cli.json']).toContain(
      '["*.hbs", { "include": "schemas", "restartOnChange": false }]\r\n',
    );
    expect(after['src/main.ts']).toMatch(
      /^\uFEFFimport .*"\r\nimport \{ ApiKitSwagger \} from "nestjs-api-kit"\r\n/,
    );
    expect(after['src/main.ts']).toContain(
      '// made\r\n\tApiKitSwagger.setup("docs", app)\r\n\r\n\t// Swagger',
    );
    expect(after['src/app.module.ts']).toContain(
      [
        '\t\tDb, // imports: []',
        '\t\tApiKitModule.forRoot({',
        '\t\t\tschemasPath: `${import.meta.dirname}/schemas`,',
        '\t\t\tresponses: { undeclared: "drop" },',
        '\t\t})',
        '\t],',
      ].join('\r\n'),
    );
  });

  it('is followed to a root module and an app of other names', async () => {
    const { after } = await initIn({
      ...fresh,
      'src/main.ts': `import { NestFactory } from '@nestjs/core';
import { Root as Start } from './core/root.js';
const server = await NestFactory.create<Server>(Start);
await server.init();
await server.listen(1);\n`,
      'src/core/root.ts': `import { Module } from '@nestjs/common';
import { MapRequest } from 'nestjs-api-kit';
@Module({ imports: [] }) class Other {}
@Global() @Module({ imports: [Other] }) export class Root {}\n`,
    });
    expect(after['src/main.ts']).toContain("ApiKitSwagger.setup('docs', server);\nawait server.init();");
    expect(after['src/core/root.ts']).toBe(`import { Module } from '@nestjs/common';
import { ApiKitModule, MapRequest } from 'nestjs-api-kit';
@Module({ imports: [] }) class Other {}
@Global() @Module({ imports: [Other, ApiKitModule.forRoot({ schemasPath: \`\${import.meta.dirname}/../schemas\`, responses: { undeclared: 'drop' } })] }) export class Root {}\n`);
  });

  it.each(['imports: shared', 'imports', '...shared'])(
    'is told what to add to a module with "%s"',
    async (text) => {
      const module = fresh['src/app.module.ts'].replace('imports: []', text);
      const { status, output, written } = await initIn({ ...fresh, 'src/app.module.ts': module });
      expect([status, output]).toEqual([0, expect.stringMatching(FOR_ROOT)]);
      expect(output).toContain("ApiKitSwagger.setup('docs', app);");
      expect(written.filter((name) => name.endsWith('.ts'))).toEqual(['src/api.types.ts']);
    },
  );

  it('keeps its own schemas, types and scripts, and is told of what is missing', async () => {
    const own = {
      'src/schemas/create-user.json': '{ "type": "string" }',
      'src/api.types.ts': 'export type Mine = 1;',
      'package.json': editJson(fresh['package.json'], (manifest) => {
        manifest.scripts = {
          build: 'rimraf dist && nest build && echo "done"',
          dev: 'cross-env A=1 nest start -w',
          fast: 'nest start -b swc',
        };
      }),
    };
    const { after, output, edit, init } = await initIn({ ...fresh, ...own });
    for (const name of ['src/schemas/create-user.json', 'src/api.types.ts'])
      expect(after[name]).toBe(own[name]);
    expect(after['src/api-kit.types.ts']).toContain('CreateUser = string');
    expect(JSON.parse(after['package.json']).scripts).toMatchObject({
      build: 'rimraf dist && api-kit sync nest build && echo "done"',
      dev: 'cross-env A=1 nest start -w',
    });
    expect(output).toContain('cross-env A=1 api-kit sync nest start -w --watchAssets\n');
    expect(output).toContain('add --type-check to the script "fast"');
    edit('package.json', '"class-transformer": "*",', '');
    expect((await init()).output).toContain('npm install class-transformer\n');
  });

  it('keeps a set-up of the kit that it has, and is told what to switch on', async () => {
    const { written, output } = await initIn({
      ...fresh,
      'schemas/a.json': '{}',
      'api-kit.config.json': '{ "types": { "out": "src/t.ts" } }',
      'src/core.ts': 'ApiKitModule.forRoot(); SwaggerModule.setup("api", app, document);',
    });
    expect(written).toEqual(['.prettierignore', 'package.json', 'src/t.ts']);
    expect(output).toContain('"bind": true');
    expect(output).toContain(
      "In src/core.ts, give ApiKitModule.forRoot the option responses: { undeclared: 'drop' }",
    );
  });

  it('is told to take the embedded schemas once it has become a monorepo', async () => {
    const files = await nestNew({}, ['admin']);
    const { after } = await initIn(fresh);
    for (const name of ['app.module.ts', 'main.ts', 'api.types.ts', 'schemas/create-user.json'])
      files[`apps/shop/src/${name}`] = after[`src/${name}`];
    const { output, written } = await initIn(files, 'shop');
    expect(output).toContain(
      'give ApiKitModule.forRoot the export "schemas" of apps/shop/src/api.schemas.ts',
    );
    expect(written).toContain('apps/shop/src/api.schemas.ts');
  });

  it.each([
    ['a bundler', withBuilder(fresh, 'webpack')],
    ['a dist that holds src', { ...fresh, 'tsconfig.build.json': '{}', 'seed.ts': '' }],
    ['schemas beside src', { ...fresh, 'schemas/a.json': '{}' }],
  ])('embeds the schemas where assets would not be found: %s', async (_, files) => {
    const { after, written } = await initIn(files);
    expect(after['src/app.module.ts']).toMatch(
      /import \{ schemas \} from '.\/api.schemas.js';[^]*forRoot\(\{\s+schemas,/,
    );
    expect(written).toContain('src/api.schemas.ts');
    expect(written).not.toContain('nest-cli.json');
    expect(JSON.parse(after['package.json']).scripts['pretest:e2e']).toBe('api-kit sync');
  });
});

describe('a project that cannot be read', () => {
  it('is refused outside a Nest project', () => {
    expect(workspace({ 'package.json': {} }).run('init')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Run this in a Nest project'),
    });
  });

  it.each([
    ['nest-cli.json', '{ "sourceRoot": ', 'nest-cli.json is not valid JSON'],
    ['nest-cli.json', '{ "entryFile": "start" }', 'There is no src/start.ts'],
    ['src/main.ts', `// \xe9\n${fresh['src/main.ts']}`, 'src/main.ts is not UTF-8'],
  ])('is left as it is: %s, %#', async (name, text, message) => {
    const { folder, init, snapshot } = installed(fresh);
    writeFileSync(join(folder, name), text, 'latin1');
    const before = snapshot();
    expect(await init()).toEqual({ status: 2, output: expect.stringContaining(message) });
    expect(snapshot()).toEqual(before);
  });
});
