import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { Body, Controller, Get, Module, Post, ValidationPipe, Version } from '@nestjs/common';
import { APP_FILTER, NestFactory } from '@nestjs/core';
import { TerminusModule } from '@nestjs/terminus';
import * as Sentry from '@sentry/nestjs';
import { SentryGlobalFilter, SentryModule } from '@sentry/nestjs/setup';
import { IsEmail } from 'class-validator';
import { ApiKitSwagger, NotFound } from 'nestjs-api-kit';
import { OpenApiContract } from 'nestjs-api-kit/testing';
import { DataSource } from 'typeorm';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import { ADAPTERS, clientOf, part, postEcho, rootModule, start } from '../support/app.js';
import { folderWith } from '../support/files.js';
import { logged } from '../support/logs.js';
import { expectValid } from '../support/openapi.js';
import { createDatabase, hasPostgres } from '../support/postgres.js';
import { root, startProcess } from '../support/server-process.js';
import { EXTRACTED, extractExamples } from './pages.js';

let files, program;
beforeAll(() => {
  files = extractExamples();
  const options = {
    target: 'es2023',
    module: 'esnext',
    moduleResolution: 'bundler',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    rootDir: EXTRACTED,
  };
  program = ts.createProgram(
    files.filter((file) => file.endsWith('.ts')),
    ts.convertCompilerOptionsFromJson(options, root).options,
  );
});
afterAll(() => rmSync(EXTRACTED, { recursive: true }));

const example = (name) => import(join(EXTRACTED, name));

it('compiles every TypeScript example', () => {
  expect(program.getRootFileNames().length).toBeGreaterThan(25);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost({}))).toBe('');
});

it('finds no fault in any example of a schema', () => {
  const folders = new Set(files.filter((file) => file.includes('/schemas/')).map(dirname));
  expect(folders.size).toBeGreaterThan(5);
  for (const folder of folders)
    expect(() =>
      execFileSync(process.execPath, [join(root, 'dist/cjs/cli/main.js'), 'check', folder, '--strict']),
    ).not.toThrow();
});

/** Runs a compiled example as the program that it is. */
async function runProgram(name, source = (code) => code) {
  const [page] = name.split('/');
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const file = join(EXTRACTED, name.replace(/\.ts$/, '.mjs'));
  program.emit(program.getSourceFile(join(EXTRACTED, name)), (_, code) =>
    writeFileSync(file, `${source(code)}\nconsole.log('http://127.0.0.1:${port}/');`),
  );
  const server = await startProcess([file], { cwd: join(EXTRACTED, page), env: { PORT: String(port) } });
  onTestFinished(server.close);
  const api = clientOf(server.url);
  await vi.waitFor(() => api.get('/'), { timeout: 30_000 });
  return api;
}

it("runs the README's first example", async () => {
  const api = await runProgram('README/src/main.ts');
  expect((await api.post('/users', { json: { email: 'ann@example.com', admin: true } })).body).toEqual({
    email: 'ann@example.com',
  });
  expect(await api.post('/users', { json: { email: 'ann' } })).toMatchObject({
    status: 422,
    faults: ['/body/email format'],
  });
  expect((await api.get('/docs')).text).toContain('swagger-ui');
});

it('runs the example of a method', async () => {
  const listen =
    "await (await (await import('@nestjs/core')).NestFactory.create(AppModule)).listen(process.env.PORT, '127.0.0.1');";
  const api = await runProgram('methods/app.module.ts', (code) => code + listen);
  expect((await api.post('/rpc', { json: { method: 'add', parameter: { a: 1 } } })).body.data).toBe(2);
});

describe('the recipes', () => {
  class Signup {
    @IsEmail() email: string;
  }
  let thrown;
  @Controller()
  class Routes {
    @Get() fail() {
      throw thrown;
    }
    @Post('old') old(@Body(new ValidationPipe()) _: Signup) {}
  }
  const validated = postEcho('new', part('body', { n: { minimum: 1, multipleOf: 2 } }));
  async function using(name) {
    const api = await start('express', {
      kit: (await example(name)).options,
      controllers: [Routes, validated],
    });
    return { ...api, answer: (error) => ((thrown = error), api.get('/')) };
  }

  it("map a payment SDK's family", async () => {
    const { CardError, PaymentError, RateLimitError } = await example('error-recipes/payment-sdk.ts');
    const { answer } = await using('error-recipes/payments.ts');
    expect(await answer(new CardError('raw'))).toMatchObject({
      status: 402,
      error: {
        code: 'CARD_DECLINED',
        message: 'The card was declined.',
        details: { reason: 'insufficient_funds' },
      },
    });
    expect(await answer(new RateLimitError('raw'))).toMatchObject({
      status: 503,
      headers: { 'retry-after': '5' },
    });
    expect(await answer(new (class extends PaymentError {})('raw'))).toMatchObject({
      status: 502,
      error: { message: 'The payment could not be made.' },
    });
  });

  it.for(['sqljs', 'postgres'])('make a unique constraint of %s a 409', async (type, { skip }) => {
    skip(type === 'postgres' && !hasPostgres);
    const database = type === 'postgres' ? await createDatabase() : undefined;
    const source = await new DataSource({ type, url: database?.url }).initialize();
    onTestFinished(() => source.destroy().then(() => database?.drop()));
    await source.query('CREATE TABLE t (n INTEGER UNIQUE)');
    const { answer } = await using('error-recipes/unique.ts');
    const statusOf = async (sql) => (await answer(await source.query(sql).catch((error) => error))).status;
    expect([
      await statusOf('INSERT INTO t VALUES (1), (1)'),
      await statusOf('SELECT nothing FROM t'),
    ]).toEqual([409, 500]);
  });

  describe.each(ADAPTERS)('on %s', (adapter) => {
    const missing = () => Object.assign(new Error('No such book'), { [NotFound]: true });

    it('report server errors alone to Sentry', async () => {
      const events = [];
      const transport = () => ({
        async send([, items]) {
          events.push(...items.filter(([{ type }]) => type === 'event').map(([, event]) => event));
          return {};
        },
        flush: async () => true,
      });
      // The SDK's integrations would patch this process for the test files that follow.
      Sentry.init({ dsn: 'http://key@127.0.0.1/1', transport, defaultIntegrations: false });
      onTestFinished(() => Sentry.close());
      const kit = (await example('error-recipes/sentry.ts')).options;
      const api = await start(adapter, { kit, imports: [SentryModule.forRoot()], controllers: [Routes] });
      thrown = missing();
      expect((await api.get('/')).status).toBe(404);
      thrown = new TypeError('x');
      const { error } = await api.get('/');
      await Sentry.flush();
      expect(events).toMatchObject([
        { tags: { errorId: error.id }, exception: { values: [{ type: 'TypeError', value: 'x' }] } },
      ]);
      expect(logged('warn')).toEqual([]);
    });

    it('warn of SentryGlobalFilter, which switches the status map off', async () => {
      const providers = [{ provide: APP_FILTER, useClass: SentryGlobalFilter }];
      const api = await start(adapter, { providers, controllers: [Routes] });
      expect(logged('warn')).toContainEqual(
        expect.stringContaining('SentryGlobalFilter catches every error'),
      );
      thrown = missing();
      expect((await api.get('/')).status).toBe(500);
    });

    it("keep Terminus's bodies as the served document has them", async () => {
      const { HealthController } = await example('error-recipes/health.controller.ts');
      const api = await start(adapter, {
        kit: { responses: { envelope: true } },
        imports: [TerminusModule],
        controllers: [HealthController],
        before: (app) => ApiKitSwagger.setup('docs', app),
      });
      const contract = await OpenApiContract.load((await api.get('/docs-json')).body);
      const check = async () => {
        const { status, headers, body } = await api.get('/health');
        const { errors } = contract.validateResponse({
          method: 'GET',
          path: '/health',
          status,
          headers,
          body,
        });
        return [status, body.status, errors];
      };
      expect(await check()).toEqual([200, 'ok', []]);
      api.app.get(HealthController).maxHeap = 1;
      expect(await check()).toEqual([503, 'error', []]);
    });

    it('serve a document per version', async () => {
      @Controller()
      class Books {
        @Get('books') @Version('1') first() {}
        @Get('books') @Version('2') second() {}
      }
      const { serveVersions } = await example('openapi/versions.ts');
      const api = await start(adapter, { controllers: [Books], before: serveVersions });
      const idIn = async (version) =>
        (await api.get(`/docs/${version}-json`)).body.paths['/books'].get.operationId;
      expect([await idIn('v1'), await idIn('v2')]).toEqual([
        expect.stringContaining('first'),
        expect.stringContaining('second'),
      ]);
    });
  });

  it('give a flat body, and violations by pointer', async () => {
    expect((await (await using('error-recipes/flat.ts')).answer(new Error('x'))).body).toEqual({
      error: 'Internal server error',
    });
    const { status, body } = await (
      await using('error-recipes/by-pointer.ts')
    ).post('/new', { json: { n: -1 } });
    expect([status, body.errors]).toEqual([
      400,
      { '/body/n': ['must be at least 1', 'must be a multiple of 2'] },
    ]);
  });

  it("keep Nest's body for old and new routes alike", async () => {
    const api = await using('from-class-validator/nest-body.ts');
    const nestBody = (message) => ({ statusCode: 400, message: [message], error: 'Bad Request' });
    expect((await api.post('/old', { json: {} })).body).toEqual(nestBody('email must be an email'));
    expect((await api.post('/new', { json: { n: 0 } })).body).toEqual(nestBody('n must be at least 1'));
  });

  it('check ids through another ORM in one call', async () => {
    const { AuthorExists, Prisma } = await example('entities/author-exists.ts');
    const findMany = vi.fn(async () => [{ id: 1 }]);
    @Module({ providers: [AuthorExists, { provide: Prisma, useValue: { author: { findMany } } }] })
    class Authors {}
    const api = await start('express', {
      kit: { filters: { exists: AuthorExists } },
      imports: [Authors],
      controllers: [postEcho('a', { items: { $filters: 'exists' } }, { part: 'body' })],
    });
    expect([(await api.post('/a', { json: [1, 2] })).faults, findMany.mock.calls]).toEqual([
      ['/body/1 exists'],
      [[{ where: { id: { in: [1, 2] } } }]],
    ]);
  });

  it.each([
    ['openapi.json', JSON.stringify, JSON.parse],
    ['openapi.yaml', stringify, parse],
  ])("write %s from a script of the app's own", async (name, print, parseFile) => {
    const file = join(folderWith({}), name);
    const app = await NestFactory.create(rootModule({ controllers: [validated] }), { logger: false });
    writeFileSync(file, print(ApiKitSwagger.createDocument(app)));
    await app.close();
    expect(Object.keys((await expectValid(parseFile(readFileSync(file, 'utf8')))).paths)).toEqual(['/new']);
  });

  it('give a configured app that does not listen', async () => {
    const app = await (await example('openapi/create-app.ts')).createApp();
    onTestFinished(() => app.close());
    expect(app.getHttpServer().listening).toBe(false);
    await app.listen(0, '127.0.0.1');
    const document = await (await fetch(`${await app.getUrl()}/docs-json`)).json();
    expect(document).toMatchObject({ info: { title: 'Bookshop' } });
  });

  it('serve pages for Redoc and Scalar that stay out of the document and the envelope', async () => {
    const controllers = [(await example('openapi/reference.controller.ts')).ReferenceController];
    const api = await start('express', {
      kit: { responses: { envelope: true } },
      controllers,
      before: (app) => ApiKitSwagger.setup('docs', app),
    });
    for (const path of ['/redoc', '/scalar'])
      expect((await api.get(path)).text).toMatch(/^<!doctype html>[^]*\/docs-json/);
    expect((await api.get('/docs-json')).body.paths).toEqual({});
  });
});
