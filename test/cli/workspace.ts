import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = join(import.meta.dirname, '../..');
export const MAIN = join(ROOT, 'dist/cjs/cli/main.js');

export function node(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  return { status, stdout, stderr };
}

/** A project in a temporary folder that has the built package installed. A file given as a value is written as JSON. */
export function workspace(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'api-kit-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' ? content : JSON.stringify(content, null, 2),
    );
  };
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const run = (...args) => node(folder, MAIN, ...args);
  for (const [name, content] of Object.entries(files)) write(name, content);

  /** The generated text. */
  const types = (...args) => {
    const { status, stdout, stderr } = run('types', '--out', 'api.ts', ...args);
    if (status !== 0) throw new Error(stdout + stderr);
    return read('api.ts');
  };

  /** What `tsc --strict` says of the generated types, as `T`, and of code that uses them. */
  const compile = (code) => {
    mkdirSync(join(folder, 'node_modules'), { recursive: true });
    rmSync(join(folder, 'node_modules/nestjs-api-kit'), { force: true });
    symlinkSync(ROOT, join(folder, 'node_modules/nestjs-api-kit'), 'junction');
    write(
      'use.ts',
      `import type * as T from './api.js';
      type Same<A, B> = [A, B, keyof A, keyof B] extends [B, A, keyof B, keyof A] ? true : false;
      declare function same<A, B>(proof: Same<A, B>): void;
      ${code}`,
    );
    const flags = '--strict --noEmit --skipLibCheck --module nodenext --lib es2023 --pretty false'.split(' ');
    const { stdout, stderr } = node(
      folder,
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      ...flags,
      'use.ts',
    );
    return stdout + stderr;
  };
  return { folder, write, read, run, types, compile };
}

export const inSchemas = (schemas) =>
  Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [`schemas/${name}`, schema]));

export const string = { type: 'string' };
export const integer = { type: 'integer' };
export const object = (properties, required?, more?) => ({ type: 'object', properties, required, ...more });
export const request = (parts, more?) => ({ properties: parts, ...more });
export const ref = ($ref) => ({ $ref });
