// An app that uses much of the kit must answer from a bundle exactly as it does from its files.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';
import { PNG } from '../support/files.js';
import { aloneWith, projectWith, serve, shell } from './projects.js';

const MAIN = `
import { Controller, Get, Injectable, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ApiSchema, ApiOkResponse, ApiProperty } from '@nestjs/swagger';
import { Expose, Transform, Type } from 'class-transformer';
import { ApiException, ApiKitModule, ApiKitSwagger, JsonSchema, MapRequest, MapResponse, Throws, ValidatedRequest } from 'nestjs-api-kit';
import { Marked, NotFound } from 'nestjs-api-kit/markers';
import { schemas } from './schemas.js';

@Marked(NotFound) class Gone extends Error {}
class Dated { @Type(() => Date) on: Date; meta: object; }
class Aliased { @Expose({ name: 'book_id' }) id: number; @Transform(({ value }) => value.toUpperCase()) title: string; }
@ApiSchema({ name: 'Shelf' }) class Shelf { @JsonSchema('book.yaml') first: object; @ApiProperty() size: number; }
@ApiSchema({ name: 'Room' }) class Room { @ApiProperty({ type: () => Shelf }) shelf: Shelf; }
@Injectable() class Free { validate(title) { return title !== 'taken'; } }

@Controller()
class Books {
  @Post('dated') dated(@MapRequest('book.yaml', { part: 'body' }) dto: Dated) { return { year: dto.on.getUTCFullYear(), meta: dto.meta }; }
  @Post('books/:id') aliased(@MapRequest('update.json') dto: Aliased) { return dto; }
  @Post('cover') cover(@MapRequest('cover.json') { body }: ValidatedRequest) { return { size: body.file.size }; }
  @Get('gone') @Throws(NotFound) gone() { throw new Gone('No such book'); }
  @Get('wrong') @MapResponse('book.yaml') wrong() { return { title: 1 }; }
  @Get('room') @ApiOkResponse({ type: Room }) room() {}
}

@Module({
  imports: [ApiKitModule.forRoot({ ...(process.env.EMBEDDED && { schemas }), filters: { free: Free } })],
  controllers: [Books],
})
class Root {}

const adapter = process.env.ADAPTER === 'fastify' ? new FastifyAdapter() : new ExpressAdapter();
NestFactory.create(Root, adapter).then(async (app) => {
  ApiKitSwagger.setup('docs', app, {}, { ui: false, autoTagControllers: false, operationIdFactory: (_, method) => method });
  await app.listen(0, '127.0.0.1');
  console.log(await app.getUrl());
});
`;

const FILES = {
  'schemas/book.yaml': `
type: object
properties:
  title: { type: string, $filters: free }
  on: { type: string, format: date }
  tags: { type: array, uniqueItems: true, items: { pattern: '^[a-z]+$', maxLength: 9 } }
  meta: { type: object }
`,
  'schemas/update.json': `{ // A comment, which JSON.parse cannot read.
  "properties": {
    "params": { "properties": { "id": { "type": "integer" } } },
    "body": { "type": "object", "additionalProperties": true, "minPropertes": 1 },
  },
}`,
  'schemas/cover.json': {
    properties: { body: { type: 'object', properties: { file: { $file: { mimeTypes: ['image/png'] } } } } },
  },
};

async function answersOf(api) {
  const form = new FormData();
  form.set('file', new Blob([PNG]), 'cover.png');
  const responses = [
    await api.post('/dated', { json: { on: '2001-02-03', meta: { valueOf: 1 } } }),
    await api.post('/dated', { json: { on: 'soon', tags: ['a', 'a', 'B'] } }),
    await api.post('/dated', { json: { title: 'taken' } }),
    // The body must not reach the route parameter's property through its alias.
    await api.post('/books/7', { json: { id: 9, book_id: 8, title: 'emma' } }),
    await api.post('/cover', { form }),
    await api.get('/gone'),
    await api.get('/wrong'),
    await api.get('/docs-json'),
  ];
  return responses.map(({ status, text }) => [status, text.replace(/"id":"[\w-]{8,}"/, '"id":"…"')]);
}

const FORMATS = {
  cjs: { define: { 'import.meta.url': '__filename' } },
  esm: {
    banner: {
      js: "import { createRequire as from } from 'node:module'; const require = from(import.meta.url);",
    },
  },
};

describe.each([
  [12, 'module', ts.ModuleKind.ESNext],
  [11, 'commonjs', ts.ModuleKind.CommonJS],
])('a bundle on Nest %i', (nestMajor, type, module) => {
  let project, expected;
  beforeAll(async () => {
    project = projectWith({ 'package.json': { type }, 'main.ts': MAIN, ...FILES }, nestMajor);
    await shell(project, 'npx api-kit embed --out schemas.ts');
    const compilerOptions = {
      module,
      target: 'es2022',
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    };
    for (const name of ['main', 'schemas']) {
      const { outputText } = ts.transpileModule(ts.sys.readFile(join(project, `${name}.ts`)), {
        compilerOptions,
      });
      writeFileSync(join(project, `${name}.js`), outputText);
    }
  });

  it.each([
    { format: 'cjs', minify: true },
    { format: 'esm', minify: true },
    // As webpack and rspack resolve, which gives class-transformer's decorators a second copy of its storage.
    { format: 'esm', minify: false, mainFields: ['module', 'main'] },
  ])('answers as the app with its files does: %j', async (options) => {
    expected ??= await answersOf(await serve(project, ['main.js']));
    expect(expected.map(([status]) => status)).toEqual([201, 422, 422, 201, 201, 404, 500, 200]);
    expect(expected[3][1]).toBe('{"id":7,"title":"EMMA"}');

    const name = options.format === 'cjs' ? 'bundle.cjs' : 'bundle.mjs';
    await build({
      entryPoints: [join(project, 'main.js')],
      outfile: join(project, name),
      bundle: true,
      platform: 'node',
      logLevel: 'silent',
      // The optional packages of Nest, and a path of an old class-transformer that @nestjs/swagger 11 falls back on.
      external: [
        '@nestjs/microservices',
        '@nestjs/websockets',
        '@fastify/static',
        '@fastify/view',
        ...(nestMajor === 11 ? ['class-transformer/storage'] : []),
      ],
      ...FORMATS[options.format],
      ...options,
    });
    const folder = aloneWith(join(project, name));
    const apps = await Promise.all(
      ['express', 'fastify'].map((ADAPTER) => serve(folder, [name], { ADAPTER, EMBEDDED: '1' })),
    );
    for (const api of apps) {
      expect(await answersOf(api)).toEqual(expected);
      expect(api.output()).toMatch(/[^/]schemas\/update.json:4:63 .*Unknown keyword "minPropertes"/);
    }
  });
});
