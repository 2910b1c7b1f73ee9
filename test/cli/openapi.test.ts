import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { DocumentFile } from '../../lib/cli/openapi/document-file.js';
import { stalePlaces } from '../../lib/cli/openapi/stale-places.js';
import { expectValid } from '../support/openapi.js';
import { startSample } from '../support/server-process.js';
import { MAIN, object, ref, request, ROOT, string, workspace } from './workspace.js';

const IMPORTS = {
  '@nestjs/common': 'Controller, Get, Module, Post, Version, VersioningType',
  '@nestjs/core': 'NestFactory',
  '@nestjs/swagger': 'DocumentBuilder, SwaggerModule',
  'nestjs-api-kit': 'ApiKitModule, ApiKitSwagger, MapRequest',
};

const APP = `
  function controller(path, Method, schema, version) {
    const type = { [path]: class { handle() {} } }[path];
    const at = [type.prototype, 'handle', Object.getOwnPropertyDescriptor(type.prototype, 'handle')];
    MapRequest(schema)(type.prototype, 'handle', 0);
    Method()(...at);
    if (version) Version(version)(...at);
    Controller(path)(type);
    return type;
  }
  const controllers = [
    controller('zoos', Post, 'add-zoo.json', '1'),
    controller('zoos', Get, 'list.json', '1'),
    controller('apes', Post, 'add-ape.json', '2'),
  ];
  function root(more) {
    class Root {}
    Module({ imports: [ApiKitModule.forRoot({ schemasPath: 'schemas' })], controllers, ...more })(Root);
    return Root;
  }
  const make = (more) => NestFactory.create(root(more), { logger: false });
  const titled = (title) => new DocumentBuilder().setTitle(title).addBearerAuth().build();
`;

const WORDS = ['no', 'yes', '2024-01-01', '1_000', 'a'];

/** A project with its own copy of the kit, so that the command is never the copy that the app loads. */
function project(code, { esm = false, nest = '.', platform = 'express', kit = 'nestjs-api-kit' } = {}) {
  const imports = Object.entries(IMPORTS).map(([from, names]) =>
    esm
      ? `import { ${names} } from '${from}';`
      : `const { ${names} } = require('${from.replace('nestjs-api-kit', kit)}');`,
  );
  const module = esm ? 'app.mjs' : 'app.js';
  const space = workspace({
    [module]: [...imports, APP, code].join('\n'),
    'schemas/zoo.json': object({ z: string, a: { enum: WORDS } }),
    'schemas/ape.json': object({ name: string }),
    'schemas/add-zoo.json': request({ body: ref('zoo.json') }),
    'schemas/add-ape.json': request({ body: ref('ape.json') }),
    'schemas/list.json': request({ query: object({ z: string, a: string }) }),
    'schemas/by-id.json': request({ params: object({ id: string }, ['id']) }),
  });
  const link = (from, name) => {
    const to = join(space.folder, 'node_modules', name);
    mkdirSync(dirname(to), { recursive: true });
    symlinkSync(join(ROOT, from, 'node_modules', name), to, 'junction');
  };
  for (const name of ['common', 'core', 'swagger', `platform-${platform}`]) link(nest, `@nestjs/${name}`);
  for (const name of readdirSync(join(ROOT, 'node_modules')))
    if (!['@nestjs', 'nestjs-api-kit'].includes(name) && name[0] !== '.') link('.', name);
  for (const name of ['dist', 'package.json'])
    cpSync(join(ROOT, name), join(space.folder, 'node_modules/nestjs-api-kit', name), { recursive: true });

  const openapi = (out, ...args) => command(space.folder, [module, '--out', out, ...args]);
  const document = (...args) => {
    const { status, stderr } = openapi('api.json', ...args);
    if (status !== 0) throw new Error(`${status}: ${stderr}`);
    return JSON.parse(space.read('api.json'));
  };
  return { ...space, module, openapi, document };
}

/** Runs the command. One that does not exit by itself has the status `null`. */
function command(cwd, args, env = {}) {
  const options = {
    cwd,
    encoding: 'utf8',
    timeout: 40_000,
    env: { ...process.env, NODE_PATH: '', ...env },
  } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, 'openapi', ...args], options);
  return { status, stdout, stderr };
}

const OLD = '{ "openapi": "3.1.0" }';

describe('the module', () => {
  it.each([
    ['AppModule in CommonJS on Nest 11', 'exports.AppModule = root();', { nest: 'test/nest11' }],
    [
      'a default export in ESM, with only Fastify',
      'export default root();',
      { esm: true, platform: 'fastify' },
    ],
    [
      'a default export in CommonJS, with only Fastify 11',
      'exports.default = root();',
      { nest: 'test/nest11', platform: 'fastify' },
    ],
    [
      'a createApp in ESM on Nest 11',
      'const app = await make(); export const createApp = () => app;',
      { esm: true, nest: 'test/nest11' },
    ],
    [
      "an app on the kit's CommonJS build",
      'exports.AppModule = root();',
      { kit: './node_modules/nestjs-api-kit' },
    ],
  ])('may be %s', async (_, code, options) => {
    const document = await expectValid(project(code, options).document());
    expect(Object.keys(document.paths)).toEqual(['/apes', '/zoos']);
    expect(document.components.schemas.Ape.properties).toEqual({ name: string });
  });

  it.each([
    [[], 'Name one compiled module'],
    [['a.js'], 'with --out'],
    [['a.js', '--out', 'a.txt'], 'must end in .json, .yaml or .yml'],
    [['dist/b.js', '--out', 'a.json'], 'There is no module dist/b.js'],
    [['a.ts', '--out', 'a.json'], 'a.ts is TypeScript'],
    [['a.js', '--out', 'a.json'], 'cannot find the package @nestjs/core'],
    [['a.js', '--out', 'a.json', '--timeout', 'soon'], '--timeout must be'],
    [['a.js', '--out', 'package.json'], 'is not an OpenAPI document'],
  ])('is not run for %j', (args, message) => {
    const { folder } = workspace({ 'a.js': '', 'a.ts': '', 'package.json': { scripts: { openapi: 'x' } } });
    expect(command(folder, args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

describe('the document', () => {
  const versioned = (setups) =>
    project(`exports.AppModule = root(); exports.createApp = async () => {
      const app = await make();
      app.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI });
      ${setups}
      return app;
    };`);

  it('is the one that createApp sets up, limited to a version on demand', () => {
    const { document } = versioned(`ApiKitSwagger.setup('docs', app, titled('Zoo'));`);
    const { info, components, paths } = document('--api-version', '2');
    expect([info.title, Object.keys(components.securitySchemes), Object.keys(paths)]).toEqual([
      'Zoo',
      ['bearer'],
      ['/api/v2/apes'],
    ]);
  });

  it('is chosen among several by version or path, and never by chance', () => {
    const { document, openapi } = versioned(`
      ApiKitSwagger.setup('one', app, titled('One'), { apiVersion: '1' });
      ApiKitSwagger.setup('all', app, titled('All'));
      SwaggerModule.setup('plain', app, SwaggerModule.createDocument(app, titled('Plain')));
      await app.init();`);
    expect(openapi('api.json').stderr).toContain('The app serves one (version 1), all, plain.');
    expect(document('--api-version', '1').info.title).toBe('One');
    expect(document('--served-at', '/plain').info.title).toBe('Plain');
  });

  it("has the same bytes for any order of controllers, and keeps the author's order", () => {
    const { openapi, read, write, module } = project('exports.AppModule = root();');
    openapi('a/first.yaml');
    write(module, read(module).replace('= root();', '= root({ controllers: controllers.reverse() });'));
    openapi('second.yml');
    expect(read('second.yml')).toBe(read('a/first.yaml'));
    const { paths, components } = parse(read('second.yml'), { version: '1.1' });
    expect(paths['/zoos'].get.parameters.map(({ name }) => name)).toEqual(['z', 'a']);
    expect(Object.keys(components.schemas.Zoo.properties)).toEqual(['z', 'a']);
    expect(components.schemas.Zoo.properties.a.enum).toEqual(WORDS);
  });

  it("is committed for the sample, as the sample serves it (else run 'npm run openapi:sample')", async () => {
    const env = { SQLITE_FILE: join(workspace().folder, 'shop.sqlite'), DATABASE_URL: '' };
    const args = ['sample/dist/create-app.js', '--out', 'sample/openapi.json', '--check'];
    const { status, stdout, stderr } = command(ROOT, args, env);
    expect(status, stdout + stderr).toBe(0);
    const sample = await startSample({ DATABASE_URL: '' });
    onTestFinished(() => sample.close());
    expect(await (await fetch(`${sample.url}/docs-json`)).json()).toEqual(
      (await import('../../sample/openapi.json')).default,
    );
  });
});

describe('--check', () => {
  it('tells a missing or stale file, and writes nothing', () => {
    const { openapi, document, read, write, folder } = project('exports.AppModule = root();');
    expect(openapi('api.json', '--check')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('is missing'),
    });
    expect(existsSync(join(folder, 'api.json'))).toBe(false);
    const old = document();
    delete old.paths['/apes'];
    old.info.title = 'Old';
    write('api.json', old);
    expect(openapi('api.json', '--check')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(
        '  changed    info.title, from "Old" to "API"\n  added      POST /apes\n',
      ),
    });
    expect(JSON.parse(read('api.json'))).toEqual(old);
  });

  it.each([
    ['a.json', '\uFEFF{\r\n\t"openapi": "3.1.0"\r\n}', 0],
    ['a.yml', "\uFEFF# ours\r\nopenapi: '3.1.0'\r\n", 0],
    ['a.json', '<<<<<<< ours\n{ "openapi": "3.1.0" }', 1],
    ['a.json', '', 1],
  ])('judges %s with %j by its content, and a run mends it', (name, text, code) => {
    const path = join(workspace({ [name]: text }).folder, name);
    const update = (onlyCheck) => new DocumentFile(path, onlyCheck).update({ openapi: '3.1.0' });
    expect([update(true), update(false), update(true)]).toEqual([code, 0, 0]);
  });

  it('names a parameter, and tells a new order', () => {
    const having = (...names) => ({
      paths: { '/a': { get: { parameters: names.map((name) => ({ name })) } } },
    });
    expect([...stalePlaces(having('x\n', 'a', 'b'), having('b', 'a'))]).toEqual([
      'removed    GET /a: parameters.x\\n',
      'reordered  GET /a: parameters',
    ]);
  });
});

describe('the app', () => {
  it('opens no port, runs no init hook, and cannot keep the command alive', async () => {
    // A server that really tried this port would fail, since the port is taken.
    const taken = createServer().listen(0, '127.0.0.1');
    await once(taken, 'listening');
    onTestFinished(() => void taken.close());
    const at = `${(taken.address() as { port: number }).port}, '127.0.0.1'`;
    const { openapi, read } =
      project(`exports.AppModule = root({ providers: [{ provide: 'held', async useFactory() {
      setInterval(() => {}, 1000);
      require('net').connect(${at}).on('error', () => {});
      await new Promise((resolve) => require('net').createServer().listen(${at}, resolve));
      return {
        onModuleInit() { throw new Error('started'); },
        onModuleDestroy() { console.log('closing'); return new Promise(() => {}); },
      };
    } }] });`);
    expect(openapi('api.json')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Wrote api.json.\nclosing\n'),
    });
    expect(read('api.json')).toContain('/zoos');
  });

  it.each([
    ['listens on import', `make().then((app) => app.listen(0, '127.0.0.1'));`, 'opens no port'],
    [
      'listens beside its createApp',
      `exports.createApp = make; make().then((app) => app.listen(0, '127.0.0.1'));`,
      'opens no port',
    ],
    ['exports nothing', '', 'exports neither AppModule nor createApp()'],
    ['returns nothing', 'exports.createApp = () => {};', 'must return the app'],
    ['lacks the kit', 'exports.AppModule = root({ imports: [], controllers: [] });', 'does not use the kit'],
    [
      'lacks a schema, with its logger off',
      `exports.createApp = () => make({ controllers: [controller('a', Get, 'gone.json')] });`,
      'gone.json',
    ],
    [
      'lacks a route parameter',
      `exports.AppModule = root({ controllers: [controller('a', Get, 'by-id.json')] });`,
      '"id"',
    ],
    ['exits', 'process.exit(0);', 'process.exit(0)'],
    ['never settles', 'exports.createApp = () => new Promise(() => {});', 'cannot settle'],
    [
      'takes too long',
      'exports.createApp = () => new Promise(() => setInterval(() => {}, 99));',
      'within 1 s',
      '--timeout=1',
    ],
  ])('gives exit code 2 and keeps the old file if it %s', (_, code, message, ...args) => {
    const { openapi, read, write } = project(code);
    write('api.json', OLD);
    expect(openapi('api.json', ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
    expect(read('api.json')).toBe(OLD);
  });
});
