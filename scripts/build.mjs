// Builds dist/esm and dist/cjs. Nest 12 is ESM only and Nest 11 is CommonJS, and under Jest each needs its own kind.
// Node itself always loads dist/esm, which is joined into a few files, since each file costs it about half a millisecond.
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'rolldown';

process.chdir(join(import.meta.dirname, '..'));
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

/** The modules that are built with the package that they import inside them, so that no app needs that package. */
const INLINED = [
  // typebox is ESM only and 6 MB, of which the kit needs the format checks alone.
  { module: 'validation/engine/standard-formats', name: 'typebox/format', licence: 'typebox/license' },
  // Node can load only the UMD build of jsonc-parser, whose inner `require`s an app's bundler cannot follow.
  { module: 'schema/sources/json-syntax', name: 'jsonc-parser', licence: 'jsonc-parser/LICENSE.md' },
];
const ENTRY_POINTS = ['index', 'markers/index', 'methods/index', 'typeorm/index', 'testing/index'];
const LOCALES = 'validation/messages/locales';
const SWAGGER = 'openapi/swagger-package';
const LAZY_SWAGGER = `let imported;
exports.provideSwagger = (swagger) => (imported = swagger);
exports.loadSwagger = () => imported ?? require('@nestjs/swagger');
`;
/** The entry point where `require` cannot load an ES module, which @nestjs/swagger 12 is. That is so under Jest. */
const ENTRY_WITH_SWAGGER = `import * as swagger from '@nestjs/swagger';
import { provideSwagger } from './${SWAGGER}.cjs';

provideSwagger(swagger);
export * from './index.js';
`;

const noticeOf = ({ name, licence }) =>
  `/*! Includes ${name}.\n\n${readFileSync(`node_modules/${licence}`, 'utf8')}*/`;

async function buildAs(format, flags) {
  const folder = `dist/${format}`;
  await promisify(execFile)(process.execPath, [
    tsc,
    '-p',
    'scripts/tsconfig.build.json',
    // `npm run typecheck` does that, and it is half of a build's time.
    '--noCheck',
    '--outDir',
    folder,
    ...flags,
  ]);
  for (const name of readdirSync(`lib/${LOCALES}`).filter((file) => file.endsWith('.json')))
    cpSync(`lib/${LOCALES}/${name}`, `${folder}/${LOCALES}/${name}`);
  for (const inlined of INLINED) {
    await build({
      input: `lib/${inlined.module}.ts`,
      platform: 'node',
      resolve: { mainFields: ['module', 'main'] },
      output: { file: `${folder}/${inlined.module}.js`, format, postBanner: noticeOf(inlined) },
    });
  }
}

/** Replaces the modules of dist/esm by one file for each entry point, and a few that those share. */
async function joinModules() {
  const folder = resolve('dist/esm');
  const swagger = join(folder, `${SWAGGER}.js`);
  const keepApart = (id, importer) => {
    const path = importer && id.startsWith('.') ? join(dirname(importer), id) : undefined;
    if (path === swagger) return { id: join(folder, `${SWAGGER}.cjs`), external: 'relative' };
    return importer && (!path || path.endsWith('.cjs')) ? false : null;
  };
  const holds = (chunk, { module }) => chunk.moduleIds.includes(join(folder, `${module}.js`));
  const modules = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'));
  const { output } = await build({
    input: Object.fromEntries(ENTRY_POINTS.map((name) => [name, join(folder, `${name}.js`)])),
    platform: 'node',
    plugins: [{ name: 'keep-apart', resolveId: keepApart }],
    makeAbsoluteExternalsRelative: true,
    output: {
      dir: folder,
      format: 'esm',
      chunkFileNames: 'shared-[hash].js',
      minifyInternalExports: false,
      // Node would read every comment at each start.
      comments: false,
      postBanner: (chunk) =>
        INLINED.filter((inlined) => holds(chunk, inlined))
          .map(noticeOf)
          .join('\n'),
    },
  });
  const kept = output.map(({ fileName }) => join(folder, fileName));
  for (const file of modules.map((name) => join(folder, name))) if (!kept.includes(file)) rmSync(file);
  rmSync(join(folder, 'cli'), { recursive: true });
}

rmSync('dist', { recursive: true, force: true });
try {
  await Promise.all([
    buildAs('cjs', []),
    buildAs('esm', ['--module', 'esnext', '--moduleResolution', 'bundler']),
  ]);
  await joinModules();
} catch (error) {
  console.error(error.stdout || error);
  process.exit(1);
}

writeFileSync(`dist/cjs/${SWAGGER}.js`, LAZY_SWAGGER);
writeFileSync(`dist/esm/${SWAGGER}.cjs`, LAZY_SWAGGER);
writeFileSync('dist/esm/with-swagger.js', ENTRY_WITH_SWAGGER);
writeFileSync('dist/esm/package.json', '{ "type": "module" }\n');
