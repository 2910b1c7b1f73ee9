// Installs dependencies where they are missing or older than the lock file, so that `npm start` and
// `npm test` work on a fresh clone.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// Further folders with a lock file of their own are given as arguments.
for (const folder of ['.', ...process.argv.slice(2)].map((name) => join(root, name))) {
  if (
    modified(join(folder, 'node_modules/.package-lock.json')) < modified(join(folder, 'package-lock.json'))
  ) {
    execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd: folder, stdio: 'inherit' });
  }
}
