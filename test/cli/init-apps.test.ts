// Builds, tests and serves what `api-kit init` makes of each scaffold, with the project's own scripts.

import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { serve } from '../docs/projects.js';
import { clientOf } from '../support/app.js';
import { installed, listenOnLoopback, nestNew, nestNew11, withBuilder } from './scaffolds.js';

const CONTROLLER = `import { Controller, Get, Post } from '@nestjs/common';
import { MapRequest, MapResponse, ValidatedRequest } from 'nestjs-api-kit';
import type { CreateUser } from './api.types.js';

@Controller()
export class AppController {
  @Get()
  getHello(): string {
    return 'Hello World!';
  }

  @Post('users')
  @MapResponse({ type: 'object', properties: { email: { type: 'string' } } })
  create(@MapRequest('create-user.json') { body }: ValidatedRequest<CreateUser>) {
    return { email: body.email, password: 'secret' };
  }
}
`;

const succeeds = async (run) => {
  const { status, output } = await run;
  expect(status, output).toBe(0);
};

/** A project after init, with a route that uses the example. */
async function setUp(files, { src = 'src', nestMajor = 12 } = {}) {
  const project = installed(files, nestMajor);
  await succeeds(project.init());
  listenOnLoopback(project, `${src}/main.ts`);
  project.write(`${src}/app.controller.ts`, CONTROLLER);
  return project;
}

const MONOREPO = { src: 'apps/shop/src', main: 'dist/apps/shop/main.js' };

describe('after npm run build', { timeout: 180_000 }, () => {
  it.each([
    { name: 'ES modules', scaffold: () => nestNew(), hasVitest: true },
    { name: 'CommonJS and SWC', scaffold: async () => withBuilder(await nestNew({ type: 'cjs' }), 'swc') },
    { name: 'Nest 11', scaffold: () => nestNew11(), nestMajor: 11 },
    { name: 'a monorepo', scaffold: () => nestNew({}, ['admin']), hasVitest: true, ...MONOREPO },
  ])(
    '$name serves from any working directory',
    async ({ scaffold, hasVitest, main = 'dist/main.js', ...rest }) => {
      const { src = 'src' } = rest;
      const { folder, run, edit } = await setUp(await scaffold(), rest);
      // Only a build that generates anew can know of this.
      edit(`${src}/schemas/create-user.json`, '"name"', '"nick"');
      edit(`${src}/app.controller.ts`, "password: 'secret'", 'password: body.nick');
      if (hasVitest)
        await Promise.all([succeeds(run('npm', 'test')), succeeds(run('npm', 'run', 'test:e2e'))]);
      await succeeds(run('npm', 'run', 'build'));
      rmSync(join(folder, src), { recursive: true });

      const api = await serve(dirname(folder), [join(folder, main)]);
      expect((await api.post('/users', { json: { email: 'ann@example.com', nick: 'a' } })).body).toEqual({
        email: 'ann@example.com',
      });
      expect((await api.post('/users', { json: { email: 'ann', nick: 1 } })).faults).toEqual([
        '/body/email format',
        '/body/nick type',
      ]);
      expect((await api.get('/docs')).text).toContain('swagger-ui');
      expect(Object.keys((await api.get('/docs-json')).body.paths)).toContain('/users');
    },
  );
});

it('fails the build with the exit code of a broken schema, or of the Nest CLI', async () => {
  const { run, edit } = await setUp(await nestNew());
  expect(await run('api-kit', 'sync', 'nest', 'build', '--path', 'none.json')).toEqual({
    status: 1,
    output: expect.stringContaining('none.json'),
  });
  edit('src/schemas/create-user.json', '100', '"many"');
  expect(await run('npm', 'run', 'build')).toEqual({
    status: 1,
    output: expect.stringContaining('src/schemas/create-user.json:9:'),
  });
});

describe('under npm run start:dev', () => {
  const isRunning = (pid) => {
    try {
      return process.kill(pid, 0);
    } catch {
      return false;
    }
  };

  it.each([
    { name: 'tsc', scaffold: () => nestNew() },
    { name: 'SWC', scaffold: async () => withBuilder(await nestNew(), 'swc') },
    { name: 'a monorepo', scaffold: () => nestNew({}, ['admin']), ...MONOREPO },
  ])(
    'with $name, a saved schema restarts the app or fails to compile',
    async ({ scaffold, src = 'src' }) => {
      const { folder, env, edit, write, run } = await setUp(await scaffold(), { src });
      const schema = `${src}/schemas/create-user.json`;
      // A process group of its own, as a terminal gives it.
      const npm = spawn('npm', ['run', 'start:dev'], { cwd: folder, env, detached: true });
      onTestFinished(() => void (isRunning(-npm.pid) && process.kill(-npm.pid, 'SIGKILL')));
      let output = '';
      let isClosed = false;
      for (const stream of [npm.stdout, npm.stderr]) stream.on('data', (chunk) => (output += chunk));
      npm.on('close', () => (isClosed = true));
      const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 100 });
      const expectFaults = (faults) =>
        eventually(async () => {
          const url = [...output.matchAll(/(http:\S+) \d+ up/g)].at(-1)?.[1];
          expect(url, output).toBeDefined();
          const json = { email: 'ann@example.com', name: 'Annabel' };
          const answer = await clientOf(url)
            .post('/users', { json })
            .catch((cause) => expect.fail(`${cause.message}\n${output}`));
          expect(answer.status === 201 ? [] : answer.faults, output).toEqual(faults);
        });
      await expectFaults([]);
      await run('git', 'init');
      const { output: seenByGit } = await run('git', 'status', '--short', '--untracked-files', src);
      expect(seenByGit.match(/api\.types|api-kit-restart/g)).toEqual(['api.types']);

      // This changes no type.
      edit(schema, '100', '3');
      await expectFaults(['/body/name maxLength']);

      // An editor that saves in place empties the file first. Nest's watcher copies that, and misses the write.
      const saved = readFileSync(join(folder, schema), 'utf8').replace('"maxLength": 3', '"minLength": 30');
      write(schema, '');
      await setTimeout(20);
      write(schema, saved);
      await expectFaults(['/body/name minLength']);

      edit(schema, '"minLength": 30', '"minLength": "many"');
      await eventually(() => expect(output).toContain(`${schema}:9:`));
      write(`${src}/schemas/parts/name.json`, '{ "type": "string", "pattern": "^B" }');
      edit(schema, '"minLength": "many"', '"$ref": "parts/name.json"');
      await expectFaults(['/body/name pattern']);

      edit(schema, /"email"(?=[\]:])/g, '"mail"');
      await eventually(() => expect(output).toContain("Property 'email' does not exist"));

      // The pipes close once the last process that holds them has ended, and the app and the type checker inherit them.
      process.kill(-npm.pid, 'SIGINT');
      await eventually(() => expect(isClosed).toBe(true));
      await eventually(() => expect(isRunning(-npm.pid)).toBe(false));
      expect(readdirSync(join(folder, src))).not.toContain('api-kit-restart');
    },
    180_000,
  );
});
