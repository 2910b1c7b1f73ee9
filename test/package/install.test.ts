import { execFile } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { clientOf } from '../support/app.js';
import { folderWith } from '../support/files.js';
import { root, startProcess } from '../support/server-process.js';

const SLOW = 900_000;
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
// Without the variables of the npm that runs this test, which carry this repository's settings.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_(legacy|local_prefix|ignore)|package|lifecycle)/.test(name),
  ),
);
const run = (cwd, command, ...args) =>
  promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 }).catch((error) => {
    throw new Error(`${command} ${args.join(' ')}\n${error.stdout}${error.stderr}`);
  });

const specs = {};
beforeAll(async () => {
  const packed = folderWith({});
  await run(root, 'npm', 'pack', '--ignore-scripts', '--pack-destination', packed);
  specs.tarball = join(packed, `${manifest.name}-${manifest.version}.tgz`);

  // A repository of the working tree, so that what is not committed yet is tested too.
  const repository = folderWith({});
  const files = (
    await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  ).stdout.split('\0');
  for (const file of files.filter((name) => name && existsSync(join(root, name))))
    cpSync(join(root, file), join(repository, file));
  await run(repository, 'git', 'init');
  await run(repository, 'git', 'add', '-A');
  await run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '-m',
    'Snapshot',
  );
  specs['git URL'] = `git+${pathToFileURL(repository)}`;
}, SLOW);

describe.each([
  [12, 'module'],
  [11, 'commonjs'],
])('outside the checkout, with Nest %i as %s', (major, type) => {
  it.each(['tarball', 'git URL'])(
    'installs from a %s, compiles and serves a request',
    { timeout: SLOW },
    async (source) => {
      const project = folderWith({ 'package.json': { private: true, type } });
      cpSync(join(import.meta.dirname, 'consumer'), project, { recursive: true });
      const nest = ['common', 'core', 'platform-express', 'swagger'].map(
        (name) => `@nestjs/${name}@${major}`,
      );
      await run(
        project,
        'npm',
        'install',
        '--prefer-offline',
        '--no-audit',
        '--no-fund',
        ...nest,
        '@types/node@20',
        specs[source],
      );
      expect(existsSync(join(project, 'node_modules/typeorm'))).toBe(false);

      // Every declaration file of the kit is checked; other packages' errors are not ours.
      const compiled = await run(
        project,
        process.execPath,
        join(root, 'node_modules/typescript/bin/tsc'),
      ).catch((error) => ({ stdout: error.message }));
      expect(
        compiled.stdout
          .split('\n')
          .filter((line) => /^(src|node_modules\/nestjs-api-kit)\/.*error TS/.test(line)),
      ).toEqual([]);
      cpSync(join(project, 'src/schemas'), join(project, 'dist/schemas'), { recursive: true });

      // From another folder, so that the schemas are found beside the entry file.
      const server = await startProcess([join(project, 'dist/main')], { cwd: folderWith({}) });
      onTestFinished(server.close);
      const api = clientOf(server.url);
      expect((await api.post('/users', { json: { email: 'ann@example.com' } })).body).toEqual({
        email: 'ann@example.com',
      });
      expect((await api.post('/users', { json: { email: 'ann' } })).faults).toEqual(['/body/email format']);
      expect((await api.post('/users', { json: { email: 'taken@example.com' } })).status).toBe(409);
      expect((await api.get('/docs-json')).body.paths['/users'].post.requestBody.required).toBe(true);
      expect((await run(project, join(project, 'node_modules/.bin/api-kit'), '--version')).stdout).toContain(
        manifest.version,
      );

      // Jest has a module loader of its own, which is what the two builds are for.
      writeFileSync(
        join(project, 'jest.config.json'),
        JSON.stringify({ transform: {}, testMatch: [`**/${type}.jest.*`] }),
      );
      const flags = type === 'module' ? ['--experimental-vm-modules'] : [];
      expect(
        (await run(project, process.execPath, ...flags, join(root, 'node_modules/jest/bin/jest.js'))).stderr,
      ).toContain('1 passed');
    },
  );
});

it('names no registry in its lock files', () => {
  for (const folder of ['.', 'test/nest11', 'bench/nestia'])
    expect(readFileSync(join(root, folder, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
