import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { clientOf } from '../support/app.js';
import { folderWith } from '../support/files.js';
import { root, startProcess } from '../support/server-process.js';
import { copyWorkingTree, run, runWith, SLOW } from './commands.js';
import { packagesIn } from './packages-in.cjs';
import { expectOnlySamplePackages } from './toolchains.js';

const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .map((file) => [relative(folder, file), readFileSync(file, 'utf8')]),
  );

// The tests share one clone, and the last widens its install.
describe('a fresh clone, after the steps that precede `npm start`', { timeout: SLOW }, () => {
  const offline = { npm_config_prefer_offline: 'true' };
  let clone;
  beforeAll(async () => {
    clone = await copyWorkingTree();
    await runWith(offline, clone, 'npm', 'run', 'prestart');
  }, SLOW);

  it('holds no test tooling', () => {
    expectOnlySamplePackages(packagesIn(clone));
  });

  it('serves the sample', async () => {
    const env = { SQLITE_FILE: join(folderWith({}), 'bookshop.sqlite'), DATABASE_URL: '' };
    const sample = await startProcess(['sample/dist/main.js'], { cwd: clone, env });
    onTestFinished(sample.close);
    const api = clientOf(sample.url);
    expect((await api.get('/books')).status).toBe(200);
    expect((await api.get('/docs/swagger-ui-bundle.js')).status).toBe(200);
  });

  it('has built the kit as a full install does', () => {
    expect(contentsOf(join(clone, 'dist'))).toEqual(contentsOf(join(root, 'dist')));
  });

  it('has built the sample as `nest build` does', async () => {
    const built = contentsOf(join(clone, 'sample/dist'));
    await run(clone, join(root, 'node_modules/.bin/nest'), 'build');
    expect(built).toEqual(contentsOf(join(clone, 'sample/dist')));
  });

  it('installs again only for a changed lock file or a wider toolchain', async () => {
    // `npm ci` empties node_modules, so a file left there tells whether it ran.
    const witness = join(clone, 'node_modules/witness');
    const installsFor = async (toolchain) => {
      writeFileSync(witness, '');
      await runWith(offline, clone, process.execPath, 'scripts/install.mjs', toolchain);
      return !existsSync(witness);
    };
    expect(await installsFor('sample')).toBe(false);
    appendFileSync(join(clone, 'package-lock.json'), '\n');
    expect(await installsFor('sample')).toBe(true);

    expect(await installsFor('checks')).toBe(true);
    const installed = packagesIn(clone);
    expect(installed).toEqual(expect.arrayContaining(['typescript', 'sql.js', 'vitest']));
    expect(installed.filter((name) => name === '@nestjs/core')).toHaveLength(1);
    expect(await installsFor('sample')).toBe(false);
    expect(await installsFor('checks')).toBe(false);
  });
});
