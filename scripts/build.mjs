// Builds dist/esm and dist/cjs. Nest 12 is ESM only and Nest 11 is CommonJS, and under Jest each needs its own kind.
import { execFile } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';

process.chdir(join(import.meta.dirname, '..'));
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

/** The modules that are built with the package that they import inside them, so that no app needs that package. */
const INLINED = [
  // typebox is ESM only and 6 MB, of which the kit needs the format checks alone.
  { module: 'validation/engine/standard-formats', name: 'typebox/format', licence: 'typebox/license' },
  // Node can load only the UMD build of jsonc-parser, whose inner `require`s an app's bundler cannot follow.
  { module: 'schema/sources/json-syntax', name: 'jsonc-parser', licence: 'jsonc-parser/LICENSE.md' },
];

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
  for (const { module, name, licence } of INLINED) {
    await build({
      entryPoints: [`lib/${module}.ts`],
      outfile: `${folder}/${module}.js`,
      bundle: true,
      format,
      platform: 'node',
      mainFields: ['module', 'main'],
      target: 'node20',
      banner: { js: `/*! Includes ${name}.\n\n${readFileSync(`node_modules/${licence}`, 'utf8')}*/` },
    });
  }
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
