import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { root } from '../support/server-process.js';

export const PAGES = [
  'README.md',
  'sample/README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
export const read = (page) => readFileSync(join(root, page), 'utf8');

/** Inside the package, so that the examples find it by its name. */
export const EXTRACTED = join(import.meta.dirname, 'extracted');

/** Writes each page's `ts` blocks, and its `jsonc` blocks that name a file, into a folder per page. */
export function extractExamples() {
  rmSync(EXTRACTED, { recursive: true, force: true });
  return PAGES.flatMap((page) =>
    [...read(page).matchAll(/^```(ts|jsonc)\n([^]*?)^```$/gm)].flatMap(([, language, code], i) => {
      const name =
        /^\/\/ (\S+\.(?:ts|json))\n/.exec(code)?.[1] ?? (language === 'ts' ? `example-${i}.ts` : undefined);
      if (!name) return [];
      const file = join(EXTRACTED, basename(page, '.md'), name);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, code);
      return file;
    }),
  );
}
