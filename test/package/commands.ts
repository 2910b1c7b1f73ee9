import { execFile } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { folderWith } from '../support/files.js';
import { root } from '../support/server-process.js';

/** The time limit of a test that installs packages. */
export const SLOW = 900_000;

// Without the variables of the npm that runs this test, which carry this repository's settings.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_(legacy|local_prefix|ignore)|package|lifecycle)/.test(name),
  ),
);

/** Runs a command with further environment variables, and fails with its output. */
export const runWith = (variables, cwd, command, ...args) =>
  promisify(execFile)(command, args, { cwd, env: { ...env, ...variables }, maxBuffer: 2 ** 26 }).catch(
    (error) => {
      throw new Error(`${command} ${args.join(' ')}\n${error.stdout}${error.stderr}`);
    },
  );

export const run = (cwd, command, ...args) => runWith({}, cwd, command, ...args);

/** Copies what a clone would hold into a new folder, with the changes that are not committed yet. */
export async function copyWorkingTree() {
  const copy = folderWith({});
  const { stdout } = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of stdout.split('\0').filter((name) => name && existsSync(join(root, name))))
    cpSync(join(root, file), join(copy, file));
  return copy;
}
