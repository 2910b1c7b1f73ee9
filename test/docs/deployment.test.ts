// Builds and serves each recipe of the page on deployment, from the page's own listings and commands.

import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { blocksOf } from './pages.js';
import { aloneWith, projectWith, serve, shell } from './projects.js';

const blocks = blocksOf('docs/deployment.md');
const listing = (file) => blocks.find(({ name }) => name === file).code;
const blockWith = (language, text) =>
  blocks.find((block) => block.language === language && block.code.includes(text)).code;

const SCHEMA = listing('schemas/create-user.json');
const APP = { 'src/app.module.ts': listing('src/app.module.ts'), 'src/main.ts': listing('src/main.ts') };
const EMBEDDING_APP = {
  ...APP,
  'src/app.module.ts': blocks
    .filter(({ language }) => language === 'diff')
    .map(({ code }) => [/^\+.*\n/gm, /^-.*\n/gm].map((lines) => code.replace(lines, '').replace(/^./gm, '')))
    .reduce((code, [before, after]) => code.replace(before, after), APP['src/app.module.ts']),
};

/** Stands in for `nest new`, which needs the network: the settings of its project that bear on the build. */
const compilerOptions = {
  target: 'es2023',
  module: 'nodenext',
  types: ['node'],
  strict: true,
  skipLibCheck: true,
  isolatedModules: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  outDir: 'dist',
};
const SCAFFOLD = {
  'package.json': { type: 'module' },
  'package-lock.json': {},
  'tsconfig.json': { compilerOptions: { ...compilerOptions, rootDir: 'src' }, include: ['src'] },
};

async function expectServed(api) {
  const json = { email: 'ann@example.com', admin: true };
  expect(await api.post('/users', { json })).toMatchObject({
    status: 201,
    text: '{"email":"ann@example.com"}',
  });
  expect(await api.post('/users', { json: { email: 'ann' } })).toMatchObject({
    status: 422,
    faults: ['/body/email format'],
  });
  const { post } = (await api.get('/docs-json')).body.paths['/users'];
  expect(post.operationId).toBe('UsersController_create');
  expect(JSON.stringify(post.requestBody)).toContain('"format":"email"');
}

describe('shipping the files', () => {
  it("serves from the folders that the Dockerfile's lines make", async () => {
    const project = projectWith({ ...SCAFFOLD, ...APP, 'schemas/create-user.json': SCHEMA });
    // Each stage is a folder beside the project, and `npm ci` a copy of the project's packages.
    const stages = {};
    let stage, workdir, command;
    for (const line of blockWith('dockerfile', 'FROM').split('\n').filter(Boolean)) {
      const [instruction, ...words] = line.split(' ');
      if (instruction === 'FROM')
        stage = stages[words[2]] = join(dirname(project), `stage-${words[2] ?? 'last'}`);
      else if (instruction === 'WORKDIR') mkdirSync((workdir = join(stage, words[0])), { recursive: true });
      else if (line.startsWith('RUN npm ci'))
        cpSync(join(project, 'node_modules'), join(workdir, 'node_modules'), { recursive: true });
      else if (instruction === 'RUN') await shell(workdir, words.join(' '));
      else if (instruction === 'CMD') command = JSON.parse(words.join(' '));
      else if (instruction === 'COPY') {
        const from = words[0].startsWith('--from=') ? stages[words.shift().slice(7)] : project;
        const target = words.pop();
        for (const name of words) {
          cpSync(join(from, name), join(workdir, target, target.endsWith('/') ? name : ''), {
            recursive: true,
            filter: (path) => path !== join(project, 'node_modules'),
          });
        }
      } else expect(['ENV', 'USER']).toContain(instruction);
    }
    for (const folder of [project, stages.build]) rmSync(folder, { recursive: true });
    expect(command[0]).toBe('node');
    await expectServed(await serve(workdir, command.slice(1)));
  });

  it('serves from a dist that has the files as assets, whatever the working directory', async () => {
    const project = projectWith({
      ...SCAFFOLD,
      ...APP,
      'src/schemas/create-user.json': SCHEMA,
      'nest-cli.json': listing('nest-cli.json').replace(/^.*\n/, ''),
    });
    await shell(project, 'npx nest build');
    rmSync(join(project, 'src'), { recursive: true });
    await expectServed(await serve(dirname(project), ['app/dist/main.js']));
  });
});

describe('a monorepo', () => {
  function isInstalled(name) {
    try {
      return Boolean(createRequire(import.meta.url).resolve(name));
    } catch (cause) {
      if (process.env.CI) throw cause;
      console.warn(`Skipped: the monorepo build that needs ${name}, which is not installed.`);
      return false;
    }
  }

  // Nest 12 generates an ES module project on rspack, Nest 11 a CommonJS one on webpack.
  it.for([
    { builder: 'rspack', needs: '@rspack/core', type: 'module', nestMajor: 12 },
    { builder: 'webpack', needs: 'webpack', type: 'commonjs', nestMajor: 11 },
  ])(
    'is built by $builder and served with no source at hand',
    async ({ builder, needs, type, nestMajor }, { skip }) => {
      skip(!isInstalled(needs));
      const app = {
        type: 'application',
        root: 'apps/api',
        entryFile: 'main',
        sourceRoot: 'apps/api/src',
        compilerOptions: { tsConfigPath: 'apps/api/tsconfig.app.json' },
      };
      const inApp = Object.entries(EMBEDDING_APP).map(([name, code]) => [
        `apps/api/${name}`,
        type === 'module' ? code : code.replaceAll(".js';", "';"),
      ]);
      const project = projectWith(
        {
          'package.json': { type },
          'tsconfig.json': { compilerOptions },
          'nest-cli.json': { monorepo: true, compilerOptions: { builder }, projects: { api: app } },
          'apps/api/tsconfig.app.json': {
            extends: '../../tsconfig.json',
            compilerOptions: { rootDir: '../..', outDir: '../../dist/apps/api' },
            include: ['src/**/*'],
          },
          ...Object.fromEntries(inApp),
          'apps/api/api-kit.config.json': listing('apps/api/api-kit.config.json'),
          'apps/api/schemas/create-user.json': SCHEMA.replace(
            '{ "format": "email" }',
            '{ "$ref": "email.yaml" }',
          ),
          'libs/shared/schemas/email.yaml': 'format: email',
        },
        nestMajor,
      );
      const [, build, start] = /^([^]*)^node (.*)$/m.exec(blockWith('sh', 'nest build api'));
      await shell(project, build);
      for (const folder of ['apps', 'libs']) rmSync(join(project, folder), { recursive: true });
      const api = await serve(project, [start]);
      expect((await api.post('/users', { json: { email: 'ann@example.com' } })).status).toBe(201);
      expect((await api.post('/users', { json: { email: 'ann' } })).faults).toEqual(['/body/email format']);
      expect((await api.get('/docs-json')).body.components.schemas.Email).toEqual({ format: 'email' });
    },
  );
});

describe('a bundle', () => {
  const commands = blockWith('sh', 'bundle/main.cjs');
  const bundleCommand = commands.slice(commands.indexOf('npx esbuild'));
  let project;
  beforeAll(async () => {
    project = projectWith({
      ...SCAFFOLD,
      ...EMBEDDING_APP,
      'src/lambda.ts': listing('src/lambda.ts'),
      'schemas/create-user.json': SCHEMA,
    });
    await shell(project, commands);
  });

  it('serves as one CommonJS file', async () => {
    await expectServed(await serve(aloneWith(join(project, 'bundle/main.cjs')), ['main.cjs']));
  });

  it('serves as one ES module', async () => {
    const flags = blockWith('text', '--format=esm').trim();
    await shell(project, bundleCommand.replace('main.cjs', 'main.mjs').replace(/--define\S+/, flags));
    await expectServed(await serve(aloneWith(join(project, 'bundle/main.mjs')), ['main.mjs']));
  });

  it('serves Swagger UI from a copy of its folder', async () => {
    const main = APP['src/main.ts'].replace('ui: false', "customSwaggerUiPath: 'ui'");
    writeFileSync(join(project, 'dist/with-ui.js'), main);
    await shell(project, bundleCommand.replaceAll('/main.', '/with-ui.'));
    const folder = aloneWith(join(project, 'bundle/with-ui.cjs'));
    cpSync(join(project, '../node_modules/swagger-ui-dist'), join(folder, 'ui'), { recursive: true });
    const api = await serve(folder, ['with-ui.cjs']);
    expect((await api.get('/docs')).text).toContain('swagger-ui-bundle.js');
    expect((await api.get('/docs/swagger-ui-bundle.js')).status).toBe(200);
  });

  it('answers API Gateway events of both versions as a Lambda function', async () => {
    const headers = { 'content-type': 'application/json', host: 'api.example' };
    const v1 = (body) => ({
      resource: '/{proxy+}',
      path: '/users',
      httpMethod: 'POST',
      headers,
      multiValueHeaders: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value]])),
      queryStringParameters: null,
      multiValueQueryStringParameters: null,
      pathParameters: { proxy: 'users' },
      requestContext: { stage: 'prod', identity: { sourceIp: '127.0.0.1' } },
      body,
      isBase64Encoded: false,
    });
    const v2 = (body) => ({
      version: '2.0',
      routeKey: '$default',
      rawPath: '/users',
      rawQueryString: '',
      headers,
      requestContext: { stage: '$default', http: { method: 'POST', path: '/users', sourceIp: '127.0.0.1' } },
      body: Buffer.from(body).toString('base64'),
      isBase64Encoded: true,
    });
    const events = [v1, v2].flatMap((event) =>
      ['{"email":"ann@example.com","admin":true}', '{"email":"ann"}'].map(event),
    );
    await shell(project, blockWith('sh', 'bundle/lambda.cjs'));
    const invoke = `(async () => {
      const answers = [];
      for (const event of ${JSON.stringify(events)}) answers.push(await require('./lambda.cjs').handler(event, {}));
      console.log('\\n' + JSON.stringify(answers));
    })()`;
    const cwd = aloneWith(join(project, 'bundle/lambda.cjs'));
    const output = execFileSync(process.execPath, ['-e', invoke], { cwd, env: {}, encoding: 'utf8' });
    const answers = [
      { statusCode: 201, body: '{"email":"ann@example.com"}' },
      { statusCode: 422, body: expect.stringContaining('"pointer":"/body/email"') },
    ];
    expect(JSON.parse(output.trim().split('\n').at(-1))).toMatchObject([...answers, ...answers]);
  });
});
