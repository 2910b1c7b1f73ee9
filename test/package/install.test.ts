import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { clientOf } from '../support/app.js';
import { folderWith } from '../support/files.js';
import { root, startProcess } from '../support/server-process.js';
import { copyWorkingTree, run, runWith, SLOW } from './commands.js';
import { expectOnlyBuildPackages } from './toolchains.js';

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

const specs = {};
beforeAll(async () => {
  const packed = folderWith({});
  await run(root, 'npm', 'pack', '--ignore-scripts', '--pack-destination', packed);
  specs.tarball = join(packed, `${manifest.name}-${manifest.version}.tgz`);

  const repository = await copyWorkingTree();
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
      const record = join(folderWith({}), 'packages.json');
      const preload = JSON.stringify(join(import.meta.dirname, 'record-build-packages.cjs'));
      await runWith(
        { NODE_OPTIONS: `--require ${preload}`, BUILD_PACKAGES_FILE: record },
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
      if (source === 'git URL') expectOnlyBuildPackages(JSON.parse(readFileSync(record, 'utf8')));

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
  const linkToToolchain = /"resolved": "toolchains\/\w+"/g;
  for (const folder of ['.', 'test/nest11', 'test/nest11-oldest', 'test/nest12-oldest', 'bench/nestia'])
    expect(
      readFileSync(join(root, folder, 'package-lock.json'), 'utf8').replace(linkToToolchain, ''),
    ).not.toContain('"resolved"');
});
