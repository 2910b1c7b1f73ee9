// Installs what a command needs unless it is there already, so that `npm start` and `npm test` work on a fresh clone.
// Usage: node scripts/install.mjs <sample | checks> [folders with a lock file of their own]
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
/** The folders of toolchains/, each of which needs those before it. */
const TOOLCHAINS = ['sample', 'checks'];

/** Runs `npm ci`, unless its last run there was for the same lock file and the same flags. */
function install(folder, flags = []) {
  const options = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', ...flags];
  const command = `npm ci ${options.join(' ')}`;
  const lock = readFileSync(join(folder, 'package-lock.json'));
  const record = `${command}\n${createHash('sha256').update(lock).digest('hex')}\n`;
  // npm's own record will not do: a plain `npm install` renews it and leaves the toolchains as they were.
  const recordFile = join(folder, 'node_modules/.installed');
  if (existsSync(recordFile) && readFileSync(recordFile, 'utf8') === record) return;

  execSync(command, { cwd: folder, stdio: 'inherit' });
  writeFileSync(recordFile, record);
}

const [wanted, ...folders] = process.argv.slice(2);
if (!TOOLCHAINS.includes(wanted)) {
  console.error(`Name a toolchain first: ${TOOLCHAINS.join(' or ')}.`);
  process.exit(1);
}

// What is installed stays, so that `npm start` does not take away what `npm test` brought.
const widest = TOOLCHAINS.findLastIndex(
  (name) => name === wanted || existsSync(join(root, `node_modules/${name}-toolchain`)),
);
const workspaces = TOOLCHAINS.slice(0, widest + 1).map((name) => `--workspace=toolchains/${name}`);
install(root, ['--workspaces', '--include-workspace-root', ...workspaces]);
for (const folder of folders) install(join(root, folder));
