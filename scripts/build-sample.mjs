// Builds each sample's dist as `nest build` does with nest-cli.json, so that `npm start` need not install the Nest CLI.
// Usage: node scripts/build-sample.mjs [sample | sample-openapi]
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const named = process.argv.slice(2);

for (const sample of named.length > 0 ? named : ['sample', 'sample-openapi']) {
  process.chdir(join(import.meta.dirname, '..', sample));
  rmSync('dist', { recursive: true, force: true });
  if (spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status !== 0) process.exit(1);
  cpSync('src/schemas', 'dist/schemas', { recursive: true });
}
