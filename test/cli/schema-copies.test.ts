import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { schemaCopies } from '../../lib/cli/project/schema-copies.js';

/** Refreshes the copies in a project with these files, and gives a reader of its files. */
function refreshed(outDir, files, { folders = ['src/schemas'], links = {} } = {}) {
  const root = mkdtempSync(join(tmpdir(), 'api-kit-copies-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const at = (name) => (mkdirSync(dirname(join(root, name)), { recursive: true }), join(root, name));
  const all = {
    'tsconfig.json': JSON.stringify({ compilerOptions: { outDir } }),
    'src/schemas/a.json': 'source',
    ...files,
  };
  for (const [name, text] of Object.entries(all)) writeFileSync(at(name), text);
  for (const [name, target] of Object.entries(links)) symlinkSync(at(target), at(name));
  schemaCopies({ tsconfig: at('tsconfig.json'), sourceRoot: at('src') }, folders.map(at))();
  return (name) => readFileSync(at(name), 'utf8');
}

it('mends a copy that is empty or missing, wherever the tsconfig builds to', () => {
  const read = refreshed('out', { 'out/schemas/a.json': '', 'src/schemas/new/b.json': 'new' });
  expect(['out/schemas/a.json', 'out/schemas/new/b.json'].map(read)).toEqual(['source', 'new']);
});

it('makes no copy of a folder that the build has not copied', () => {
  expect(() => refreshed('dist', { 'dist/main.js': '' })('dist/schemas/a.json')).toThrow('ENOENT');
});

it.each([
  ['a build into the project itself', '.', {}],
  ['a link out of the build', 'dist', { links: { 'dist/schemas': 'schemas' } }],
])("leaves the user's files alone under %s", (_name, outDir, options) => {
  expect(refreshed(outDir, { 'schemas/a.json': 'mine' }, options)('schemas/a.json')).toBe('mine');
});

it('leaves alone a schema folder that lies in the build', () => {
  const folders = ['src/schemas', 'out/schemas'];
  expect(refreshed('out', { 'out/schemas/a.json': 'mine' }, { folders })('out/schemas/a.json')).toBe('mine');
});
