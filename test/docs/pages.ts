import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { root } from '../support/server-process.js';

export const PAGES = [
  'README.md',
  'sample/README.md',
  'sample-openapi/README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
export const read = (page) => readFileSync(join(root, page), 'utf8');

/** Inside the package, so that the examples find it by its name. */
export const EXTRACTED = join(import.meta.dirname, 'extracted');

/** The code blocks of a page, in order. `name` is the file that a block's first line names. */
export const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+)\n([^]*?)^```$/gm)].map(([, language, code]) => ({
    language,
    code,
    name: /^\/\/ (\S+\.(?:ts|json))\n/.exec(code)?.[1],
  }));

/** The one page that is a whole project. `tutorial.test.ts` builds and runs it in a folder of its own. */
export const TUTORIAL = 'docs/tutorial.md';

/** Writes the other pages' `ts` blocks, and their `jsonc` blocks that name a file, into a folder per page. */
export function extractExamples() {
  rmSync(EXTRACTED, { recursive: true, force: true });
  return PAGES.filter((page) => page !== TUTORIAL).flatMap((page) =>
    blocksOf(page)
      .filter(({ language, name }) => language === 'ts' || (language === 'jsonc' && name))
      .map(({ code, name }, i) => {
        const file = join(EXTRACTED, basename(page, '.md'), name ?? `example-${i}.ts`);
        mkdirSync(dirname(file), { recursive: true });
        writeFileSync(file, code);
        return file;
      }),
  );
}
