import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { startProcess } from '../support/server-process.js';
import { blocksOf } from './pages.js';
import { projectWith, shell } from './projects.js';

const blocks = blocksOf('docs/types.md');
const [bind, generateClient] = blocks.filter(({ language }) => language === 'sh').map(({ code }) => code);
const { 'src/client.ts': client, ...files } = Object.fromEntries(
  blocks.filter(({ name }) => name).map(({ name, code }) => [name, code]),
);

const MAIN = `
  import { Module } from '@nestjs/common';
  import { NestFactory } from '@nestjs/core';
  import { ApiKitModule, ApiKitSwagger } from 'nestjs-api-kit';
  import { BooksController } from './books.controller.js';
  @Module({ imports: [ApiKitModule.forRoot()], controllers: [BooksController] })
  class AppModule {}
  const app = await NestFactory.create(AppModule, { logger: false });
  ApiKitSwagger.setup('docs', app);
  await app.listen(0, '127.0.0.1');
  console.log(await app.getUrl());`;

const compilerOptions = {
  target: 'es2023',
  module: 'nodenext',
  types: ['node'],
  strict: true,
  skipLibCheck: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  rootDir: 'src',
  outDir: 'dist',
};

it(
  'binds the example on types, shows its real error, and types a client of it',
  { timeout: 180_000 },
  async () => {
    const project = projectWith({
      ...files,
      'src/main.ts': MAIN,
      'package.json': { type: 'module' },
      'tsconfig.json': { compilerOptions, include: ['src'] },
    });
    await shell(project, `${bind}\ntsc`);
    const server = await startProcess(['dist/main.js'], { cwd: project });
    onTestFinished(server.close);
    const here = (text) => text.replace('http://localhost:3000', server.url);

    writeFileSync(join(project, 'src/client.ts'), here(client));
    writeFileSync(
      join(project, 'src/slip.ts'),
      files['src/books.controller.ts'].replace('published', 'pubished'),
    );
    await shell(
      project,
      `${here(generateClient)}\ntsc > errors.txt || true\nnode dist/client.js > printed.txt`,
    );
    const read = (name) => readFileSync(join(project, name), 'utf8');
    expect(read('errors.txt').match(/^\S+(?=\()/gm)).toEqual(['src/slip.ts']);
    expect(read('errors.txt')).toContain(blocks.find(({ language }) => language === 'text').code.trim());
    expect(read('printed.txt')).toBe('1\n');
  },
);
