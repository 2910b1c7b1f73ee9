import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { NEST_MAJOR } from '../../support/app.js';
import { folderWith } from '../../support/files.js';
import { root } from '../../support/server-process.js';

const folder = join(root, process.env.PACKAGES_FOLDER);
const manifestIn = (...path) => JSON.parse(readFileSync(join(...path, 'package.json'), 'utf8'));
const { dependencies, peerDependencies, exports: entryPoints } = manifestIn(root);
const pinned = manifestIn(folder).dependencies;
const node = async (cwd, ...args) => (await promisify(execFile)(process.execPath, args, { cwd })).stdout;

describe.runIf(folder.endsWith('-oldest'))('on the oldest versions', () => {
  it('has installed the lower ends of the peer ranges', () => {
    const lowest = Object.entries(peerDependencies).map(([name, range]) => [
      name,
      range.match(/[\d.]+/g).at(NEST_MAJOR === 11 ? 0 : -1),
    ]);
    const installed = lowest.map(([name]) => [
      name,
      manifestIn(name in pinned ? folder : root, 'node_modules', name).version,
    ]);
    expect(Object.fromEntries(installed)).toEqual({
      ...Object.fromEntries(lowest),
      // @nestjs/microservices 12 does not load with rxjs 7.1.
      ...(NEST_MAJOR === 12 && { rxjs: '7.2.0' }),
    });
  });

  it.each([
    ['@nestjs/common', 'Module', () => import('@nestjs/common')],
    ['@nestjs/core', 'ModuleRef', () => import('@nestjs/core')],
    ['@nestjs/swagger', 'SwaggerModule', () => import('@nestjs/swagger')],
    ['rxjs', 'Observable', () => import('rxjs')],
    ['typeorm', 'DataSource', () => import('typeorm')],
  ])('runs the tests on that copy of %s', async (name, member, load) => {
    const url = await node(
      folder,
      '--input-type=module',
      '-e',
      `console.log(import.meta.resolve('${name}'))`,
    );
    expect(url).toContain(pathToFileURL(folder).href);
    expect((await load())[member]).toBe((await import(url.trim()))[member]);
  });

  // The other tests run the source through Vite, which forgives an import that Node refuses.
  it.each([
    ['esm', ['--input-type=module'], 'await import'],
    // Without this flag, Node gives `require` the ESM build too. Nest 12 itself needs `require` to load ESM.
    ...(NEST_MAJOR === 11 ? [['cjs', ['--no-experimental-require-module'], 'require']] : []),
  ])('loads every entry point of the %s build in Node, and serves a request', async (build, flags, load) => {
    const project = folderWith({});
    for (const name of Object.keys({ ...dependencies, ...peerDependencies, ...pinned })) {
      const link = join(project, 'node_modules', name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(name in pinned ? folder : root, 'node_modules', name), link);
    }
    for (const path of ['package.json', 'meta', `dist/${build}`])
      cpSync(join(root, path), join(project, 'node_modules/nestjs-api-kit', path), { recursive: true });
    const names = Object.keys(entryPoints).filter((name) => name !== './package.json');
    const script = `
      for (const name of ${JSON.stringify(names)}) ${load}('nestjs-api-kit' + name.slice(1));
      const { Controller, Get, Module, UseInterceptors } = ${load}('@nestjs/common');
      const { NestFactory } = ${load}('@nestjs/core');
      const { ApiKitModule } = ${load}('nestjs-api-kit');
      class Ping { get() { return 'pong'; } }
      // Beside an interceptor, the envelope needs an operator of rxjs.
      const passOn = UseInterceptors({ intercept: (_, next) => next.handle() });
      Reflect.decorate([Get(), passOn], Ping.prototype, 'get', Object.getOwnPropertyDescriptor(Ping.prototype, 'get'));
      Controller()(Ping);
      class Root {}
      Module({ imports: [ApiKitModule.forRoot({ responses: { envelope: true } })], controllers: [Ping] })(Root);
      NestFactory.create(Root, { logger: false }).then(async (app) => {
        await app.listen(0, '127.0.0.1');
        console.log(await (await fetch(await app.getUrl())).text());
        await app.close();
      });`;
    expect(JSON.parse(await node(project, ...flags, '-e', script))).toMatchObject({
      success: true,
      data: 'pong',
    });
  });
});
