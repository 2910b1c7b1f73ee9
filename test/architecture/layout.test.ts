import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { loadESLint } from 'eslint';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { root } from '../support/server-process.js';

const lib = join(root, 'lib');
const files = readdirSync(lib, { recursive: true })
  .filter((name) => /\.c?ts$/.test(name))
  .map((name) => join(lib, name));

/** Imports of types count too: a reader has to follow them as well. */
const importsOf = (file) =>
  ts
    .preProcessFile(readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.') && !fileName.endsWith('.json'))
    .map(({ fileName }) => join(dirname(file), fileName.replace(/\.(c?)js$/, '.$1ts')));

it('has no import cycle', () => {
  const cycles = [];
  const finished = new Set();
  const visit = (file, path) => {
    if (path.includes(file))
      cycles.push([...path.slice(path.indexOf(file)), file].map((step) => relative(lib, step)).join(' > '));
    else if (!finished.has(file)) {
      for (const imported of importsOf(file)) visit(imported, [...path, file]);
      finished.add(file);
    }
  };
  for (const file of files) visit(file, []);
  expect(finished.size).toBeGreaterThan(100);
  expect(cycles).toEqual([]);
});

it('has no folder of more than 16 files, locales aside', () => {
  const folders = files.map((file) => relative(lib, dirname(file)));
  const crowded = [...new Set(folders)].filter(
    (name) => folders.filter((other) => other === name).length > 16,
  );
  expect(crowded).toEqual([]);
});

it('has every file that the page on architecture names', () => {
  const page = readFileSync(join(root, 'docs/architecture.md'), 'utf8');
  const named = [...page.matchAll(/`(\w+\/[\w./-]+\.ts)`/g)].map(([, name]) => name);
  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((name) => !files.includes(join(lib, name)))).toEqual([]);
});

it.each([
  ['options', '../schema/json.js', false],
  ['http', '@nestjs/common', false],
  ['schema/graph', '../../http/media-type.js', true],
  ['schema/graph', '../../validation/violation.js', false],
  ['validation/engine', '../../shaping/shaper.js', false],
  ['shaping', '../request/request-plan.js', false],
  ['contract', '../testing/exchange.js', false],
  ['response', '../shaping/shaper.js', true],
  ['request', '../contract/operation.js', true],
  ['methods', '../typeorm/columns.js', false],
  ['module', 'typeorm', false],
])('has ESLint judge an import in lib/%s of %s as allowed: %s', async (folder, source, allowed) => {
  const ESLint = await loadESLint({ useFlatConfig: false });
  const config = await new ESLint({ cwd: root }).calculateConfigForFile(join(lib, folder, 'new.ts'));
  const [, { patterns }] = config.rules['no-restricted-imports'];
  expect(patterns.every(({ regex }) => !new RegExp(regex).test(source))).toBe(allowed);
});
