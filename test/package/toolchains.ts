import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { root } from '../support/server-process.js';

const listedIn = (folder) =>
  Object.keys(JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8')).devDependencies);

const ADVICE = 'Add a package that only tests need with `npm run add:checks -- <name>`';

/** Fails unless `installed` is what scripts/build.mjs needs and little else. */
export function expectOnlyBuildPackages(installed) {
  // Named here, so that a test's package cannot pass for the build's by being listed in the root.
  const build = [
    '@nestjs/common',
    '@nestjs/core',
    '@nestjs/swagger',
    '@types/node',
    'class-transformer',
    'jsonc-parser',
    'reflect-metadata',
    'rolldown',
    'rxjs',
    'typebox',
    'typeorm',
    'typescript',
  ];
  const listed = ['.', 'toolchains/sample', 'toolchains/checks'].flatMap(listedIn);
  expect(
    listed.filter((name) => installed.includes(name)),
    ADVICE,
  ).toEqual(build);
  expect(installed.length, ADVICE).toBeLessThanOrEqual(80);
}

/** Fails unless `installed` is what the build and the sample need and little else. */
export function expectOnlySamplePackages(installed) {
  const sample = ['@nestjs/platform-express', '@nestjs/typeorm', 'pg', 'sql.js'];
  const listed = ['toolchains/sample', 'toolchains/checks'].flatMap(listedIn);
  expect(
    listed.filter((name) => installed.includes(name)),
    ADVICE,
  ).toEqual(sample);
  expect(installed.length, ADVICE).toBeLessThanOrEqual(180);
}
