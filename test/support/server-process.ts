import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '../..');

/** Starts a server as a process and waits until it prints its loopback address. */
export async function startProcess(args, { cwd = root, env = {} } = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, PORT: '0', ...env } });
  let output = '';
  const url = await new Promise((resolve, reject) => {
    const read = (chunk) => {
      output += chunk;
      const address = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec(output);
      if (address) resolve(address[0]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.once('close', (code) => reject(new Error(`The server ended with ${code}:\n${output}`)));
  });
  const close = async () => {
    if (child.exitCode === null && child.signalCode === null && child.kill()) await once(child, 'close');
  };
  return { url, close, output: () => output };
}

/** Starts the built sample on a new SQLite file, unless `env` names a database. */
export async function startSample(env = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'bookshop-'));
  const defaults = { SQLITE_FILE: join(folder, 'bookshop.sqlite'), DATABASE_URL: '', API_KEY: '' };
  const sample = await startProcess(['sample/dist/main.js'], { env: { ...defaults, ...env } });
  return {
    ...sample,
    close: () => sample.close().then(() => rmSync(folder, { recursive: true, force: true })),
  };
}
