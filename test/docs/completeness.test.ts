import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { optionsCheck } from '../../lib/module/api-kit.options.js';
import { KEYWORDS } from '../../lib/schema/lowering/keywords.js';
import { CATALOGUES } from '../../lib/validation/messages/locales/index.js';
import { root } from '../support/server-process.js';
import { PAGES, read } from './pages.js';

const manual = PAGES.map(read).join('\n');

it.each(['', 'markers/', 'methods/', 'typeorm/', 'testing/'])(
  'mentions every value that lib/%sindex.ts exports',
  async (entry) => {
    const names = Object.keys(await import(join(root, 'lib', entry, 'index.ts')));
    expect(names.length).toBeGreaterThan(1);
    expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
  },
);

it('lists exactly the options that the module takes', () => {
  // The message for an unknown option names the known ones.
  const unknown = { ['?'.repeat(40)]: 1 };
  const namesIn = (options) => /There are: (.*)\.$/.exec(optionsCheck(options, '')[0])[1].split(', ');
  const groups = ['validation', 'errors', 'responses', 'openapi', 'schemaRegistry'];
  const taken = namesIn(unknown).flatMap((name) =>
    groups.includes(name) ? namesIn({ [name]: unknown }).map((inner) => `${name}.${inner}`) : name,
  );
  expect(
    [...read('docs/options.md').matchAll(/^\| `([\w.]+)` +\|/gm)].map(([, name]) => name).sort(),
  ).toEqual(taken.sort());
});

it("lists the kit's keywords and locales", () => {
  const keywords = [...KEYWORDS].filter(([, { role }]) => role === 'kit').map(([name]) => name);
  expect(keywords.filter((name) => !read('docs/schemas.md').includes(`\`${name}`))).toEqual([]);
  expect(/Built in: ([^.]+)\./.exec(read('docs/violations.md'))[1].split(/,\s|\sand\s/)).toEqual(
    Object.keys(CATALOGUES).sort(),
  );
});

it.each(PAGES)('has no dead link in %s', (page) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w\- ]/g, '')
        .replaceAll(' ', '-'),
    );
  const dead = [
    ...read(page)
      .replace(/^```[^]*?^```$/gm, '')
      .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
  ].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(dead.map(([link]) => link)).toEqual([]);
});
