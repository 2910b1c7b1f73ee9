// Projects as `nest new` makes them, with the built kit installed and no download.

import { execFile } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { vi } from 'vitest';
import { projectWith } from '../docs/projects.js';
import { folderWith } from '../support/files.js';
import { root } from '../support/server-process.js';

const collection = join(root, 'node_modules/@nestjs/schematics/dist/collection.json');
const load = createRequire(collection);
const { normalize, virtualFs } = load('@angular-devkit/core');
const { NodeJsSyncHost } = load('@angular-devkit/core/node');
const { HostTree } = load('@angular-devkit/schematics');
const { SchematicTestRunner } = load('@angular-devkit/schematics/testing');

const filesOf = (tree) =>
  Object.fromEntries(tree.files.map((path) => [path.slice(1), tree.readContent(path)]));

/**
 * The files of `nest new`, and of `nest generate app` for each further app. This runs their schematics, since the
 * commands themselves go on to install packages.
 */
export async function nestNew(options = {}, furtherApps = []) {
  const runner = new SchematicTestRunner('nest', collection);
  const tree = await runner.runSchematic('application', {
    name: 'shop',
    directory: '.',
    observe: false,
    ...options,
  });
  return furtherApps.reduce(async (files, name) => {
    // This schematic takes the first app's name from the working directory, and moves no file where NODE_ENV is "test".
    const folder = folderWith(await files);
    const cwd = process.cwd();
    process.chdir(folder);
    vi.stubEnv('NODE_ENV', 'development');
    try {
      const onDisk = new HostTree(new virtualFs.ScopedHost(new NodeJsSyncHost(), normalize(folder)));
      const after = Object.entries(filesOf(await runner.runSchematic('sub-app', { name }, onDisk)));
      // The tree goes on listing the files of the two folders that the schematic deletes.
      return Object.fromEntries(after.filter(([path]) => !/^(src|test)\//.test(path)));
    } finally {
      vi.unstubAllEnvs();
      process.chdir(cwd);
    }
  }, filesOf(tree));
}

export const editJson = (text, edit) => {
  const value = JSON.parse(text);
  edit(value);
  return `${JSON.stringify(value, undefined, 2)}\n`;
};

/** Version 12's CommonJS project, with what differs in that of `@nestjs/cli` 11.0.24. */
export async function nestNew11() {
  const files = await nestNew({ type: 'cjs' });
  return {
    ...files,
    'package.json': files['package.json'].replaceAll('"^12.', '"^11.'),
    'src/main.ts': files['src/main.ts'].replace('void bootstrap', 'bootstrap'),
  };
}

export const withBuilder = (files, builder) => ({
  ...files,
  'nest-cli.json': editJson(files['nest-cli.json'], (config) => (config.compilerOptions.builder = builder)),
});

/** The project after `npm install nestjs-api-kit @nestjs/swagger class-transformer`. */
export function installed(files, nestMajor = 12) {
  const added = ['nestjs-api-kit', '@nestjs/swagger', 'class-transformer'].map((name) => `"${name}": "*",`);
  const folder = projectWith(
    {
      ...files,
      'package.json': files['package.json'].replace(/(?<="dependencies": \{)\s*/, (gap) =>
        ['', ...added, ''].join(gap),
      ),
      // The CommonJS project's tsconfig.json names these types, which only its tests use.
      'node_modules/@types/jest/index.d.ts': '',
    },
    nestMajor,
  );
  const main = join(folder, 'node_modules/nestjs-api-kit/dist/cjs/cli/main.js');
  const bin = join(folder, 'node_modules/.bin');
  mkdirSync(bin);
  chmodSync(main, 0o755);
  symlinkSync(main, join(bin, 'api-kit'));
  const env = {
    PATH: [bin, process.env.PATH].join(delimiter),
    NO_COLOR: '1',
    npm_config_update_notifier: 'false',
  };

  const run = (command, ...args) =>
    new Promise((resolve) =>
      execFile(command, args, { cwd: folder, env }, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, output: stdout + stderr }),
      ),
    );
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const write = (name, text) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  };
  const namesIn = (path) =>
    readdirSync(join(folder, path), { withFileTypes: true })
      .filter(({ name }) => name !== 'node_modules')
      .flatMap((entry) => (entry.isDirectory() ? namesIn(join(path, entry.name)) : join(path, entry.name)));
  return {
    folder,
    env,
    run,
    read,
    write,
    edit: (name, from, to) => write(name, read(name).replace(from, to)),
    init: (...args) => run('api-kit', 'init', ...args),
    /** The text of every file, by its name. */
    snapshot: () => Object.fromEntries(namesIn('.').map((name) => [name, read(name)])),
  };
}

/** Keeps a scaffold's app on loopback, and has it print its address. */
export function listenOnLoopback({ edit }, main = 'src/main.ts') {
  edit(
    main,
    /listen\(.*\);/,
    "listen(0, '127.0.0.1');\n  console.log(`${await app.getUrl()} ${process.pid} up`);",
  );
}
