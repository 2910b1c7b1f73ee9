// How much longer `tsc` takes over 500 routes when their types are bound. Exits with 1 above the promised factor.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { routeFiles } from './bound-routes.mjs';

const smoke = process.argv.includes('--smoke');
const [COUNT, ROUNDS] = smoke ? [10, 1] : [500, 5];
const MAX_FACTOR = 1.5;
const root = join(import.meta.dirname, '..');
const scratch = mkdtempSync(join(tmpdir(), 'api-kit-types-'));

const compilerOptions = {
  target: 'es2023',
  module: 'nodenext',
  types: ['node'],
  strict: true,
  skipLibCheck: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  noEmit: true,
};

function project(name, flags) {
  const folder = join(scratch, name);
  const { schemas, controllers } = routeFiles(COUNT);
  for (const inner of ['schemas', 'node_modules']) mkdirSync(join(folder, inner), { recursive: true });
  symlinkSync(root, join(folder, 'node_modules/nestjs-api-kit'), 'junction');
  for (const scope of ['@nestjs', '@types'])
    symlinkSync(join(root, 'node_modules', scope), join(folder, 'node_modules', scope), 'junction');
  for (const [file, schema] of Object.entries(schemas)) writeFileSync(join(folder, 'schemas', file), JSON.stringify(schema));
  for (const [file, code] of Object.entries(controllers)) writeFileSync(join(folder, file), code);
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  execFileSync(process.execPath, [join(root, 'dist/cjs/cli/main.js'), 'types', '--out', 'api.ts', ...flags], { cwd: folder });
  return folder;
}

function secondsFor(folder) {
  const start = performance.now();
  execFileSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-p', folder], { stdio: 'inherit' });
  return (performance.now() - start) / 1000;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

try {
  const folders = [project('unbound', []), project('bound', ['--bind'])];
  // In turns, so that a busy moment of the machine hits both.
  const rounds = Array.from({ length: ROUNDS }, () => folders.map(secondsFor));
  const [unbound, bound] = folders.map((_, i) => median(rounds.map((round) => round[i])));
  const factor = bound / unbound;
  console.log(
    `tsc over ${COUNT} routes, median of ${ROUNDS}: ${unbound.toFixed(2)} s unbound, ${bound.toFixed(2)} s bound, ${factor.toFixed(2)} times as long`,
  );
  if (!smoke && factor > MAX_FACTOR) process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true });
}
