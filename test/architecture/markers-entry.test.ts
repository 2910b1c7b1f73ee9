import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';

it('has an entry point for markers that imports nothing from outside its folder', () => {
  const { inputs } = buildSync({
    absWorkingDir: join(import.meta.dirname, '../..'),
    entryPoints: ['lib/markers/index.ts'],
    bundle: true,
    platform: 'node',
    packages: 'external',
    metafile: true,
    write: false,
  }).metafile;
  const imported = Object.values(inputs).flatMap(({ imports }) => imports.map(({ path }) => path));
  expect(imported).toContain('lib/markers/markers.ts');
  expect(imported.filter((path) => !path.startsWith('lib/markers/'))).toEqual([]);
});
