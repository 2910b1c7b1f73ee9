// Projects outside the repository that have the built kit installed, for the tests that build and ship an app.

import { exec } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { clientOf } from '../support/app.js';
import { folderWith } from '../support/files.js';
import { root, startProcess } from '../support/server-process.js';

/** Stands in for `npm install`: a copy of the kit as it is published, and links to this repository's packages. */
export function projectWith(files, nestMajor = 12) {
  const parent = folderWith(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`app/${name}`, text])),
  );
  const project = join(parent, 'app');
  symlinkSync(join(root, 'node_modules'), join(parent, 'node_modules'), 'junction');
  const modules = join(project, 'node_modules');
  for (const name of ['package.json', 'dist'])
    cpSync(join(root, name), join(modules, 'nestjs-api-kit', name), { recursive: true });
  const nest = join(root, nestMajor === 11 ? 'test/nest11' : '.', 'node_modules/@nestjs');
  symlinkSync(nest, join(modules, '@nestjs'), 'junction');
  // webpack and rspack leave out of the bundle what they find in this folder.
  for (const name of ['reflect-metadata', 'rxjs', 'class-transformer'])
    symlinkSync(join(root, 'node_modules', name), join(modules, name), 'junction');
  return project;
}

/** Runs lines of a shell, with `npx` taking the tools of this repository and never the network. */
export async function shell(cwd, script) {
  const lines = script
    .replaceAll('npx api-kit', 'node node_modules/nestjs-api-kit/dist/cjs/cli/main.js')
    .replaceAll('npx ', '');
  const PATH = [join(root, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  await promisify(exec)(`set -e\n${lines}`, { cwd, env: { PATH } }).catch((cause) =>
    Promise.reject(new Error(`${cause.message}\n${cause.stdout}`)),
  );
}

/** A new folder that holds this file and nothing else, with no `node_modules` above it. */
export function aloneWith(file) {
  const folder = join(folderWith({}), 'alone');
  mkdirSync(folder);
  cpSync(file, join(folder, basename(file)));
  return folder;
}

export async function serve(cwd, args, env = {}) {
  const server = await startProcess(args, { cwd, env: { HOST: '127.0.0.1', NODE_PATH: '', ...env } });
  onTestFinished(server.close);
  return { ...clientOf(server.url), output: server.output };
}
