import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { folderWith } from '../../support/files.js';

// With `module` first, as in webpack, the decorators come from one build of class-transformer and the kit's
// import of its storage from another.
const outfile = join(folderWith({}), 'bundle.cjs');
buildSync({
  stdin: {
    contents: `export * from './instantiate.ts'; export * from './unfit-values.ts';
      export { isSameStorage } from './transformer-metadata.ts'; export * from 'class-transformer';`,
    resolveDir: join(import.meta.dirname, '../../../lib/request/arguments'),
  },
  bundle: true,
  platform: 'node',
  mainFields: ['module', 'main'],
  outfile,
});
const bundle = createRequire(import.meta.url)(outfile);

class Line {
  @bundle.Type(() => Date) due;
  @bundle.Type(() => Number) counts: Map<string, number>;
}
class Order {
  @bundle.Transform(({ value }) => value.trim()) note;
  @bundle.Type(() => Line) lines;
  @bundle.Expose({ name: 'sent_at' }) @bundle.Type(() => Date) sentAt;
}

function build(source) {
  const unfit = new bundle.UnfitValues();
  const dto = bundle.instantiator(Order)(source, unfit);
  return { dto, faults: unfit.found.map(({ path, rule }) => `${path.join('/')} ${rule.keyword}`) };
}

it('finds the metadata where a bundler keeps it in a second copy, and reads a leap second', () => {
  expect(bundle.isSameStorage).toBe(true);
  expect(build({ note: ' n ', lines: [{ due: '2016-12-31T23:59:60Z', counts: { a: '1' } }] })).toEqual({
    dto: { note: 'n', lines: [{ due: new Date('2017-01-01'), counts: new Map([['a', 1]]) }] },
    faults: [],
  });
});

it('finds the dates and numbers there that went wrong', () => {
  const { faults } = build({ lines: [{ due: ['2030-02-30'], counts: { a: 'x' } }], sent_at: 'soon' });
  expect(faults).toEqual(['lines/0/due/0 format', 'lines/0/counts/a type', 'sent_at format']);
});
