// Builds dist/esm and dist/cjs. Nest 12 is ESM only and Nest 11 is CommonJS, and under Jest each needs its own kind.
import { execFile } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';

process.chdir(join(import.meta.dirname, '..'));
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

async function buildAs(format, flags) {
  const folder = `dist/${format}`;
  await promisify(execFile)(process.execPath, [
    tsc,
    '-p',
    'scripts/tsconfig.build.json',
    '--outDir',
    folder,
    ...flags,
  ]);
  // typebox is ESM only and 6 MB, of which the kit needs the format checks alone, so those are bundled.
  await build({
    entryPoints: ['lib/validation/engine/standard-formats.ts'],
    outfile: `${folder}/validation/engine/standard-formats.js`,
    bundle: true,
    format,
    platform: 'node',
    target: 'node20',
    banner: {
      js: `/*! Includes typebox/format.\n\n${readFileSync('node_modules/typebox/license', 'utf8')}*/`,
    },
  });
}

rmSync('dist', { recursive: true, force: true });
try {
  await Promise.all([
    buildAs('cjs', []),
    buildAs('esm', ['--module', 'esnext', '--moduleResolution', 'bundler']),
  ]);
} catch (error) {
  console.error(error.stdout || error);
  process.exit(1);
}
writeFileSync('dist/esm/package.json', '{ "type": "module" }\n');
